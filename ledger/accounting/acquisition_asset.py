"""The asset for insurance acquisition cash flows that are paid before their contracts are recognised (28B-28F).

It is included in the group's measurement when those contracts are (28C). A group that is written over several periods
uses it tranche by tranche (B35C), as the actuals of the kind acquisition_asset_used say. Contracts that are added
without such an actual use all that is left, and so does a group to which no more can be added.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.accounting.acquisition_cash_flows import is_acquisition_expensed
from ledger.accounting.currency import Currency
from ledger.accounting.entries import entries_for, posted
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import kinds, movements
from ledger.domain.accounts import Account
from ledger.domain.dates import MONTHS, Day, add_months, iso
from ledger.domain.errors import Refused
from ledger.domain.events.accounting import AcquisitionAssetMeasured
from ledger.domain.events.workings.base import NO_WORKINGS, NoWorkings
from ledger.domain.events.workings.group import AssetUsedWorkings, ImpairmentWorkings
from ledger.domain.money import MinorUnits, round_to_minor, within
from ledger.domain.notices import WarningCode
from ledger.domain.terms import Model, Terms
from ledger.valuation.actuals import Actuals


class AssetChanges(NamedTuple):
    """What a period's actuals say of the asset."""

    paid: MinorUnits = 0  # 28B
    acquired: MinorUnits = 0  # B95E
    taken_on: MinorUnits = 0
    recoverable: MinorUnits | None = None  # None if it is not tested in the period


class AssetUse(NamedTuple):
    """How much of the asset a period uses."""

    by_tranche: Sequence[MinorUnits]
    apart: MinorUnits = 0  # on a day without new contracts
    stated: MinorUnits = 0  # what the actuals asked for

    @property
    def total(self) -> MinorUnits:
        return sum(self.by_tranche) + self.apart


def measure_asset(
    asset: MinorUnits, impaired: MinorUnits, changes: AssetChanges, is_expensed: bool
) -> AcquisitionAssetMeasured | None:
    """Add to the asset (28B), then carry it at the lower of its cost and its recoverable amount (28E-28F).

    `asset` is its opening carrying amount, which is after the earlier impairment `impaired`.
    """
    expensed = changes.paid if is_expensed else 0
    workings: NoWorkings | ImpairmentWorkings = NO_WORKINGS
    further_impairment = 0
    if changes.recoverable is not None:
        cost = asset + impaired + changes.paid - expensed + changes.acquired + changes.taken_on
        further_impairment = min(max(cost - changes.recoverable, 0), cost) - impaired
        workings = ImpairmentWorkings(cost=cost, recoverable=changes.recoverable)
    entries = entries_for(
        {
            movements.ASSET_PAID: changes.paid,
            movements.ASSET_ACQUIRED: changes.acquired,
            movements.TAKE_ON[Account.ACQUISITION_ASSET]: -changes.taken_on,
            movements.ASSET_TO_PAA: expensed,
            movements.ACQUISITION_EXPENSED: expensed,
            movements.ASSET_IMPAIRED: max(further_impairment, 0),
            movements.ASSET_RESTORED: max(-further_impairment, 0),
        }
    )
    if not entries:
        return None
    return AcquisitionAssetMeasured(entries=entries, workings=workings)


def carry_before_recognition(position: Position, actuals: Actuals, terms: Terms, currency: Currency) -> Position:
    """Account for the actuals of a group that does not exist yet."""
    _refuse_other_cash(actuals, terms)
    if actuals.has(kinds.ACQUISITION_ASSET_USED):
        stated = actuals.totals()[kinds.ACQUISITION_ASSET_USED]
        text = (
            f"its acquisition_asset_used before its recognition on {iso(terms.recognition_date)} is not used (28C): "
            f"{terms.show(stated)}"
        )
        position = position.with_warning(WarningCode.INPUT_NOT_USED, text, stated)
    changes = _additions(actuals, currency)._replace(
        paid=currency.to_minor(actuals.totals()[kinds.ACQUISITION]), recoverable=_recoverable(actuals, currency)
    )
    return _measure(position, changes, terms)


def add_after_recognition(position: Position, period: ValuedPeriod) -> Position:
    """An asset that is acquired or taken on may be for contracts that the group has still to add."""
    if not period.actuals.has(kinds.ASSET_ACQUIRED) and not period.actuals.has(kinds.ASSET_TAKEN_ON):
        return position
    return _measure(position, _additions(period.actuals, period.currency), period.terms)


def impair_after_recognition(position: Position, period: ValuedPeriod) -> Position:
    """Test what the period's contracts have left of the asset."""
    recoverable = _recoverable(period.actuals, period.currency)
    if recoverable is None:
        return position
    if not position.acquisition_asset and not position.acquisition.impaired:
        text = "has no acquisition asset left, so its recoverable_amount is not used (28E)"
        text += f": {period.currency.show(recoverable)}"
        return position.with_warning(WarningCode.INPUT_NOT_USED, text, period.currency.to_major(recoverable))
    return _measure(position, AssetChanges(recoverable=recoverable), period.terms)


def plan_use(asset: MinorUnits, days_of_tranches: Sequence[Day], period: ValuedPeriod) -> AssetUse:
    """An actual belongs to the latest tranche of its date or before. A tranche that has none takes the rest."""
    if not asset and not period.actuals.has(kinds.ACQUISITION_ASSET_USED):
        return AssetUse([0] * len(days_of_tranches))
    rows = period.actuals.where(period.actuals.kind == kinds.ACQUISITION_ASSET_USED)

    def stated_before(day: Day) -> MinorUnits:
        return period.currency.to_minor(float(rows.amount[rows.date < day].sum()))

    used: list[MinorUnits] = []
    edges = [*days_of_tranches[1:], period.inputs.end + 1]
    for day, next_day in zip(days_of_tranches, edges, strict=False):
        left = asset - sum(used)
        is_stated = bool(((rows.date >= day) & (rows.date < next_day)).any())
        used.append(within(stated_before(next_day) - sum(used), 0, left) if is_stated else left)
    stated = stated_before(period.inputs.end + 1)
    left = asset - sum(used)
    apart = left if _can_add_no_more(period) else within(stated - sum(used), 0, left)
    return AssetUse(used, apart, stated)


def note_use(position: Position, asset: MinorUnits, use: AssetUse, period: ValuedPeriod) -> Position:
    """Once the entries are posted. The impairment that could be reversed shrinks with the asset."""
    if use.stated > asset or use.stated < min(asset, 0):
        show = period.currency.show
        text = (
            f"its acquisition_asset_used is {show(use.stated)}, and its asset {show(asset)}: {show(use.total)} is used"
        )
        unused = period.currency.to_major(use.stated - use.total)
        position = position.with_warning(WarningCode.INPUT_NOT_USED, text, unused)
    impaired = position.acquisition.impaired
    if not impaired:
        return position
    if asset:
        impaired = round_to_minor(impaired * (asset - use.total) / asset)
    elif use.by_tranche and not period.actuals.has(kinds.ACQUISITION_ASSET_USED):
        impaired = 0
    totals = position.acquisition
    written_off = totals.written_off + totals.impaired - impaired
    return position._replace(acquisition=totals._replace(impaired=impaired, written_off=written_off))


def use_apart(position: Position, used: MinorUnits, model: Model) -> Position:
    """Include a part of the asset in the measurement of a group that has been recognised (28C, B35C)."""
    if not used:
        return position
    movement = movements.ASSET_TO_PAA if model is Model.PAA else movements.ASSET_TO_CSM
    workings = AssetUsedWorkings(asset=position.acquisition_asset, used=used)
    event = AcquisitionAssetMeasured(entries=entries_for({movement: used}), workings=workings)
    return position.after(event).with_acquisition(paid=used)


def _can_add_no_more(period: ValuedPeriod) -> bool:
    """A group takes contracts for a year at most (22), and none once its coverage period is over."""
    terms = period.terms
    is_a_year_on = period.inputs.end >= add_months(terms.recognition_date, MONTHS["year"])
    return period.inputs.end >= terms.coverage_end or (bool(is_a_year_on) and not terms.cohort_exemption)


def _measure(position: Position, changes: AssetChanges, terms: Terms) -> Position:
    totals = position.acquisition
    event = measure_asset(position.acquisition_asset, totals.impaired, changes, is_acquisition_expensed(terms))
    impaired = totals.impaired + posted(movements.ASSET_IMPAIRED, event) - posted(movements.ASSET_RESTORED, event)
    written_off = totals.written_off + posted(movements.ACQUISITION_EXPENSED, event)  # 59(a)
    return position.after(event)._replace(acquisition=totals._replace(impaired=impaired, written_off=written_off))


def _refuse_other_cash(before_recognition: Actuals, terms: Terms) -> None:
    for kind in kinds.CASH:
        if kind != kinds.ACQUISITION and before_recognition.has(kind):
            recognition = iso(terms.recognition_date)
            raise Refused(f"it has an actual {kinds.KINDS[kind]} before its recognition on {recognition} (25).")


def _additions(actuals: Actuals, currency: Currency) -> AssetChanges:
    totals = actuals.totals()
    return AssetChanges(
        acquired=currency.to_minor(totals[kinds.ASSET_ACQUIRED]),
        taken_on=currency.to_minor(totals[kinds.ASSET_TAKEN_ON]),
    )


def _recoverable(actuals: Actuals, currency: Currency) -> MinorUnits | None:
    given = actuals.level(kinds.RECOVERABLE_AMOUNT)
    return None if given is None else currency.to_minor(given.amount)

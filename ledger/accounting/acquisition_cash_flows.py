"""Insurance acquisition cash flows: an asset before their group exists (28B-28F), then amortised (55(b)(iii), B125).

At recognition the asset is included in the measurement of the group (28C), which `recognition` does. From then on the
cash flows are spread over the coverage. Each rule spreads what is left, so a change in their total is caught up over
the periods that remain.
"""

from typing import NamedTuple

from ledger.accounting.currency import Currency
from ledger.accounting.entries import entries_for, posted
from ledger.accounting.position import Position
from ledger.domain import kinds, movements
from ledger.domain.accounts import Account
from ledger.domain.dates import iso
from ledger.domain.errors import Refused
from ledger.domain.events.accounting import AcquisitionAmortised, AcquisitionAssetMeasured
from ledger.domain.events.workings.base import NO_WORKINGS, NoWorkings
from ledger.domain.events.workings.group import ImpairmentWorkings
from ledger.domain.events.workings.premium_allocation import (
    EXPENSED_WHEN_PAID,
    ExpensedAcquisitionWorkings,
    PaaAmortisationWorkings,
)
from ledger.domain.events.workings.remaining_coverage import AmortisationWorkings
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.policies import AcquisitionPolicy
from ledger.domain.state import AcquisitionTotals
from ledger.domain.terms import Model, Terms
from ledger.valuation.actuals import Actuals


class AssetChanges(NamedTuple):
    """What the actuals from before a group's recognition say of its asset."""

    paid: MinorUnits = 0  # 28B
    acquired: MinorUnits = 0  # B95E
    taken_on: MinorUnits = 0
    recoverable: MinorUnits | None = None  # None if it is not tested in the period


def is_acquisition_expensed(terms: Terms) -> bool:
    """Whether the group takes the option of 59(a), which only the premium allocation approach has."""
    return terms.model is Model.PAA and terms.acquisition is AcquisitionPolicy.EXPENSE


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
            movements.PAA_AMORTISED: expensed,
            movements.ASSET_IMPAIRED: max(further_impairment, 0),
            movements.ASSET_RESTORED: max(-further_impairment, 0),
        }
    )
    if not entries:
        return None
    return AcquisitionAssetMeasured(entries=entries, workings=workings)


def carry_asset(position: Position, before_recognition: Actuals, terms: Terms, currency: Currency) -> Position:
    """Account for the actuals of a group that does not exist yet."""
    _refuse_other_cash(before_recognition, terms)
    totals = position.acquisition
    changes = _asset_changes(before_recognition, currency)
    event = measure_asset(position.acquisition_asset, totals.impaired, changes, is_acquisition_expensed(terms))
    impaired = totals.impaired + posted(movements.ASSET_IMPAIRED, event) - posted(movements.ASSET_RESTORED, event)
    return position.after(event)._replace(acquisition=totals._replace(impaired=impaired))


def amortise(totals: AcquisitionTotals, to_come: MinorUnits, ratio: float) -> AcquisitionAmortised | None:
    """Under the general model and the variable fee approach, the same amount is revenue and expense (B125).

    B125 asks for the passage of time. `ratio` is the period's share of the coverage units, which are used in its place.
    """
    amount = round_to_minor((totals.paid + to_come - totals.amortised) * ratio)
    if not amount:
        return None
    return AcquisitionAmortised(
        entries=entries_for({movements.ACQUISITION_RECOVERY: amount, movements.ACQUISITION_AMORTISED: amount}),
        workings=AmortisationWorkings(paid=totals.paid, to_come=to_come, amortised=totals.amortised, ratio=ratio),
    )


def amortise_deferred(total: MinorUnits, amortised: MinorUnits, ratio: float) -> AcquisitionAmortised | None:
    """Under the premium allocation approach the premium already recovers them, so this is only expense (55(b)(iii))."""
    amount = round_to_minor((total - amortised) * ratio)
    if not amount:
        return None
    return AcquisitionAmortised(
        entries=entries_for({movements.PAA_AMORTISED: amount}),
        workings=PaaAmortisationWorkings(total=total, amortised=amortised, ratio=ratio),
    )


def expense_when_paid(paid: MinorUnits) -> AcquisitionAmortised | None:
    """The option of 59(a)."""
    if not paid:
        return None
    return AcquisitionAmortised(
        entries=entries_for({movements.PAA_AMORTISED: paid}),
        workings=ExpensedAcquisitionWorkings(policy=EXPENSED_WHEN_PAID),
    )


def _refuse_other_cash(before_recognition: Actuals, terms: Terms) -> None:
    for kind in kinds.CASH:
        if kind != kinds.ACQUISITION and before_recognition.has(kind):
            recognition = iso(terms.recognition_date)
            raise Refused(f"it has an actual {kinds.KINDS[kind]} before its recognition on {recognition} (25).")


def _asset_changes(before_recognition: Actuals, currency: Currency) -> AssetChanges:
    totals = before_recognition.totals()
    changes = AssetChanges(
        paid=currency.to_minor(totals[kinds.ACQUISITION]),
        acquired=currency.to_minor(totals[kinds.ASSET_ACQUIRED]),
        taken_on=currency.to_minor(totals[kinds.ASSET_TAKEN_ON]),
    )
    recoverable = before_recognition.level(kinds.RECOVERABLE_AMOUNT)
    if recoverable is None:
        return changes
    return changes._replace(recoverable=currency.to_minor(recoverable.amount))

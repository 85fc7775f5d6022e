"""What a quota share derives from its underlying groups in a period: its share of the estimates and of the cash.

A group that is linked by hand is covered whole. Of one in a portfolio that the treaty covers, only the part in the
treaty's term is, and the share is taken of that.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import iso
from ledger.domain.estimates import Cause
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.treaties import Cession
from ledger.valuation import covered_claims
from ledger.valuation.actuals import NO_ACTUALS, Actuals
from ledger.valuation.covered_premium import PartAtClose, part_at_close, part_at_take_on
from ledger.valuation.covered_reserves import CoveredGroup, CoveredReserves
from ledger.valuation.estimates import NewEstimate
from ledger.valuation.exposure import Exposure
from ledger.valuation.period import PeriodInputs, Underlying

_FLOAT_ERROR = 1e-4  # in minor units


class Ceded(NamedTuple):
    estimates: Sequence[NewEstimate] = ()
    actuals: Actuals = NO_ACTUALS
    commission_withheld: Actuals = NO_ACTUALS  # what its premiums are net of
    part: PartAtClose | None = None
    warnings: tuple[GroupWarning, ...] = ()


def cede(treaty: PeriodInputs, gross: Mapping[str, Ceded]) -> dict[str, Ceded]:
    """By group, from the estimates and actuals that each has in the period."""
    groups = {underlying.terms.group: underlying for underlying in treaty.underlying}
    whole = {name: _cedable(groups[name], flows) for name, flows in gross.items()}
    with_a_term = {
        name: _covered_group(treaty, groups[name], flows.actuals)
        for name, flows in whole.items()
        if groups[name].cession.term is not None
    }
    reserves = CoveredReserves(with_a_term, treaty.large_claims)
    covered = whole | {name: _in_the_term(treaty, groups[name], whole[name], reserves) for name in with_a_term}
    return {name: _share_of(groups[name], flows) for name, flows in covered.items()}


def _cedable(underlying: Underlying, gross: Ceded) -> Ceded:
    actuals = gross.actuals
    is_cedable = actuals.are_among(kinds.EXPECTED) & (actuals.date >= underlying.terms.recognition_date)
    return gross._replace(actuals=actuals.where(is_cedable))


def _share_of(underlying: Underlying, covered: Ceded) -> Ceded:
    """An estimate is scaled by the share whenever it is read."""
    cash = covered.actuals
    return covered._replace(
        estimates=[estimate._replace(origin=underlying.terms.group) for estimate in covered.estimates],
        actuals=cash._replace(amount=cash.amount * np.array(underlying.shares_by_kind())[cash.kind]),
        commission_withheld=_commission_on(cash, underlying.cession),
    )


def _commission_on(underlying_cash: Actuals, cession: Cession) -> Actuals:
    if not cession.commission:
        return NO_ACTUALS
    premiums = underlying_cash.where(underlying_cash.kind == kinds.PREMIUM)
    commission = premiums.amount * cession.share * cession.commission
    return premiums._replace(kind=np.full_like(premiums.kind, kinds.CEDING_COMMISSION), amount=commission)


def cover_losses(treaty: PeriodInputs, underlying: Underlying) -> Ceded:
    """A treaty that derives nothing needs only its part of the group's losses."""
    return Ceded(part=_part(treaty, underlying, _exposure(underlying)))


def _exposure(underlying: Underlying) -> Exposure:
    assert underlying.inputs is not None and underlying.cession.term is not None
    return Exposure(underlying.inputs, underlying.cession.term, underlying.inputs.end)


def _part(treaty: PeriodInputs, underlying: Underlying, exposure: Exposure) -> PartAtClose:
    carried = treaty.state.treaty.parts.get(underlying.terms.group)
    return part_at_close(exposure.group, underlying.closing, exposure, carried)


def _covered_group(treaty: PeriodInputs, underlying: Underlying, cash: Actuals) -> CoveredGroup:
    exposure = _exposure(underlying)
    group = exposure.group
    carried = treaty.state.treaty.parts.get(group.terms.group)
    paid_before = covered_claims.paid_before_the_treaty(group, exposure) if carried is None else carried.claims_paid
    return CoveredGroup(group, exposure, paid_before, covered_claims.payments_in_period(group, cash, exposure))


def _in_the_term(treaty: PeriodInputs, underlying: Underlying, whole: Ceded, reserves: CoveredReserves) -> Ceded:
    name = underlying.terms.group
    group, exposure, paid_before, payments = reserves.groups[name]
    part = _part(treaty, underlying, exposure)
    if treaty.is_taking_on and group.is_taking_on:
        part = _taken_on(part, underlying, whole.actuals, part_at_take_on(group, exposure))
    estimates = whole.estimates
    if name not in treaty.state.treaty.parts:
        estimates = [*covered_claims.estimates_brought_in(group), *estimates]

    covered: list[NewEstimate] = []
    is_in_force = any(estimate.origin == name for estimate in treaty.state.valuation.estimates)
    for estimate in estimates:
        found = covered_claims.covered_estimate(estimate, group, exposure, reserves.parts(name, estimate.date))
        if found is not None and (found.has_amounts or is_in_force or covered):
            covered.append(found.estimate)

    cash = [payments.in_all._replace(amount=payments.covered), *_premiums_and_costs(treaty, group, whole.actuals, part)]
    covered_cash = Actuals.joined(cash)
    closing = part.closing._replace(claims_paid=payments.added_to(paid_before, group.end))
    return Ceded(
        estimates=covered,
        actuals=covered_cash.where(covered_cash.amount != 0),
        part=part._replace(closing=closing),
        warnings=_new_business_across_the_term(group, whole.estimates, exposure),
    )


def _taken_on(part: PartAtClose, underlying: Underlying, cash: Actuals, of_take_on: float) -> PartAtClose:
    """What the group opened with is in the treaty's own opening balance, and is no cash of the period."""
    unit = 10**underlying.terms.decimals
    totals = cash.totals()
    opening = part.opening._replace(
        received=of_take_on * (underlying.closing.premium.received - totals[kinds.PREMIUM] * unit),
        acquisition_paid=of_take_on * (underlying.closing.acquisition.paid - totals[kinds.ACQUISITION] * unit),
    )
    return part._replace(opening=opening, of_take_on=of_take_on)


def _premiums_and_costs(treaty: PeriodInputs, group: PeriodInputs, cash: Actuals, part: PartAtClose) -> list[Actuals]:
    """The covered part of all that has been received or paid, less what earlier periods ceded.

    So a treaty that begins takes over its part of the premium that came before, and the change is dated at the close.
    """
    unit = 10**group.terms.decimals
    found = []
    for kind, before, so_far in (
        (kinds.PREMIUM, part.opening.received, part.closing.received),
        (kinds.ACQUISITION, part.opening.acquisition_paid, part.closing.acquisition_paid),
    ):
        rows = cash.where((cash.kind == kind) & (cash.date >= treaty.terms.recognition_date))
        rows = rows._replace(amount=rows.amount * part.of_premium)
        found.append(rows)
        rest = (so_far - before) / unit - float(rows.amount.sum())
        if abs(rest) * unit > _FLOAT_ERROR:
            found.append(Actuals.of(kind, group.end, rest))
    return found


def _new_business_across_the_term(
    group: PeriodInputs, estimates: Sequence[NewEstimate], exposure: Exposure
) -> tuple[GroupWarning, ...]:
    if exposure.has_contracts or not exposure.is_attaching:
        return ()
    warnings = []
    for estimate in estimates:
        is_later_business = estimate.cause is Cause.NEW_BUSINESS and estimate.date > group.terms.first_day_of_cover
        if is_later_business and exposure.term.holds(estimate.date) != exposure.attaches_whole:
            new = group.put_in_force(estimate)
            premium = new.flows.value(new.applies).item(kinds.PREMIUM)
            text = (
                f"{'covers' if exposure.attaches_whole else 'leaves out'} all of {group.terms.group}, by its first day "
                f"of cover, and so its new business of {iso(estimate.date)} with premiums of "
                f"{group.terms.show(premium)}. Load its `contracts`, or give that business a group of its own"
            )
            warnings.append(GroupWarning(WarningCode.ATTACHED_WHOLE, text, premium))
    return tuple(warnings)

"""The part of a group's premium, acquisition cash flows and loss component that falls in a treaty's term.

The group is measured first. Its totals at the close are then cut down to that part, so that the rules for a treaty can
take the part for a whole group. Treaties that follow one another have parts that add up to the group.
"""

from typing import NamedTuple

from ledger.domain.accounts import Account
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.state import AcquisitionTotals, GroupState, LossCause, LossChange, PremiumTotals
from ledger.domain.treaty_state import CoveredPart
from ledger.valuation.attaching_payments import attaching_write_offs
from ledger.valuation.exposure import Cover, Exposure
from ledger.valuation.period import PeriodInputs
from ledger.valuation.take_on import eve_of


class PartAtClose(NamedTuple):
    opening: CoveredPart
    closing: CoveredPart
    as_a_group: GroupState  # with only what the rules for a treaty read of an underlying group
    of_premium: float  # from 0 to 1
    of_premium_earned: float  # in the period
    of_take_on: float = 0.0  # of the balances with which the group is taken on, if the treaty is taken on with it


def part_at_close(
    group: PeriodInputs, closing: GroupState, exposure: Exposure, carried: CoveredPart | None
) -> PartAtClose:
    """`carried` is None in the first period in which the treaty sees the group."""
    opening = carried or _before_the_treaty(group, exposure)
    premium = closing.premium
    unexpired = exposure.part_unexpired()
    earned = _earned(group, premium, exposure, opening)
    total = earned + unexpired * premium.unearned
    of_premium = total / premium.total if premium.total else exposure.part_overall()

    acquisition = closing.acquisition
    unamortised = unexpired * (acquisition.total - acquisition.amortised)
    of_new_business = _part_of_change(total - opening.premium, premium.total - group.state.premium.total, unexpired)
    loss_component = round_to_minor(unexpired * closing.balances.get(Account.LOSS_COMPONENT, 0))
    changes = _loss_changes(closing, opening.loss_component, exposure, of_new_business)
    if rest := loss_component - opening.loss_component - sum(change.amount for change in changes):
        changes.append(LossChange(LossCause.ALLOCATION, group.end, rest))

    part = opening._replace(
        premium=total,
        earned=earned,
        received=of_premium * premium.received,
        acquisition_paid=of_premium * acquisition.paid,
        loss_component=loss_component,
    )
    costs = round_to_minor(of_premium * acquisition.total)
    paid = round_to_minor(part.acquisition_paid)
    written = round_to_minor(total)
    as_a_group = GroupState(
        balances={Account.LOSS_COMPONENT: loss_component},
        premium=PremiumTotals(total=written, received=round_to_minor(part.received), earned=written - (total - earned)),
        acquisition=AcquisitionTotals(
            paid=paid, outstanding=costs - paid, amortised=costs - round_to_minor(unamortised)
        ),
        loss_changes=tuple(changes),
    )
    of_earned = _part_of_change(earned - opening.earned, premium.earned - group.state.premium.earned, 0.0)
    return PartAtClose(opening, part, as_a_group, of_premium, of_earned)


def part_at_take_on(group: PeriodInputs, exposure: Exposure) -> float:
    return Exposure(group, exposure.term, eve_of(group.terms)).part_unexpired()


def _before_the_treaty(group: PeriodInputs, exposure: Exposure) -> CoveredPart:
    """What the group had at the previous close for cover in the term. None of it had been earned, or ceded."""
    state = group.state
    if not state.is_recognised:
        return CoveredPart()
    unexpired = Exposure(group, exposure.term, state.closed).part_unexpired()
    loss_component = round_to_minor(unexpired * state.balances.get(Account.LOSS_COMPONENT, 0))
    return CoveredPart(premium=unexpired * state.premium.unearned, loss_component=loss_component)


def _earned(group: PeriodInputs, premium: PremiumTotals, exposure: Exposure, opening: CoveredPart) -> float:
    """What the group earns beyond its contracts is shared as the premium that they have earned.

    So is what it writes off, unless it is known whether the contract attaches.
    """
    earned = _cover_so_far(group, exposure)
    so_far = earned.part(otherwise=exposure.part_of_period(group.end, group.end))
    if not exposure.has_contracts:
        # It may earn by coverage units, of which the past ones are gone, so each period is shared as it passes.
        in_period = exposure.between(group.start, group.end).part(otherwise=so_far)
        return opening.earned + in_period * (premium.earned - group.state.premium.earned)
    if so_far == 1 and earned.in_term == earned.in_all and not exposure.attaches_in_part:
        return premium.earned

    unit: int = 10**group.terms.decimals
    beyond_contracts = premium.earned + premium.written_off - earned.in_all * unit
    written_off = so_far * premium.written_off
    if exposure.attaches_in_part and premium.written_off:
        written_off = unit * attaching_write_offs(group, exposure.term, premium.written_off / unit, of_the_rest=so_far)
    return earned.in_term * unit + so_far * beyond_contracts - written_off


def _cover_so_far(group: PeriodInputs, exposure: Exposure) -> Cover:
    """Since the group entered the book, with what has been learnt since of the cover before a take-on."""
    so_far = exposure.between(last_day=group.end)
    if not group.terms.is_taken_on:
        return so_far
    eve = eve_of(group.terms)
    before = Exposure(group, exposure.term, eve).between(last_day=eve)
    return Cover(so_far.in_term - before.in_term, so_far.in_all - before.in_all)


def _part_of_change(in_term: float, in_all: float, otherwise: float) -> float:
    return min(max(in_term / in_all, 0.0), 1.0) if in_all > 0 else otherwise


def _loss_changes(
    closing: GroupState, opening_part: MinorUnits, exposure: Exposure, of_new_business: float
) -> list[LossChange]:
    """A new loss is covered as the premium that it arises on (B119E). Other changes follow what stands."""
    standing = closing.balances.get(Account.LOSS_COMPONENT, 0) - sum(change.amount for change in closing.loss_changes)
    standing_part = opening_part
    changes = []
    for cause, day, amount in closing.loss_changes:
        if cause is LossCause.NEW_BUSINESS:
            part = of_new_business
            day = max(day, min(exposure.first_issued(), closing.closed))
        elif not standing or (amount > 0 and cause is LossCause.FUTURE_SERVICE):
            part = exposure.part_unexpired()
        else:
            part = standing_part / standing
        standing += amount
        if covered := round_to_minor(amount * part):
            changes.append(LossChange(cause, day, covered))
            standing_part += covered
    return changes

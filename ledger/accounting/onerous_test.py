"""The loss component under the premium allocation approach (57-58).

It is the excess of the fulfilment cash flows for the remaining coverage over the liability. They come from the group's
estimate if that has future claims, and otherwise from a loss ratio on the unearned premium. A group with neither cannot
be tested, and is taken not to be onerous.
"""

from typing import NamedTuple

from ledger.accounting.currency import Currency
from ledger.accounting.earned_premium import Earning
from ledger.accounting.entries import entries_for, posted
from ledger.accounting.loss_component import onerous_warnings
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import movements
from ledger.domain.accounts import Account
from ledger.domain.events.accounting import LossRecognised, LossReversed
from ledger.domain.events.workings.premium_allocation import (
    LossRatioTestWorkings,
    LossRunOffWorkings,
    OnerousTestWorkings,
)
from ledger.domain.kinds import ACQUISITION, CLAIM, PREMIUM
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.policies import LossRunOff
from ledger.domain.state import LossCause
from ledger.valuation import unexpired_cover
from ledger.valuation.roll_forward import RollForward, present_value, risk
from ledger.valuation.unexpired_cover import UnexpiredCost


class LossRatioBasis(NamedTuple):
    """How the cost of the unexpired cover was found from assumptions. Amounts are in major units."""

    unearned_premium: float
    loss_ratio: float
    cost: UnexpiredCost


class Tested(NamedTuple):
    fulfilment_cash_flows: MinorUnits
    basis: LossRatioBasis | None = None  # None if the group's estimate gives them


class NoEstimate(NamedTuple):
    """Nothing says what the remaining coverage will cost."""


def estimate_fulfilment_cash_flows(position: Position, period: ValuedPeriod, earning: Earning) -> Tested | NoEstimate:
    """The fulfilment cash flows that relate to the remaining coverage (57(b))."""
    roll = period.roll
    currency = period.currency
    # Negative where premiums came early: the estimate's rows then count cash that the liability already holds.
    overdue = earning.premium - position.premium.received - currency.to_minor(roll.to_come.item(PREMIUM))
    estimated = currency.to_minor(present_value(roll.closing) + risk(roll.closing)) - overdue
    if roll.to_come.item(CLAIM):
        return Tested(estimated)

    assumptions = unexpired_cover.assumptions_of(period.inputs)
    if assumptions is None:
        return NoEstimate()
    unearned = currency.to_major(position.premium.unearned) + assumptions.future_premium
    if not unearned:
        return NoEstimate()
    cost = unexpired_cover.unexpired_cost(period.inputs, assumptions, unearned, period.cover)
    acquisition_to_come = currency.to_minor(roll.to_come.item(ACQUISITION))
    acquisition_overdue = max(earning.acquisition - position.acquisition.paid - acquisition_to_come, 0)
    # Contracts that are not in force yet will bring their premium, less what it costs to acquire them.
    not_in_force = assumptions.future_premium * (assumptions.future_acquisition - 1)
    assumed = currency.to_minor(cost.refunds + cost.claims + cost.expenses + cost.risk + not_in_force)
    return Tested(estimated + acquisition_overdue + assumed, LossRatioBasis(unearned, assumptions.loss_ratio, cost))


def remeasure_loss(
    liability: MinorUnits, loss_component: MinorUnits, outcome: Tested | NoEstimate, currency: Currency
) -> LossRecognised | LossReversed | None:
    """Take the loss component to the excess of the fulfilment cash flows over the liability (58)."""
    match outcome:
        case Tested():
            tested = outcome
        case NoEstimate():
            tested = Tested(liability)  # so a loss that stands is reversed
    change = max(tested.fulfilment_cash_flows - liability, 0) - loss_component
    if not change:
        return None
    entries = entries_for({movements.LOSS: change})
    workings = _workings(liability, loss_component, tested, currency)
    if change > 0:
        return LossRecognised(entries=entries, workings=workings)
    return LossReversed(entries=entries, workings=workings)


def run_off_loss(loss_component: MinorUnits, ratio: float) -> LossReversed | None:
    """The simplified policy: between tests, the loss component runs off as the premium is earned."""
    change = round_to_minor(loss_component * (1 - ratio)) - loss_component
    if not change:
        return None
    return LossReversed(
        entries=entries_for({movements.LOSS: change}),
        workings=LossRunOffWorkings(loss_component=loss_component, ratio=ratio),
    )


def day_one_part(loss: MinorUnits, roll: RollForward, currency: Currency) -> MinorUnits:
    """The part of a period's loss that its new business brought, and not later estimates or curves (66A)."""
    later = sum((step.effect for step in roll.steps), roll.curve)
    return min(max(loss - currency.to_minor(present_value(later) + risk(later)), 0), loss)


def measure_loss_component(before: Position, period: ValuedPeriod, earning: Earning) -> Position:
    inputs = period.inputs
    has_new_contracts = period.is_first or bool(period.roll.tranches)
    has_more_premium = earning.premium > inputs.state.premium.total
    event: LossRecognised | LossReversed | None
    if inputs.terms.loss_run_off is LossRunOff.SIMPLIFIED and not has_new_contracts and not has_more_premium:
        event = run_off_loss(before.loss_component, earning.premium_ratio)
    else:
        outcome = estimate_fulfilment_cash_flows(before, period, earning)
        liability = before.balances[Account.PAA_REMAINING]
        event = remeasure_loss(liability, before.loss_component, outcome, period.currency)

    loss = posted(movements.LOSS, event)
    position = before.after(event).with_warnings(onerous_warnings(before.loss_component, loss, period.currency))
    if period.is_first and position.loss_component > 0:
        position = position._replace(onerous_at_recognition=True)
    day_one = 0
    if loss > 0 and has_new_contracts and not inputs.is_taking_on:
        day_one = day_one_part(loss, period.roll, period.currency)
        day = inputs.start if period.is_first else period.roll.tranches[0].date
        position = position.with_loss_change(LossCause.NEW_BUSINESS, day, day_one)
    return position.with_loss_change(LossCause.FUTURE_SERVICE, inputs.end, loss - day_one)


def _workings(
    liability: MinorUnits, loss_component: MinorUnits, tested: Tested, currency: Currency
) -> OnerousTestWorkings | LossRatioTestWorkings:
    fulfilment = tested.fulfilment_cash_flows
    if tested.basis is None:
        return OnerousTestWorkings(liability=liability, loss_component=loss_component, fulfilment=fulfilment)
    cost = tested.basis.cost
    return LossRatioTestWorkings(
        liability=liability,
        loss_component=loss_component,
        unearned=currency.to_minor(tested.basis.unearned_premium),
        loss_ratio=tested.basis.loss_ratio,
        average_accident_date=cost.average_accident_date,
        discount_factor=cost.discount_factor,
        claims=currency.to_minor(cost.claims),
        expenses=currency.to_minor(cost.expenses),
        risk=currency.to_minor(cost.risk),
        refunds=currency.to_minor(cost.refunds),
        fulfilment=fulfilment,
    )

"""Why a PAA group's loss component changed, for the treaties that recover its losses (66(c)(ii), 66A, B119F).

The group posts only the net change (58). A treaty must tell its parts apart: a loss on new business and a change in
estimates are income, while the run-off is not. So the period is taken in three stages. New business comes first. The
loss then goes to what the test would have found without new estimates, which is the run-off, or timing if it grew. What
the new estimates added to that relates to future service.
"""

from dataclasses import replace
from typing import NamedTuple

from ledger.accounting.acquisition_cash_flows import is_acquisition_expensed
from ledger.accounting.cost_of_cover import Tested, at_loss_ratio, expensed_share, loaded_tranches
from ledger.accounting.earning import Earning
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain.dates import Day
from ledger.domain.estimates import Cause
from ledger.domain.kinds import ACQUISITION, CLAIM, PREMIUM
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.state import LossCause, LossChange
from ledger.valuation import unexpired_cover
from ledger.valuation.combined_ratios import first_issue_in_period, rated_contracts
from ledger.valuation.given_roll_forward import is_measured_from_valuations
from ledger.valuation.roll_forward import Tranche, Vector, outflows, total
from ledger.valuation.unexpired_cover import Assumptions


class NewContracts(NamedTuple):
    date: Day
    net_outflow: float  # in major units; negative if they are profitable


class WithoutNewEstimates(NamedTuple):
    """How the period would have gone for the loss component."""

    new_contracts: list[NewContracts]
    closing: MinorUnits
    given_back: MinorUnits = 0  # the part of the opening loss that left with cancelled cover


class Added(NamedTuple):
    """What the period added to the totals that are still to be earned and amortised, in major units."""

    premium: float
    acquisition: float


def of_test(before: Position, tested: Tested, period: ValuedPeriod, earning: Earning) -> list[LossChange]:
    """The changes that lead from the loss component before a test to the one after it."""
    return _explain(before, tested.excess_over(before), period, earning)


def without_test(before: Position, change: MinorUnits, period: ValuedPeriod, earning: Earning) -> list[LossChange]:
    """The causes of a change that no test found."""
    if not earning.cover_remains:  # cover has ended, but a loss may have come and gone within its last period
        return _explain(before, 0, period, earning)
    given_back = round_to_minor(before.loss_component * share_given_back(period, earning))
    return [
        LossChange(LossCause.FUTURE_SERVICE, period.inputs.end, -given_back),
        LossChange(LossCause.ALLOCATION, period.inputs.end, change + given_back),
    ]


def share_given_back(period: ValuedPeriod, earning: Earning) -> float:
    """The share of the opening unearned premium that was lost in the period, as by cancellations."""
    opening = period.inputs.state.premium
    lost = opening.total + earning.at_once - earning.premium
    if lost <= 0 or opening.unearned <= 0:
        return 0.0
    return min(lost / opening.unearned, 1.0)


def _explain(before: Position, excess: MinorUnits, period: ValuedPeriod, earning: Earning) -> list[LossChange]:
    """`excess` is that of the fulfilment cash flows over the liability, at the close."""
    if not before.loss_component and excess <= 0 and not period.is_first:
        return []
    tranches = loaded_tranches(period)
    if period.roll.opening.item(CLAIM) or any(tranche.value.item(CLAIM) for tranche in tranches):
        expected = _as_estimated(excess, tranches, period, earning)
    else:
        expected = _as_premium_is_earned(before, excess, tranches, period, earning)

    close = period.inputs.end
    standing = before.loss_component - expected.given_back
    new_business = _new_business(standing, expected, period, earning)
    by_passage_of_time = expected.closing - standing - sum(change.amount for change in new_business)
    return [
        *new_business,
        LossChange(LossCause.FUTURE_SERVICE, close, -expected.given_back),
        LossChange(LossCause.ALLOCATION if by_passage_of_time < 0 else LossCause.TIMING, close, by_passage_of_time),
        LossChange(LossCause.FUTURE_SERVICE, close, max(excess, 0) - expected.closing),
    ]


def _new_business(
    opening: MinorUnits, expected: WithoutNewEstimates, period: ValuedPeriod, earning: Earning
) -> list[LossChange]:
    """New contracts add to the loss, or reverse it (47)."""
    largest_loss = None
    if not opening and not period.is_first:
        # The group's margin, which the PAA does not show, takes a loss first. Only what came through it counts,
        # which is the closing loss as it stood before the period's share of it ran off.
        share_left = 1 - earning.premium_ratio
        largest_loss = round_to_minor(expected.closing / share_left) if share_left > 0 else 0
    changes = []
    net_outflow = loss = opening
    for contracts in expected.new_contracts:
        net_outflow += period.currency.to_minor(contracts.net_outflow)
        loss_with_them = max(net_outflow if largest_loss is None else min(net_outflow, largest_loss), 0)
        changes.append(LossChange(LossCause.NEW_BUSINESS, contracts.date, loss_with_them - loss))
        loss = loss_with_them
    return changes


# A group with an estimate of its claims


def _as_estimated(
    excess: MinorUnits, tranches: list[Tranche], period: ValuedPeriod, earning: Earning
) -> WithoutNewEstimates:
    """The analysis of change says what new estimates did, so that is taken out of the closing excess."""
    inputs = period.inputs
    if inputs.is_taking_on:
        tranches = [tranche for tranche in tranches if tranche.date > inputs.start]
    new = [
        NewContracts(tranche.date, _costs(tranche.value, period) - tranche.value.item(PREMIUM)) for tranche in tranches
    ]
    revised = _revisions(period)
    unplanned = _unplanned_inflow(tranches, revised, period, earning)
    if new and not revised.item(PREMIUM):  # such as the premium of listed contracts, or an acquisition asset
        new[0] = new[0]._replace(net_outflow=new[0].net_outflow - unplanned)
        unplanned = 0.0
    change = period.currency.to_minor(_costs(revised, period) - unplanned)
    return WithoutNewEstimates(new, closing=max(excess - change, 0))


def _costs(vector: Vector, period: ValuedPeriod) -> float:
    """Acquisition cash flows that are expensed when they are paid leave no loss behind (59(a))."""
    if is_acquisition_expensed(period.terms):
        return outflows(vector)
    return outflows(vector) + vector.item(ACQUISITION)


def _unplanned_inflow(tranches: list[Tranche], revised: Vector, period: ValuedPeriod, earning: Earning) -> float:
    """The net premium that the period added beyond its tranches' own rows. Revised costs are counted elsewhere."""
    if period.inputs.is_taking_on:
        return revised.item(PREMIUM)
    added = _added(period, earning)
    planned = total(tranche.nominal for tranche in tranches)
    inflow = added.premium - planned.item(PREMIUM)
    if not is_acquisition_expensed(period.terms):
        inflow -= added.acquisition - planned.item(ACQUISITION) - revised.item(ACQUISITION)
    return inflow


# A group with a loss ratio or combined ratios


def _as_premium_is_earned(
    before: Position, excess: MinorUnits, tranches: list[Tranche], period: ValuedPeriod, earning: Earning
) -> WithoutNewEstimates:
    """The test is made again at the opening ratios. Without any, the loss runs off with the premium."""
    inputs = period.inputs
    assumptions = unexpired_cover.opening_assumptions(inputs)
    new = _new_premium(assumptions, before, tranches, period, earning)
    given_back = round_to_minor(before.loss_component * share_given_back(period, earning))
    revised = _revisions(period)
    if not revised.any() and not unexpired_cover.has_new_assumptions(inputs):
        return WithoutNewEstimates(new, max(excess, 0), given_back)

    if assumptions is not None and (as_before := at_loss_ratio(assumptions, before, period, earning)):
        closing = as_before.excess_over(before) - period.currency.to_minor(outflows(revised))
    else:
        new_loss = period.currency.to_minor(sum(contracts.net_outflow for contracts in new))
        closing = round_to_minor((before.loss_component - given_back + new_loss) * (1 - earning.premium_ratio))
    return WithoutNewEstimates(new, max(closing, 0), given_back)


def _new_premium(
    assumptions: Assumptions | None, before: Position, tranches: list[Tranche], period: ValuedPeriod, earning: Earning
) -> list[NewContracts]:
    """The period's new premium, at the ratios that held when it was written."""
    inputs = period.inputs
    added = _added(period, earning)
    if inputs.is_taking_on or (added.premium <= 0 and not period.is_first):
        return []
    day = _day_written(tranches, period)
    net_outflow = sum(outflows(tranche.value) for tranche in tranches) + added.acquisition - added.premium
    if assumptions is not None:
        premium = added.premium
        if period.is_first:
            premium += assumptions.future_premium
            net_outflow -= assumptions.future_premium_after_acquisition
        # A group that gives its own `valuations` need have no curve from before the close.
        on_that_day = inputs if is_measured_from_valuations(inputs) else replace(inputs, end=day)
        net_outflow += unexpired_cover.unexpired_cost(on_that_day, assumptions, premium, period.cover).total
    elif period.contracts and (rated := rated_contracts(inputs)):
        net_outflow = rated.new_cost - rated.new_premium * (1 + expensed_share(before, period, earning))
    return [NewContracts(day, net_outflow)]


def _day_written(tranches: list[Tranche], period: ValuedPeriod) -> Day:
    """All of a period's new premium is dated to the first of it."""
    inputs = period.inputs
    if period.is_first:
        return inputs.start
    if tranches:
        return tranches[0].date
    first_issue = first_issue_in_period(inputs)
    return inputs.start if first_issue is None else first_issue


# Both kinds of group


def _revisions(period: ValuedPeriod) -> Vector:
    """What new estimates did to the remaining coverage, for reasons that are not financial."""
    return total(step.effect for step in period.roll.steps if step.cause is not Cause.FINANCIAL)


def _added(period: ValuedPeriod, earning: Earning) -> Added:
    opening = period.inputs.state
    premium = period.currency.to_major(earning.premium - opening.premium.total - earning.at_once)
    if is_acquisition_expensed(period.terms):
        return Added(premium, 0.0)
    acquisition = earning.acquisition - earning.acquisition_catch_up
    if not period.is_first:
        acquisition -= opening.acquisition.total
    return Added(premium, period.currency.to_major(acquisition))

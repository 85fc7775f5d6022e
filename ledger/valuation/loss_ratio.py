"""The losses, expenses and revenue that are expected of a PAA group's unexpired cover.

The method is that of the Canadian Institute of Actuaries' educational note 222092, section 8. Losses and expenses are
discounted and have no risk adjustment. They come from the group's estimates, or from its assumptions if it expects no
claims.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.domain.kinds import CLAIM, EXPENSE, INVESTMENT_COMPONENT
from ledger.valuation.contracts import contracts_of, written
from ledger.valuation.coverage_units import UnitSchedule
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import total
from ledger.valuation.unexpired_cover import assumptions_of, unexpired_cost


class CoverValue(NamedTuple):
    """In major units."""

    losses: float
    expenses: float
    revenue: float


def value_unexpired_cover(inputs: PeriodInputs) -> CoverValue | None:
    """At the close that the inputs open from. None if the group has neither expected claims nor assumptions."""
    day = inputs.end
    estimates = inputs.estimates_carried()
    discounted = total(
        estimate.flows.value(estimate.remaining(day), inputs.current_curve, day) for estimate in estimates
    )
    losses = discounted.item(CLAIM)
    expenses = discounted.item(EXPENSE)
    revenue = _remaining_revenue(inputs, estimates)
    if losses:
        return CoverValue(losses, expenses, revenue)
    assumptions = assumptions_of(inputs)
    if assumptions is None:
        return None
    unearned_premium = inputs.state.premium.unearned / 10**inputs.terms.decimals
    cost = unexpired_cost(inputs, assumptions, unearned_premium, _cover(inputs, estimates))
    return CoverValue(cost.claims, expenses + cost.expenses, revenue - cost.refunds)


def _remaining_revenue(inputs: PeriodInputs, estimates: Sequence[EstimateInForce]) -> float:
    """Investment components are never revenue (85), whether they have become payable or are still expected."""
    premium = inputs.state.premium
    not_yet_allocated = premium.total - premium.investment_transferred - premium.revenue_less_interest
    expected = total(estimate.flows.value(estimate.remaining(inputs.end)) for estimate in estimates)
    return not_yet_allocated / 10**inputs.terms.decimals - expected.item(INVESTMENT_COMPONENT)


def _cover(inputs: PeriodInputs, estimates: Sequence[EstimateInForce]) -> list[UnitSchedule]:
    if contracts := contracts_of(inputs):
        return [written(contracts, inputs.end, inputs.terms, inputs.market).cover]
    return [estimate.units for estimate in estimates if estimate.units]

"""The losses, expenses and revenue that are expected of a PAA group's unexpired cover.

The method is that of the Canadian Institute of Actuaries' educational note 222092, section 8. Losses and expenses are
discounted and have no risk adjustment. They come from the group's estimates, or from its assumptions if it expects no
claims.
"""

from typing import NamedTuple

from ledger.domain.kinds import CLAIM, EXPENSE, INVESTMENT_COMPONENT
from ledger.domain.state import PremiumTotals
from ledger.measurement import onerous
from ledger.measurement.contracts import contracts_of, written
from ledger.measurement.period import Period
from ledger.measurement.rollforward import zero


class CoverValue(NamedTuple):
    """In major units."""

    losses: float
    expenses: float
    revenue: float


def value_unexpired_cover(period: Period, premium: PremiumTotals) -> CoverValue | None:
    """None if the group has neither expected claims nor assumptions."""
    holdings = period.holdings()
    unit = 10**period.terms.decimals
    value = sum((h.flows.value(h.remaining(period.end), period.current_curve, period.end) for h in holdings), zero())
    to_come = sum((h.flows.value(h.remaining(period.end)) for h in holdings), zero())
    revenue = (premium.total - premium.investment_transferred - premium.revenue_less_interest) / unit
    revenue -= to_come.item(INVESTMENT_COMPONENT)
    if value.item(CLAIM):
        return CoverValue(value.item(CLAIM), value.item(EXPENSE), revenue)
    assumptions = onerous.assumptions_of(period)
    if not assumptions:
        return None
    contracts = contracts_of(period)
    cover = [written(period, contracts, period.end).cover] if contracts else [h.units for h in holdings if h.units]
    cost = onerous.unexpired_cost(period, assumptions, premium.unearned / unit, cover)
    return CoverValue(cost.claims, value.item(EXPENSE) + cost.expenses, revenue - cost.refunds)

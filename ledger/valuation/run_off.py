"""How the estimates that a group carries run off: what is left of them after each of some future days.

Nothing here is discounted or posted. The notes on the release of the CSM (109) and on maturity (132(b)(i)) use it.
"""

from collections.abc import Sequence

from ledger.domain.dates import Day
from ledger.domain.kinds import INVESTMENT_COMPONENT
from ledger.domain.policies import UnitsBasis
from ledger.domain.terms import Model
from ledger.measurement.flows import Holding
from ledger.measurement.period import Period
from ledger.measurement.rollforward import claims, net
from ledger.measurement.units import time_left


def coverage_units_after(period: Period, days: Sequence[Day]) -> list[float]:
    holdings = period.holdings()
    return [_units_left(period, holdings, day) for day in days]


def _units_left(period: Period, holdings: list[Holding], day: Day) -> float:
    if period.terms.units is UnitsBasis.OUTFLOWS:
        values = [holding.flows.value(holding.remaining(day)) for holding in holdings]
        return sum(claims(value) + value.item(INVESTMENT_COMPONENT) for value in values)
    if period.state.has_units:
        return sum(holding.units.remaining(day) for holding in holdings if holding.units)
    return time_left(period.terms, period.market, day)


def net_outflows_after(period: Period, days: Sequence[Day]) -> list[float]:
    """Remaining coverage under the PAA is left out, as 132(b) allows."""
    totals = [0.0] * len(days)
    for holding in period.holdings():
        rows = holding.unpaid(period.end) if period.terms.model is Model.PAA else holding.standing
        for index, day in enumerate(days):
            totals[index] += net(holding.flows.value(rows & (holding.flows.date > day)))
    return totals

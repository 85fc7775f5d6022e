"""The cost of unexpired cover from assumptions, for the PAA's onerous test (57).

The method is that of the Canadian Institute of Actuaries' educational note 222092, section 7.
"""

from typing import Any, NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import Day, add_months, years
from ledger.domain.kinds import CLAIM, EXPENSE, RISK_ADJUSTMENT
from ledger.domain.records import Columns
from ledger.measurement.period import Period
from ledger.measurement.units import Units


class UnexpiredCost(NamedTuple):
    refunds: float
    claims: float  # with adjustment expenses, discounted
    expenses: float
    risk: float
    average_accident_date: float
    discount_factor: float


def assumptions_of(period: Period) -> dict[str, Any] | None:
    """The latest row of `assumptions` dated on or before the close."""
    found = period.of_table("assumptions")
    if not found:
        return None
    row = next(records.rows(period.columns(max(found, key=lambda record: record.first_day))))
    if period.outlook and period.outlook.shock and period.outlook.shock[0] <= period.end:
        scale = period.outlook.shock[1]
        row |= {"loss_ratio": row["loss_ratio"] * scale[CLAIM], "expenses": row.get("expenses", 0.0) * scale[EXPENSE]}
    return row


def average_accident_date(cover: list[Units], day: Day) -> float:
    """Years from the day to the middle of the unexpired cover, weighted by exposure."""
    now, weighted, total = years(day), 0.0, 0.0
    for units in cover:
        left = units.left(day)
        weighted += float(left @ ((np.maximum(units.start, now) + units.end) / 2 - now))
        total += float(left.sum())
    return weighted / total if total else 0.0


def _payment_delays(period: Period, assumptions: dict[str, Any]) -> tuple[np.ndarray, np.ndarray]:
    """Years from accident to payment: the pattern's mid-points, less half of its accident period."""
    if "pattern" not in assumptions:
        return np.zeros(1), np.ones(1)
    months, shares = period.market.pattern(assumptions["pattern"])
    return ((np.concatenate([[0], months[:-1]]) + months) / 2 - months[0] / 2) / 12, shares


def _loss_ratio(assumptions: dict[str, Any]) -> float:
    return assumptions["loss_ratio"] * (1 + assumptions.get("adjustment_expenses", 0.0))


def unexpired_cost(period: Period, assumptions: dict[str, Any], unearned: float, cover: list[Units]) -> UnexpiredCost:
    """Without contracts or units to give the cover, it runs evenly to the group's end."""
    curve, now, terms = period.current_curve, years(period.end), period.terms
    start, end = years(np.array([[terms.first_day_of_cover], [terms.coverage_end]]))
    cover = cover or [Units(start, end, np.array([terms.coverage_end]), np.ones(1))]
    middle = assumptions.get("average_accident_date", average_accident_date(cover, period.end))
    delays, shares = _payment_delays(period, assumptions)
    factor = float(shares @ curve.factors(now + middle + delays) / curve.factor(period.end))
    refunds = unearned * assumptions.get("cancellations", 0.0)
    claims = (unearned - refunds) * _loss_ratio(assumptions) * factor
    expenses = (unearned - refunds) * assumptions.get("expenses", 0.0)
    expenses *= float(curve.factors(now + middle) / curve.factor(period.end))
    return UnexpiredCost(refunds, claims, expenses, claims * assumptions.get("risk_adjustment", 0.0), middle, factor)


def claims_as_assumed(period: Period, assumptions: dict[str, Any], earned: float) -> Columns:
    """The claims that a period's earned premium brings, where the period is taken as expected."""
    delays, shares = _payment_delays(period, assumptions)
    dates = add_months(np.full(len(delays), period.end), np.rint(delays * 12).astype(int))
    claims = earned * _loss_ratio(assumptions) * shares
    amounts = [claims, claims * assumptions.get("risk_adjustment", 0.0), [earned * assumptions.get("expenses", 0.0)]]
    return {
        "kind": np.repeat([CLAIM, RISK_ADJUSTMENT, EXPENSE], [len(dates), len(dates), 1]),
        "date": np.concatenate([dates, dates, [period.end]]),
        "incurred": np.full(2 * len(dates) + 1, period.end),
        "amount": np.concatenate(amounts),
    }

"""The claims that a reserved group has paid, as the roll-forward needs them."""

from collections.abc import Iterable, Mapping
from math import isclose
from typing import NamedTuple

import numpy as np

from ledger.domain.accident_periods import AccidentPeriod
from ledger.domain.dates import Day, months_of
from ledger.domain.kinds import CLAIM
from ledger.valuation.actuals import NO_ACTUALS, Actuals, by_accident_year
from ledger.valuation.period import PeriodInputs
from ledger.valuation.period_data import allocated_actuals
from ledger.valuation.reserves import are_before_take_on, loaded_actuals, paid_in_triangle
from ledger.valuation.take_on import is_history
from ledger.valuation.treaty_data import kinds_settled

_NEARLY = 0.01  # a triangle is often rounded


class ClaimsPaid(NamedTuple):
    """In the period, and before it as far as the state does not hold them."""

    actuals: Actuals = NO_ACTUALS  # with its parts of what its portfolio paid
    cells: Actuals = NO_ACTUALS  # of its triangle
    earlier: Actuals = NO_ACTUALS
    in_both_tables: float = 0.0  # of all these, what `actuals` and `triangles` may both hold


def claims_paid(inputs: PeriodInputs) -> ClaimsPaid:
    if CLAIM in kinds_settled(inputs):  # a treaty's settlements are for what it has derived, not for its own reserve
        return ClaimsPaid()
    actuals = Actuals.joined([*loaded_actuals(inputs), *allocated_actuals(inputs)])
    actuals = actuals.where((actuals.kind == CLAIM) & (actuals.date <= inputs.end))
    cells = paid_in_triangle(inputs) or NO_ACTUALS
    cells = cells.where(cells.date <= inputs.end)
    is_earlier = actuals.date <= inputs.state.closed
    if inputs.is_taking_on:
        is_earlier |= is_history(actuals, inputs)
    is_earlier_cell = (cells.date <= inputs.state.closed) | are_before_take_on(cells, inputs)
    of_period = actuals.where(~is_earlier), cells.where(~is_earlier_cell)
    if inputs.state.reserve.is_kept:  # its state has the earlier ones
        earlier = NO_ACTUALS
        actuals, cells = of_period
    else:
        earlier = Actuals.joined([actuals.where(is_earlier), cells.where(is_earlier_cell)])
    if inputs.is_as_expected:
        return ClaimsPaid(_paid_as_expected(inputs), NO_ACTUALS, earlier)
    return ClaimsPaid(*of_period, earlier, _in_both(actuals, cells, inputs.market.settings.year_end))


def _in_both(actuals: Actuals, cells: Actuals, year_end: int) -> float:
    """The accident years of which the two tables give the same sum."""
    if not (len(actuals.amount) and len(cells.amount)):
        return 0.0
    in_actuals, in_cells = (by_accident_year(rows.incurred, rows.amount, year_end) for rows in (actuals, cells))
    return sum(
        abs(amount) for year, amount in in_actuals.items() if isclose(amount, in_cells.get(year, 0.0), rel_tol=_NEARLY)
    )


def _paid_as_expected(inputs: PeriodInputs) -> Actuals:
    """Without the shock of a what-if, which is applied to a later review as a whole."""
    parts = []
    for estimate in inputs.estimates_carried():
        flows = estimate.flows
        shock = estimate.carried.scale[CLAIM] if estimate.carried.scale else 1.0
        if not estimate.carried.origin and shock:
            is_due = estimate.applies & (flows.kind == CLAIM) & (flows.date <= inputs.end)
            parts.append(Actuals(flows.kind, flows.date, flows.incurred, flows.amount / shock).where(is_due))
    return Actuals.joined(parts)


def fit_none(payments: Actuals, periods: Iterable[AccidentPeriod]) -> np.ndarray:
    fits = np.zeros(len(payments.amount), bool)
    for period in periods:
        fits |= period.holds(payments.incurred)
    return ~fits


def incurred_by(payments: Actuals, rows: np.ndarray, day: Day) -> Actuals:
    """With the chosen rows incurred no later than a day."""
    return payments._replace(incurred=np.where(rows, np.minimum(payments.incurred, day), payments.incurred))


def with_payments(paid: Mapping[int, float], payments: Actuals) -> dict[int, float]:
    """Sums by month of accident."""
    sums = dict(paid)
    if len(payments.amount):
        months = months_of(payments.incurred)
        first_month = int(months.min())
        for month, amount in enumerate(np.bincount(months - first_month, payments.amount).tolist(), first_month):
            if amount:
                sums[month] = sums.get(month, 0.0) + amount
    return sums


def paid_for(period: AccidentPeriod, paid: Mapping[int, float]) -> float:
    first_month, last_month = months_of(np.array(period)).tolist()
    return sum(amount for month, amount in paid.items() if first_month <= month <= last_month)

"""A reserving team's figures: reviews by accident period, payment patterns and paid triangles.

A valuation of `claims` is a review. It says what is outstanding, or what the ultimate cost is. Spread by the part of
its pattern that has not passed, that becomes an estimate like any other. `claims_roll_forward` takes it to each close.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.accident_periods import ACCIDENT_PERIOD_MONTHS, AccidentPeriod
from ledger.domain.dates import Day, add_months, iso, years
from ledger.domain.errors import Refused
from ledger.domain.kinds import CLAIM
from ledger.domain.records import Record, TableName
from ledger.valuation.actuals import Actuals
from ledger.valuation.input_row import InputRow
from ledger.valuation.market import Market, Pattern
from ledger.valuation.period import PeriodInputs

CUMULATIVE = "cumulative"  # the keyword in `triangles`
_DAYS_IN_A_MONTH = 30  # only to place a payment within its month
_AGE_DECIMALS = 9  # so that a whole number of months is not a hair short in floating point


class ClaimsRow(InputRow):
    """A row of `claims`. It has an ultimate or an outstanding amount."""

    accident_period: Day
    pattern: str
    accident_months: int | None = None  # the length of the period, where the way it was written shows that
    ultimate: float = 0.0
    paid: float | None = None
    outstanding: float | None = None
    risk_adjustment: float | None = None

    def is_like(self, other: "ClaimsRow") -> bool:
        """Whether the two can be added up. A whole year's reserve may include that of a dated claim already."""
        same_columns = (self.paid is None, self.outstanding is None) == (other.paid is None, other.outstanding is None)
        return same_columns and (self.pattern, self.accident_months) == (other.pattern, other.accident_months)

    def plus(self, other: "ClaimsRow") -> "ClaimsRow":
        sums = {}
        for name in ("ultimate", "paid", "outstanding", "risk_adjustment"):
            if amounts := [amount for amount in (getattr(self, name), getattr(other, name)) if amount is not None]:
                sums[name] = sum(amounts)
        return self.model_copy(update=sums)


class Payments(NamedTuple):
    dates: np.ndarray
    shares: np.ndarray


class Review(NamedTuple):
    """One valuation of `claims`."""

    day: Day
    rows: dict[AccidentPeriod, ClaimsRow]
    position: int  # of its input


def loaded_actuals(inputs: PeriodInputs) -> list[Actuals]:
    blobs = [inputs.blobs[record.digest] for record in inputs.known(TableName.ACTUALS)]
    return [Actuals.stored(records.decode_numbers(blob)) for blob in blobs]


def paid_in_triangle(inputs: PeriodInputs) -> Actuals | None:
    triangles = [inputs.columns(record) for record in inputs.known(TableName.TRIANGLES)]
    return triangle_payments(records.concatenate(triangles)) if triangles else None


def are_before_take_on(cells: Actuals, inputs: PeriodInputs) -> np.ndarray:
    """A triangle reaches back before the take-on, and those payments are history."""
    return np.asarray(inputs.is_taking_on & (cells.date <= inputs.start) & (cells.incurred < inputs.start))


def triangle_payments(cells: records.Columns) -> Actuals:
    """Every payment in a triangle, as an increment."""
    cells = records.take(cells, np.lexsort((cells["date"], cells["accident_period"])))
    accident_period = cells["accident_period"]
    is_cumulative = cells["basis"] == CUMULATIVE
    has_earlier_cell = np.concatenate([[False], accident_period[1:] == accident_period[:-1]])
    if (has_earlier_cell & (is_cumulative != np.roll(is_cumulative, 1))).any():
        raise Refused("its triangle is cumulative and incremental within one accident period. Use one basis.")
    paid_before = np.where(has_earlier_cell & is_cumulative, np.roll(cells["amount"], 1), 0.0)
    incurred = np.minimum(accident_period, cells["date"])
    return Actuals.of(CLAIM, cells["date"], cells["amount"] - paid_before, incurred)


def cumulative_periods(inputs: PeriodInputs) -> list[Day]:
    """The first days of the accident periods for which the group's triangle gives all that was ever paid."""
    triangles = [inputs.columns(record) for record in inputs.known(TableName.TRIANGLES)]
    return [day for cells in triangles for day in np.unique(cells["accident_period"][cells["basis"] == CUMULATIVE])]


def read_review(record: Record, rows: records.Columns, groups: Sequence[PeriodInputs]) -> Review:
    """Of one group, or of those that a portfolio's rows cover. A listing by date of loss is added up by period."""
    by_first_day: dict[Day, tuple[AccidentPeriod, ClaimsRow]] = {}
    longest_in_triangles = max(map(_longest_period_in_triangle, groups))
    for row in ClaimsRow.each_of(rows):
        period = _accident_period(row, groups[0].market, longest_in_triangles)
        if period.first_day in by_first_day:
            _, earlier = by_first_day[period.first_day]
            if not row.is_like(earlier):
                raise Refused(
                    f"its claims of {iso(record.first_day)} have two rows in the accident period from "
                    f"{iso(period.first_day)}, which differ in their pattern or their columns. Make them alike."
                )
            row = earlier.plus(row)
        by_first_day[period.first_day] = period, row
    return Review(record.first_day, dict(by_first_day.values()), record.position)


def remaining_payments(pattern: Pattern, accident_period_began: Day, day: Day) -> Payments:
    """When what is outstanding on a day is paid: in the middle of what is left of each step of the pattern."""
    age = round(12 * (years(day) - years(accident_period_began)), _AGE_DECIMALS)
    starts = pattern.months_at_start
    ends = pattern.months
    shares = pattern.shares * np.clip((ends - age) / (ends - starts), 0, 1)
    months_to_wait = (np.maximum(starts, age) + ends) / 2 - age
    if shares.sum() <= 0:  # the pattern has run out, so the rest is paid over one more step
        shares = np.ones(1)
        months_to_wait = ends[:1] / 2

    months_to_wait = months_to_wait[shares != 0]
    whole_months = np.floor(months_to_wait).astype(int)
    odd_days = np.rint(months_to_wait % 1 * _DAYS_IN_A_MONTH).astype(int)
    dates = add_months(np.full(len(whole_months), day), whole_months) + odd_days
    return Payments(np.maximum(dates, day + 1), shares[shares != 0] / shares.sum())


def months_of_accident_period(pattern: str, market: Market) -> int:
    """A pattern's first step is the length of an accident period."""
    return int(market.pattern(pattern).months[0])


def _accident_period(row: ClaimsRow, market: Market, longest_in_triangles: float) -> AccidentPeriod:
    """The period that holds the row's date."""
    length = months_of_accident_period(row.pattern, market)
    if length not in ACCIDENT_PERIOD_MONTHS:
        raise Refused(f"the pattern {row.pattern!r} must begin at month 1, 3, 6 or 12: its accident period's length.")
    if row.accident_months not in (None, length) or longest_in_triangles > length:
        raise Refused(
            f"the pattern {row.pattern!r} is for accident periods of {length} months, its first step, and the "
            "accident periods in `claims` or `triangles` are of another length. Use a pattern that fits them."
        )
    return AccidentPeriod.holding(row.accident_period, length, market.settings.year_end)


def _longest_period_in_triangle(inputs: PeriodInputs) -> float:
    triangles = (inputs.columns(record) for record in inputs.known(TableName.TRIANGLES))
    return max((float(np.nan_to_num(cells.get("accident_months", 0)).max()) for cells in triangles), default=0)

"""Incurred claims from a reserving team's figures: amounts by accident period, payment patterns and paid triangles.

A valuation of `claims` says what is outstanding, or what the ultimate cost is. Spread by the part of its pattern that
has not passed, that becomes an estimate like any other.
"""

from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.accident_periods import ACCIDENT_PERIOD_MONTHS, AccidentPeriod
from ledger.domain.dates import FOREVER, Day, add_months, iso, years
from ledger.domain.errors import Refused
from ledger.domain.kinds import CLAIM, RISK_ADJUSTMENT
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.records import Record, TableName
from ledger.valuation.actuals import Actuals
from ledger.valuation.input_row import InputRow
from ledger.valuation.market import Pattern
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


class Reserve(NamedTuple):
    """One valuation of `claims`."""

    rows: Actuals  # the payments and the risk adjustment that are expected
    open_since: Day  # when the earliest accident period that runs into this period began; FOREVER if none does
    warnings: tuple[GroupWarning, ...]


def payment_history(inputs: PeriodInputs) -> Actuals:
    """The group's actuals as far back as they were read, with the payments of its triangle."""
    parts = loaded_actuals(inputs)
    if (triangle := paid_in_triangle(inputs)) is not None:
        parts.append(triangle)
    return Actuals.joined(parts)


def loaded_actuals(inputs: PeriodInputs) -> list[Actuals]:
    return [Actuals.stored(inputs.columns(record)) for record in inputs.known(TableName.ACTUALS)]


def paid_in_triangle(inputs: PeriodInputs) -> Actuals | None:
    triangles = [inputs.columns(record) for record in inputs.known(TableName.TRIANGLES)]
    return triangle_payments(records.concatenate(triangles)) if triangles else None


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


def read_reserve(inputs: PeriodInputs, record: Record, history: Actuals) -> Reserve:
    day = record.first_day
    expected = []
    warnings = []
    by_period = _rows_by_accident_period(inputs, record)
    for period, row in by_period.items():
        pattern = inputs.market.pattern(row.pattern)
        began = iso(period.first_day)
        outstanding = row.outstanding
        if outstanding is None:
            outstanding = row.ultimate - _paid_so_far(inputs, row, period, day, history)
            if outstanding < -inputs.terms.tolerance:
                text = f"has paid more than the ultimate of the accident period {began}"
                warnings.append(GroupWarning(WarningCode.PAID_BEYOND_ULTIMATE, text))

        payments = remaining_payments(pattern, period.first_day, day)
        incurred = min(period.last_day, day)
        expected.append(Actuals.of(CLAIM, payments.dates, outstanding * payments.shares, incurred))
        if row.risk_adjustment is not None:
            expected.append(
                Actuals.of(RISK_ADJUSTMENT, payments.dates, row.risk_adjustment * payments.shares, incurred)
            )
    return Reserve(Actuals.joined(expected), _open_since(inputs, list(by_period)), tuple(warnings))


def _rows_by_accident_period(inputs: PeriodInputs, record: Record) -> dict[AccidentPeriod, ClaimsRow]:
    """A listing by date of loss has several rows in one period, which are added up."""
    by_first_day: dict[Day, tuple[AccidentPeriod, ClaimsRow]] = {}
    for row in ClaimsRow.each_of(inputs.columns(record)):
        period = _accident_period(inputs, row, inputs.market.pattern(row.pattern))
        if period.first_day in by_first_day:
            _, earlier = by_first_day[period.first_day]
            if not row.is_like(earlier):
                raise Refused(
                    f"its claims of {iso(record.first_day)} have two rows in the accident period from "
                    f"{iso(period.first_day)}, which differ in their pattern or their columns. Make them alike."
                )
            row = earlier.plus(row)
        by_first_day[period.first_day] = period, row
    return dict(by_first_day.values())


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


def _accident_period(inputs: PeriodInputs, row: ClaimsRow, pattern: Pattern) -> AccidentPeriod:
    """The period that holds the row's date. The pattern's first step gives its length."""
    length = int(pattern.months[0])
    if length not in ACCIDENT_PERIOD_MONTHS:
        raise Refused(f"the pattern {row.pattern!r} must begin at month 1, 3, 6 or 12: its accident period's length.")
    if row.accident_months not in (None, length) or _has_longer_periods_in_triangle(inputs, length):
        raise Refused(
            f"the pattern {row.pattern!r} is for accident periods of {length} months, its first step, and the "
            "accident periods in `claims` or `triangles` are of another length. Use a pattern that fits them."
        )
    return AccidentPeriod.holding(row.accident_period, length, inputs.market.settings.year_end)


def _has_longer_periods_in_triangle(inputs: PeriodInputs, months: int) -> bool:
    triangles = (inputs.columns(record) for record in inputs.known(TableName.TRIANGLES))
    return any((cells["accident_months"] > months).any() for cells in triangles if "accident_months" in cells)


def _paid_so_far(inputs: PeriodInputs, row: ClaimsRow, period: AccidentPeriod, day: Day, history: Actuals) -> float:
    if row.paid is not None:
        return row.paid
    if inputs.claims_allocated_since <= day:
        raise Refused("its portfolio's claims are allocated, so `claims` must give paid, or outstanding.")
    of_period = (history.incurred >= period.first_day) & (history.incurred <= period.last_day)
    return float(history.amount[(history.kind == CLAIM) & of_period & (history.date <= day)].sum())


def _open_since(inputs: PeriodInputs, periods: list[AccidentPeriod]) -> Day:
    if inputs.is_taking_on:
        return FOREVER
    return min((period.first_day for period in periods if period.last_day >= inputs.start), default=FOREVER)

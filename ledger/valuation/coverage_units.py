"""Coverage units (B119(a)): how much service an estimate expects each stretch of time to provide.

The group's basis says which of the estimate's rows they come from. Whichever it is, they end as a schedule in which
each amount is provided evenly between two times, so that a close may fall anywhere.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ledger.domain.dates import Day, years
from ledger.domain.errors import Refused
from ledger.domain.kinds import CLAIM, CONTRACTS, COVERAGE_UNITS, KINDS, RESERVE
from ledger.domain.policies import UnitsBasis
from ledger.domain.records import Columns, incurred_dates
from ledger.domain.terms import Terms
from ledger.valuation.curves import UNDISCOUNTED, Curve

KIND_OF_BASIS = {UnitsBasis.GIVEN: COVERAGE_UNITS, UnitsBasis.CONTRACTS: CONTRACTS, UnitsBasis.RESERVE: RESERVE}


@dataclass(frozen=True)
class UnitSchedule:
    start: np.ndarray  # in calendar years
    end: np.ndarray
    date: np.ndarray  # the end, as a day
    amount: np.ndarray
    _remaining_by_day: dict[Day, float] = field(default_factory=dict, repr=False)

    def left(self, day: Day) -> np.ndarray:
        """What each row has still to provide after a day."""
        length = self.end - self.start
        share = np.divide(self.end - years(day), length, out=np.ones(len(length)), where=length > 0)
        return self.amount * np.minimum(share, 1.0) * (self.date > day)

    def remaining(self, day: Day, curve: Curve = UNDISCOUNTED) -> float:
        """Their sum, with each discounted from its end."""
        if curve is not UNDISCOUNTED:
            return float(self.left(day) @ curve.factors(self.end) / curve.factor(day))
        if day not in self._remaining_by_day:
            self._remaining_by_day[day] = float(self.left(day).sum())
        return self._remaining_by_day[day]

    def scaled(self, factor: float) -> "UnitSchedule":
        return UnitSchedule(self.start, self.end, self.date, self.amount * factor)


def intervals(dates: np.ndarray, first_day: Day) -> tuple[np.ndarray, np.ndarray]:
    """The times at which rows start and end, where each runs from the date of the one before."""
    ends = years(dates)
    starts = np.concatenate([[years(first_day)], ends[:-1]])
    return np.minimum(starts, ends), ends


def read_units(columns: Columns, rows_by_kind: Sequence[slice], date: Day, terms: Terms) -> UnitSchedule | None:
    """The units that an estimate of this date gives under the group's basis, if it gives any."""
    first_day = max(date, terms.first_day_of_cover)
    if terms.units is UnitsBasis.SETTLEMENT_PERIOD:
        return _over_settlement_period(columns, rows_by_kind[CLAIM], first_day)
    kind = KIND_OF_BASIS.get(terms.units)
    if kind is None:
        return None
    dates = columns["date"][rows_by_kind[kind]]
    if not len(dates):
        if terms.units is UnitsBasis.GIVEN:
            _refuse_unused_rows(rows_by_kind)
        return None
    start, end = intervals(dates, first_day)
    amount = columns["amount"][rows_by_kind[kind]]
    if kind != COVERAGE_UNITS:  # contracts and reserves are levels, which give service for as long as they last
        amount = amount * (end - start)
    return UnitSchedule(start, end, dates, amount)


def _refuse_unused_rows(rows_by_kind: Sequence[slice]) -> None:
    for kind in (CONTRACTS, RESERVE):
        if rows_by_kind[kind].start < rows_by_kind[kind].stop:
            raise Refused(f"its estimate has {KINDS[kind]} rows and no units. Set the group's units to use them.")


def _over_settlement_period(columns: Columns, claim_rows: slice, first_day: Day) -> UnitSchedule | None:
    """For adverse development covers: each accident period's claims, spread evenly until its last payment."""
    payment_dates = columns["date"][claim_rows]
    amounts = columns["amount"][claim_rows]
    if not len(payment_dates):
        return None
    _, accident_period = np.unique(incurred_dates(columns)[claim_rows], return_inverse=True)
    last_payment = np.full(accident_period.max() + 1, first_day)
    is_paid = amounts != 0
    np.maximum.at(last_payment, accident_period[is_paid], payment_dates[is_paid])
    start = np.full(len(last_payment), years(first_day))
    return UnitSchedule(start, years(last_payment), last_payment, np.bincount(accident_period, amounts))

"""Actuals: what really happened, as rows of a kind, a date, the date on which it was incurred, and an amount.

Most are cash flows. Some are levels on a day, such as the fair value of the underlying items. Amounts are in major
units, and positive in the kind's natural direction. A row's date is the day on which it is booked, so a rule need not
know that a row came late.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.accident_periods import accident_year
from ledger.domain.dates import NO_DATE, Day, years
from ledger.domain.kinds import ACQUISITION, CEDING_COMMISSION, HAVE_A_DATE_OF_LOSS, KINDS, PREMIUM, Kind, by_kind
from ledger.valuation.curves import Curve

_FEW_ROWS = 50  # up to about so many, searching a list is quicker than comparing an array


class Level(NamedTuple):
    date: Day
    amount: float


class Actuals(NamedTuple):
    kind: np.ndarray
    date: np.ndarray
    incurred: np.ndarray
    amount: np.ndarray
    days_late: np.ndarray | None = None  # by which each was booked after it happened; None if none was

    @classmethod
    def stored(cls, rows: records.Columns) -> "Actuals":
        """A record of `actuals`. Only a claim or the like keeps an `incurred`: a premium's just finds its term."""
        booked = records.booking_dates(rows)
        incurred = np.where(by_kind(*HAVE_A_DATE_OF_LOSS)[rows["kind"]], records.incurred_dates(rows), booked)
        days_late = booked - rows["date"] if "booking_date" in rows else None
        return cls(rows["kind"], booked, incurred, rows["amount"], days_late)

    @classmethod
    def of(
        cls, kind: Kind, date: Day | np.ndarray, amount: float | np.ndarray, incurred: Day | np.ndarray | None = None
    ) -> "Actuals":
        """Rows of one kind. Unless it is given, each is incurred when it is paid."""
        amounts = np.atleast_1d(np.asarray(amount, float))
        dates = np.broadcast_to(date, amounts.shape)
        incurred_dates = dates if incurred is None else np.broadcast_to(incurred, amounts.shape)
        return cls(np.full(amounts.shape, kind, np.int8), dates, incurred_dates, amounts)

    @classmethod
    def joined(cls, parts: Sequence["Actuals"]) -> "Actuals":
        if not parts:
            return NO_ACTUALS
        if len(parts) == 1:
            return parts[0]
        columns = zip(*(part.columns().values() for part in parts), strict=True)
        joined = cls(*map(np.concatenate, columns))
        if all(part.days_late is None for part in parts):
            return joined
        return joined._replace(days_late=np.concatenate([part.date - part.paid_on for part in parts]))

    def columns(self) -> records.Columns:
        return {"kind": self.kind, "date": self.date, "incurred": self.incurred, "amount": self.amount}

    @property
    def paid_on(self) -> np.ndarray:
        """The day on which each really happened."""
        return self.date if self.days_late is None else self.date - self.days_late

    def where(self, rows: np.ndarray) -> "Actuals":
        days_late = None if self.days_late is None else self.days_late[rows]
        return Actuals(self.kind[rows], self.date[rows], self.incurred[rows], self.amount[rows], days_late)

    def as_ceded(self, since: Day = NO_DATE) -> "Actuals":
        """For reinsurance held, acquisition cash flows are a commission that reduces the premiums (86(b))."""
        is_commission = (self.kind == ACQUISITION) & (self.date >= since)
        return self._replace(kind=np.where(is_commission, np.int8(CEDING_COMMISSION), self.kind))

    def are_among(self, kinds: Sequence[Kind]) -> np.ndarray:
        return by_kind(*kinds)[self.kind]

    def has(self, kind: Kind) -> bool:
        if len(self.kind) < _FEW_ROWS:
            return kind in self.kind.tolist()
        return bool((self.kind == kind).any())

    def totals(self, rows: np.ndarray | slice = slice(None)) -> list[float]:
        """Sums by kind, with ceding commission taken off the premiums (86(b))."""
        sums = _sums_by_kind(self.kind[rows], self.amount[rows])
        sums[PREMIUM] -= sums[CEDING_COMMISSION]
        return sums

    def level(self, kind: Kind) -> Level | None:
        """The latest figure of a kind that is a level, not a flow."""
        if not self.has(kind):
            return None
        of_kind = self.kind == kind
        day = int(self.date[of_kind].max())
        return Level(day, float(self.amount[of_kind & (self.date == day)].sum()))

    def signed(self, signs: Mapping[Kind, int]) -> np.ndarray:
        """The amounts with the signs of their kinds, and nil for any other kind."""
        sign_by_kind = np.array([signs.get(kind, 0) for kind in range(len(KINDS))])
        return sign_by_kind[self.kind] * self.amount

    def interest(self, signs: Mapping[Kind, int], curve: Curve, close: Day) -> float:
        """What the cash of the chosen kinds earns from its dates to the close."""
        growth = curve.factors(years(self.date)) / curve.factor(close) - 1
        return float(self.signed(signs) @ growth)


NO_ACTUALS = Actuals(np.zeros(0, np.int8), np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))


def _sums_by_kind(kind: np.ndarray, amount: np.ndarray) -> list[float]:
    """Many rows are added exactly. Their order depends on how they were loaded, and must not move a half cent."""
    sums = np.bincount(kind, amount, len(KINDS)).tolist()
    if len(kind) >= _FEW_ROWS:
        for present in np.flatnonzero(np.bincount(kind)).tolist():
            sums[present] = math.fsum(amount[kind == present].tolist())
    return sums


def by_accident_year(incurred: np.ndarray, amounts: np.ndarray, year_end: int) -> dict[int, float]:
    """Sums for the claims development table (130), without the years that are nil."""
    if not len(incurred):
        return {}
    first_year, last_year = accident_year(np.array([incurred.min(), incurred.max()]), year_end).tolist()
    if first_year == last_year:  # the usual case, and much quicker
        sums = [float(amounts.sum())]
    else:
        sums = np.bincount(accident_year(incurred, year_end) - first_year, amounts).tolist()
    return {year: amount for year, amount in enumerate(sums, first_year) if amount}

"""Coverage units (B119): how much service each stretch of time provides."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ledger.domain.dates import Day, month_start, months_of, years
from ledger.domain.errors import Refused
from ledger.domain.kinds import CLAIM, CONTRACTS, COVERAGE_UNITS, KINDS, RESERVE
from ledger.domain.records import Columns, incurred_dates
from ledger.domain.terms import Terms
from ledger.measurement.curves import UNDISCOUNTED, Curve
from ledger.measurement.market import Market

_LEVELS = {"contracts": CONTRACTS, "reserve": RESERVE}


@dataclass
class Units:
    """Rows, each earned evenly from its start to its end."""

    start: np.ndarray
    end: np.ndarray
    date: np.ndarray
    amount: np.ndarray
    _remaining: dict[Day, float] = field(default_factory=dict, init=False)

    def left(self, day: Day) -> np.ndarray:
        """What each row has still to provide after a day."""
        length = self.end - self.start
        share = np.divide(self.end - years(day), length, out=np.ones(len(length)), where=length > 0)
        return self.amount * np.minimum(share, 1.0) * (self.date > day)

    def remaining(self, day: Day, curve: Curve = UNDISCOUNTED) -> float:
        if curve is UNDISCOUNTED:
            if day not in self._remaining:
                self._remaining[day] = float(self.left(day).sum())
            return self._remaining[day]
        return float(self.left(day) @ curve.factors(self.end) / curve.factor(day))


def intervals(dates: np.ndarray, first_day: Day) -> tuple[np.ndarray, np.ndarray]:
    """Each row runs from the previous row's date."""
    ends = years(dates)
    return np.minimum(np.concatenate([[years(first_day)], ends[:-1]]), ends), ends


def units_of(columns: Columns, rows_of: list[slice], date: Day, terms: Terms) -> Units | None:
    """The units that an estimate gives under the group's basis, if it gives any."""
    first_day = max(date, terms.first_day_of_cover)
    basis = _LEVELS.get(terms.units, COVERAGE_UNITS if terms.units == "given" else None)
    given = [kind for kind in (COVERAGE_UNITS, CONTRACTS, RESERVE) if rows_of[kind].start < rows_of[kind].stop]
    if terms.units == "given" and given and COVERAGE_UNITS not in given:
        raise Refused(f"its estimate has {KINDS[given[0]]} rows and no units. Set the group's units to use them.")
    if terms.units == "settlement_period":
        return _by_settlement_period(columns, rows_of[CLAIM], first_day)
    if basis is None or not len(dates := columns["date"][rows_of[basis]]):
        return None
    start, end = intervals(dates, first_day)
    amount = columns["amount"][rows_of[basis]]
    return Units(start, end, dates, amount if basis == COVERAGE_UNITS else amount * (end - start))


def _by_settlement_period(columns: Columns, rows: slice, first_day: Day) -> Units | None:
    """Each accident period's liability, spread evenly until its last payment: for adverse development covers."""
    paid, amount = columns["date"][rows], columns["amount"][rows]
    if not len(paid):
        return None
    _, period = np.unique(incurred_dates(columns)[rows], return_inverse=True)
    last = np.full(period.max() + 1, first_day)
    np.maximum.at(last, period[amount != 0], paid[amount != 0])
    return Units(np.full(len(last), years(first_day)), years(last), last, np.bincount(period, amount))


def clock(terms: Terms, market: Market, first: Any, last: Any) -> tuple[Any, Any]:
    """Cover from one day through another, both included, on the scale that the group earns by."""
    if terms.earning == "days":
        edges = np.asarray(first, float), np.asarray(last, float) + 1
    else:
        edges = years(first), years(last)
    if not terms.season:
        return edges
    months, shares = market.pattern(terms.season)
    if months.tolist() != list(range(1, 13)):
        raise Refused(f"the season {terms.season!r} must give the months 1 to 12.")
    so_far = np.concatenate([[0.0], np.cumsum(shares)])

    def seasonal(edge: Any) -> Any:
        if terms.earning == "days":
            month = months_of(edge.astype(np.int64))
            edge = (month + (edge - month_start(month)) / (month_start(month + 1) - month_start(month))) / 12
        return np.floor(edge) + np.interp(edge % 1 * 12, np.arange(13), so_far)

    return seasonal(edges[0]), seasonal(edges[1])


def _cover_after(terms: Terms, market: Market, after: Day) -> tuple[Any, Any]:
    first = max(terms.first_day_of_cover, terms.recognition_date)
    start, end = clock(terms, market, first, terms.coverage_end)
    return start if after < first else clock(terms, market, first, after)[1], end


def time_left(terms: Terms, market: Market, after: Day) -> float:
    """The coverage period that lies after a day."""
    start, end = _cover_after(terms, market, after)
    return max(float(end - start), 0.0)


def discounted_time_left(terms: Terms, market: Market, after: Day, curve: Curve) -> float:
    """The same, each month of it discounted from its end."""
    if curve is UNDISCOUNTED or after >= terms.coverage_end:
        return time_left(terms, market, after)
    months = np.arange(months_of(max(after, terms.first_day_of_cover)), months_of(terms.coverage_end) + 1)
    lasts = np.minimum(month_start(months + 1) - 1, terms.coverage_end)
    lengths = np.diff(clock(terms, market, lasts, lasts)[1], prepend=_cover_after(terms, market, after)[0])
    return float(lengths @ curve.factors(years(lasts)) / curve.factor(after))


def release_ratio(provided: float, remaining: float) -> float:
    return 1.0 if remaining <= 0 else max(provided, 0.0) / (max(provided, 0.0) + remaining)

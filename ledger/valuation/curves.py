"""Discount curves (36).

A curve is the logarithm of its discount factor as a function of calendar time. It is linear between its terms, which
means constant forward rates, and is continued at the first and the last of those. Because its axis is calendar time, a
curve that is used after its own date rolls along its forward rates.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ledger.domain.dates import NO_DATE, Day, years
from ledger.domain.terms import NO_CURVE

# Interpolation is flat beyond its last point, so a point further off than any date carries the forward rates on.
_CONTINUED_YEARS = 1000.0


@dataclass(frozen=True, eq=False)
class Curve:
    name: str
    date: Day
    times: np.ndarray  # in calendar years; the second is the curve's own date
    log_factors: np.ndarray
    position: int = 0  # of the input that it came from
    _factor_by_day: dict[Day, float] = field(default_factory=dict, repr=False)
    _last_factors: dict[bytes, np.ndarray] = field(default_factory=dict, repr=False)

    @classmethod
    def from_spot_rates(cls, name: str, date: Day, terms: np.ndarray, rates: np.ndarray, position: int = 0) -> "Curve":
        """The rates are compounded annually, and the terms are years from the date."""
        knots = np.concatenate([[0.0], terms])
        logs = np.concatenate([[0.0], -terms * np.log1p(rates)])
        slopes = np.diff(logs) / np.diff(knots)
        log_long_before = -_CONTINUED_YEARS * slopes[0]
        log_long_after = logs[-1] + _CONTINUED_YEARS * slopes[-1]
        knots = np.concatenate([[-_CONTINUED_YEARS], knots, [knots[-1] + _CONTINUED_YEARS]])
        logs = np.concatenate([[log_long_before], logs, [log_long_after]])
        return cls(name, date, knots + years(date), logs, position)

    def factors(self, times: np.ndarray | float) -> np.ndarray:
        """Discount factors from calendar times back to the curve's date."""
        return np.exp(np.interp(times, self.times, self.log_factors))

    def factors_on(self, days: np.ndarray) -> np.ndarray:
        """Most groups are projected on the same dates, so the last answer is kept."""
        key = days.tobytes()
        factors = self._last_factors.get(key)
        if factors is None:
            factors = self.factors(years(days))
            self._last_factors.clear()
            self._last_factors[key] = factors
        return factors

    def factor(self, day: Day) -> float:
        if day not in self._factor_by_day:
            self._factor_by_day[day] = math.exp(np.interp(years(day), self.times, self.log_factors))
        return self._factor_by_day[day]

    def growth(self, start: Day, end: Day) -> float:
        """The interest that one unit earns between two dates."""
        return self.factor(start) / self.factor(end) - 1

    def spot_rates(self, day: Day, terms: np.ndarray) -> np.ndarray:
        """As the curve implies them on a day, which may be later than its own."""
        factors = self.factors(years(day) + terms) / self.factor(day)
        return factors ** (-1 / terms) - 1

    def plus(self, spread: float) -> "Curve":
        """The curve with a constant, continuously compounded spread."""
        if not spread:
            return self
        terms = self.times - self.times[1]
        return Curve(self.name, self.date, self.times, self.log_factors - spread * terms)


# Any times will do, since every factor is one.
UNDISCOUNTED = Curve(NO_CURVE, NO_DATE, np.array([1000.0, 2000.0, 3000.0]), np.zeros(3))


def weighted_average(curves: Sequence[Curve], weights: Sequence[float]) -> Curve:
    """The curve whose forward rates are the weighted average of theirs (B73)."""
    first = curves[0]
    total_weight = sum(weights)
    if total_weight <= 0 or all(curve is first for curve in curves):
        return first
    times = np.unique(np.concatenate([curve.times for curve in curves]))
    log_factors = np.zeros(len(times))
    for curve, weight in zip(curves, weights, strict=True):
        log_factors += np.interp(times, curve.times, curve.log_factors) * (weight / total_weight)
    return Curve(first.name, first.date, times, log_factors)


def spot_from_forward_rates(terms: np.ndarray, rates: np.ndarray, is_forward: np.ndarray) -> np.ndarray:
    """Each forward rate holds from the term before its own. The other rates are spot rates already."""
    lengths = np.diff(terms, prepend=0)
    log_growth = np.where(is_forward, lengths, terms) * np.log1p(rates)
    for stretch in np.split(log_growth, np.flatnonzero(~is_forward)):  # each spot rate starts afresh
        np.cumsum(stretch, out=stretch)
    return np.where(is_forward, np.expm1(log_growth / terms), rates)

"""Discount curves.

A curve is the logarithm of its discount factor as a function of calendar time: linear between its terms, and
continued at the first and last forward rates. Using it after its own date therefore rolls it along its forwards.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ledger.domain.dates import NO_DATE, Day, years

_REACH = 1000.0  # years: further than any date can lie


@dataclass(frozen=True, eq=False)
class Curve:
    name: str
    date: Day
    times: np.ndarray
    logs: np.ndarray
    position: int = 0  # of the input that it came from
    _by_day: dict[Day, float] = field(default_factory=dict, repr=False)
    _latest: dict[bytes, np.ndarray] = field(default_factory=dict, repr=False)

    @classmethod
    def from_spot_rates(cls, name: str, date: Day, terms: np.ndarray, rates: np.ndarray, position: int = 0) -> "Curve":
        knots = np.concatenate([[0.0], terms])
        logs = np.concatenate([[0.0], -terms * np.log1p(rates)])
        slopes = np.diff(logs) / np.diff(knots)
        knots = np.concatenate([[-_REACH], knots, [knots[-1] + _REACH]])
        logs = np.concatenate([[-_REACH * slopes[0]], logs, [logs[-1] + _REACH * slopes[-1]]])
        return cls(name, date, knots + years(date), logs, position)

    def factors(self, times: Any) -> Any:
        return np.exp(np.interp(times, self.times, self.logs))

    def factors_on(self, days: np.ndarray) -> np.ndarray:
        """Most groups are projected on the same dates, so the last answer is kept."""
        key = days.tobytes()
        known = self._latest.get(key)
        if known is None:
            self._latest.clear()
            known = self._latest[key] = self.factors(years(days))
        return known

    def factor(self, day: Day) -> float:
        if day not in self._by_day:
            self._by_day[day] = math.exp(np.interp(years(day), self.times, self.logs))
        return self._by_day[day]

    def growth(self, start: Day, end: Day) -> float:
        """The interest that one unit earns between two dates."""
        return self.factor(start) / self.factor(end) - 1

    def spot_rates(self, day: Day, terms: np.ndarray) -> np.ndarray:
        return (self.factors(years(day) + terms) / self.factor(day)) ** (-1 / terms) - 1

    def plus(self, spread: float) -> "Curve":
        """The curve with a constant, continuously compounded spread."""
        if not spread:
            return self
        return Curve(self.name, self.date, self.times, self.logs - spread * (self.times - self.times[1]))


UNDISCOUNTED = Curve("none", NO_DATE, np.array([1000.0, 2000.0, 3000.0]), np.zeros(3))


def weighted(curves: Sequence[Curve], weights: Sequence[float]) -> Curve:
    """The weighted average of several curves' forward rates (B73)."""
    total = sum(weights)
    if total <= 0 or all(curve is curves[0] for curve in curves):
        return curves[0]
    times = np.unique(np.concatenate([curve.times for curve in curves]))
    logs = np.zeros(len(times))
    for curve, weight in zip(curves, weights, strict=True):
        logs += np.interp(times, curve.times, curve.logs) * (weight / total)
    return Curve(curves[0].name, curves[0].date, times, logs)


def smith_wilson(terms: np.ndarray, rates: np.ndarray, ufr: float, alpha: float, wanted: np.ndarray) -> np.ndarray:
    """Spot rates that fit the liquid ones exactly, and whose forwards converge to the ultimate rate."""
    omega = math.log1p(ufr)

    def wilson(times: np.ndarray) -> np.ndarray:
        low, high = np.minimum.outer(times, terms), np.maximum.outer(times, terms)
        return np.exp(-omega * (low + high)) * (alpha * low - np.exp(-alpha * high) * np.sinh(alpha * low))

    weights = np.linalg.solve(wilson(terms), (1 + rates) ** -terms - np.exp(-omega * terms))
    with np.errstate(invalid="ignore"):
        return (np.exp(-omega * wanted) + wilson(wanted) @ weights) ** (-1 / wanted) - 1

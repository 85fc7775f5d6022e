"""What every group shares: curves, patterns, exchange rates and the book's settings."""

from bisect import bisect_right
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import Refused, nearest
from ledger.domain.records import Columns
from ledger.domain.terms import NO_CURVE
from ledger.measurement.curves import UNDISCOUNTED, Curve, smith_wilson

LONGEST_TERM = 200


@dataclass
class Market:
    curves: dict[str, dict[Day, tuple[Columns, int]]] = field(default_factory=dict)  # rows, and their position
    rules: dict[str, list[dict[str, Any]]] = field(default_factory=dict)  # curves defined from others, by date
    patterns: dict[str, Columns] = field(default_factory=dict)
    fx: dict[str, Columns] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    positions: dict[tuple[str, str], list[int]] = field(default_factory=dict)  # by table and name, for the trail
    shift: tuple[Day, float] | None = None  # a what-if: from this day, spot rates move by so much
    _built: dict[tuple[str, Day, bool], Curve] = field(default_factory=dict, repr=False)
    _dates: dict[str, list[Day]] = field(default_factory=dict, repr=False)

    def base_of(self, name: str) -> str:
        return self.rules[name][0]["base"] if name in self.rules else name

    def curve_dates(self, name: str) -> list[Day]:
        if name not in self._dates:
            since = self.rules[name][0].get("date", NO_DATE) if name in self.rules else NO_DATE
            self._dates[name] = sorted(day for day in self.curves.get(self.base_of(name), ()) if day >= since)
        return self._dates[name]

    def curve(self, name: str, day: Day) -> Curve:
        """The current curve: the latest dated on or before the day."""
        if name == NO_CURVE:
            return UNDISCOUNTED
        dates = self.curve_dates(name)
        if not dates:
            hint = nearest(name, [*self.curves, *self.rules]) if name not in self.rules else ""
            raise Refused(f"the curve {self.base_of(name)!r} is not in the book. Load it in `curves`. {hint}".strip())
        index = bisect_right(dates, day)
        if not index:
            raise Refused(
                f"the curve {name!r} has no date on or before {iso(day)}; its first is {iso(dates[0])}. "
                "Load an earlier one."
            )
        key = name, dates[index - 1], self.shift is not None and day >= self.shift[0]
        if key not in self._built:
            self._built[key] = self._build(*key)
        return self._built[key]

    def _build(self, name: str, date: Day, shifted: bool) -> Curve:
        columns, position = self.curves[self.base_of(name)][date]
        terms, rates = columns["term"], columns["rate"]
        if "basis" in columns and columns["basis"][0] == "forward":
            rates = np.expm1(np.cumsum(np.diff(terms, prepend=0) * np.log1p(rates)) / terms)
        if name in self.rules:
            rule = [rule for rule in self.rules[name] if rule.get("date", NO_DATE) <= date][-1]
            terms, rates = _apply(name, rule, terms, rates)
        curve = Curve.from_spot_rates(name, date, terms, rates, position)
        if shifted and self.shift:
            start = max(date, self.shift[0])
            grid = np.arange(1, 12 * LONGEST_TERM + 1) / 12
            return Curve.from_spot_rates(name, start, grid, curve.spot_rates(start, grid) + self.shift[1], position)
        return curve

    def pattern(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """A pattern's months, and the share of the whole that belongs to each."""
        if name not in self.patterns:
            raise Refused(f"the pattern {name!r} is not in the book. Load it in `patterns`.")
        columns = self.patterns[name]
        return columns["month"], columns["share"] / columns["share"].sum()


def _apply(name: str, rule: dict[str, Any], terms: np.ndarray, rates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Add the illiquidity premium (B80), then extrapolate beyond the last liquid term."""
    rates = rates + rule.get("illiquidity_premium", 0.0)
    if "ufr" not in rule:
        return terms, rates
    liquid = terms <= rule.get("last_liquid_term", terms[-1])
    if liquid.any():
        wanted = np.union1d(terms[liquid], np.arange(1.0, 151))
        fitted = smith_wilson(terms[liquid], rates[liquid], rule["ufr"], rule["alpha"], wanted)
        if np.isfinite(fitted).all():
            return wanted, fitted
    raise Refused(f"Smith-Wilson cannot fit the curve {name!r}. Check its ufr, alpha and last_liquid_term.")

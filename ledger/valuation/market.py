"""The market: what every group shares. It is the book's curves, patterns, exchange rates and settings."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import Refused, nearest
from ledger.domain.records import Columns
from ledger.domain.settings import Settings
from ledger.domain.terms import NO_CURVE
from ledger.valuation.curve_rules import CurveRule, SpotRates, apply_rule
from ledger.valuation.curves import UNDISCOUNTED, Curve, spot_from_forward_rates

LONGEST_TERM = 200  # years: beyond any life, and within the dates that a book can hold
FORWARD_BASIS = "forward"  # the keyword in `curves` for forward rates


class StoredCurve(NamedTuple):
    columns: Columns
    position: int


class RateShift(NamedTuple):
    """A what-if: from this day, every spot rate moves by so much."""

    day: Day
    change: float


class Pattern(NamedTuple):
    months: np.ndarray  # at the end of each step
    shares: np.ndarray  # they add up to one

    @property
    def months_at_start(self) -> np.ndarray:
        return np.concatenate([[0], self.months[:-1]])


@dataclass(frozen=True)
class Market:
    curves: Mapping[str, Mapping[Day, StoredCurve]] = field(default_factory=dict)
    rules: Mapping[str, Sequence[CurveRule]] = field(default_factory=dict)  # in the order of their dates
    patterns: Mapping[str, Columns] = field(default_factory=dict)
    fx: Mapping[str, Columns] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    positions: Mapping[tuple[str, str], Sequence[int]] = field(default_factory=dict)  # by table and name, for the trail
    rate_shift: RateShift | None = None
    # Each curve is built once, so `is` tells whether two days have the same one.
    _built: dict[tuple[str, Day, RateShift | None], Curve] = field(default_factory=dict, repr=False)
    _dates: dict[str, list[Day]] = field(default_factory=dict, repr=False)

    def base_of(self, name: str) -> str:
        """The curve whose rates were loaded."""
        return self.rules[name][0].base if name in self.rules else name

    def curve_dates(self, name: str) -> list[Day]:
        if name not in self._dates:
            since = self.rules[name][0].date if name in self.rules else NO_DATE
            self._dates[name] = sorted(day for day in self.curves.get(self.base_of(name), ()) if day >= since)
        return self._dates[name]

    def curve(self, name: str, day: Day) -> Curve:
        """The curve that is current on a day: the latest dated on or before it."""
        if name == NO_CURVE:
            return UNDISCOUNTED
        date = self._latest_date(name, day)
        shift = self.rate_shift
        if shift is not None and day < shift.day:
            shift = None
        key = (name, date, shift)
        if key not in self._built:
            curve = self._build(name, date)
            self._built[key] = curve if shift is None else _shifted(curve, shift)
        return self._built[key]

    def pattern(self, name: str) -> Pattern:
        if name not in self.patterns:
            raise Refused(f"the pattern {name!r} is not in the book. Load it in `patterns`.")
        columns = self.patterns[name]
        return Pattern(columns["month"], columns["share"] / columns["share"].sum())

    def _latest_date(self, name: str, day: Day) -> Day:
        dates = self.curve_dates(name)
        if not dates:
            hint = "" if name in self.rules else nearest(name, [*self.curves, *self.rules])
            raise Refused(f"the curve {self.base_of(name)!r} is not in the book. Load it in `curves`. {hint}".strip())
        known = bisect_right(dates, day)
        if not known:
            raise Refused(
                f"the curve {name!r} has no date on or before {iso(day)}; its first is {iso(dates[0])}. "
                "Load an earlier one."
            )
        return dates[known - 1]

    def _build(self, name: str, date: Day) -> Curve:
        columns, position = self.curves[self.base_of(name)][date]
        spot = SpotRates(columns["term"], columns["rate"])
        if "basis" in columns:
            is_forward = columns["basis"] == FORWARD_BASIS
            spot = SpotRates(spot.terms, spot_from_forward_rates(spot.terms, spot.rates, is_forward))
        if name in self.rules:
            rules_so_far = [rule for rule in self.rules[name] if rule.date <= date]
            spot = apply_rule(name, rules_so_far[-1], spot)
        return Curve.from_spot_rates(name, date, spot.terms, spot.rates, position)


def _shifted(curve: Curve, shift: RateShift) -> Curve:
    start = max(curve.date, shift.day)
    monthly_terms = np.arange(1, 12 * LONGEST_TERM + 1) / 12
    rates = curve.spot_rates(start, monthly_terms) + shift.change
    return Curve.from_spot_rates(curve.name, start, monthly_terms, rates, curve.position)

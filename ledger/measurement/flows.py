"""An estimate's rows as arrays, and their present values."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import FOREVER, NO_DATE, Day, is_month_end
from ledger.domain.errors import Refused
from ledger.domain.kinds import (
    CAPITAL,
    CEDING_COMMISSION,
    CLAIM,
    COVERAGE_UNITS,
    EXPENSE,
    GUARANTEE_VALUE,
    INVESTMENT_COMPONENT,
    PREMIUM,
    RISK_ADJUSTMENT,
)
from ledger.domain.records import Columns, incurred_dates
from ledger.domain.terms import Terms
from ledger.measurement.curves import UNDISCOUNTED, Curve
from ledger.measurement.rollforward import WIDTH, Vector
from ledger.measurement.state import Piece
from ledger.measurement.units import Units, intervals, units_of

_EDGES = np.arange(kinds.UNDERLYING_RETURN + 1, dtype=np.int8)
FLOW_KINDS = CEDING_COMMISSION + 1


class Estimate(NamedTuple):
    date: Day
    cause: str
    step: str
    digest: str
    position: int  # of its input; 0 where it follows from assumptions
    origin: str = ""


@dataclass
class Flows:
    """Cash flows and risk adjustment, sorted by kind."""

    kind: np.ndarray
    date: np.ndarray
    incurred: np.ndarray
    amount: np.ndarray
    units: Units | None
    guarantee: float | None
    ra_percent: float
    ra_discounted: bool
    _discounted: dict[Curve, np.ndarray] = field(default_factory=dict, init=False)

    @cached_property
    def bounds(self) -> list[int]:
        return np.searchsorted(self.kind, _EDGES[: FLOW_KINDS + 1]).tolist()

    @cached_property
    def _segments(self) -> tuple[np.ndarray, np.ndarray]:
        present = [kind for kind in range(FLOW_KINDS) if self.bounds[kind] < self.bounds[kind + 1]]
        return np.array(present, np.intp), np.array([self.bounds[kind] for kind in present], np.intp)

    def rows_of(self, kind: int) -> slice:
        return slice(self.bounds[kind], self.bounds[kind + 1])

    def value(self, rows: np.ndarray, curve: Curve = UNDISCOUNTED, day: Day = 0) -> Vector:
        """The present value of the chosen rows at a day, by kind; without a curve, their sum."""
        sums = np.zeros(FLOW_KINDS)
        if not np.count_nonzero(rows):
            return sums[:WIDTH]
        present, starts = self._segments
        if curve is UNDISCOUNTED:
            sums[present] = np.add.reduceat(self.amount * rows, starts)
        else:
            sums[present] = np.add.reduceat(self._discount(curve) * rows, starts)
            plain_risk = sums[RISK_ADJUSTMENT]
            sums /= curve.factor(day)
            if not self.ra_discounted:
                sums[RISK_ADJUSTMENT] = plain_risk
        sums[PREMIUM] -= sums[CEDING_COMMISSION]  # 86(b)
        if self.ra_percent:
            sums[RISK_ADJUSTMENT] = self.ra_percent * (sums[CLAIM] + sums[EXPENSE] + sums[INVESTMENT_COMPONENT])
        return sums[:WIDTH]

    def _discount(self, curve: Curve) -> np.ndarray:
        if curve not in self._discounted:
            values = self._discounted[curve] = self.amount * curve.factors_on(self.date)
            if not self.ra_discounted:
                values[self.rows_of(RISK_ADJUSTMENT)] = self.amount[self.rows_of(RISK_ADJUSTMENT)]
        return self._discounted[curve]

    def scaled(self, by_kind: Any) -> "Flows":
        factors = np.asarray(by_kind)
        return replace(
            self,
            amount=self.amount * factors[self.kind],
            units=self.units and replace(self.units, amount=self.units.amount * factors[COVERAGE_UNITS]),
            guarantee=self.guarantee and self.guarantee * factors[GUARANTEE_VALUE],
        )

    def named(self, date: Day) -> dict[int, tuple[bool, bool]]:
        """For each kind that the estimate names: whether for incurred claims, and whether for remaining coverage."""
        found = {COVERAGE_UNITS: (False, True)} if self.units else {}
        for kind in self._segments[0].tolist():
            rows = self.rows_of(kind)
            # A zero on the valuation date itself ends the kind for remaining coverage.
            incurred = (self.incurred[rows] <= date) & (self.incurred[rows] < self.date[rows])
            found[kind] = bool(incurred.any()), not incurred.all()
        return found


def read_flows(columns: Columns, date: Day, terms: Terms) -> Flows:
    """An estimate's stored rows under a group's policies."""
    kind, paid, amount = columns["kind"], columns["date"], columns["amount"]
    bounds = np.searchsorted(kind, _EDGES).tolist()
    of = [slice(low, high) for low, high in zip(bounds, bounds[1:], strict=False)]
    incurred = incurred_dates(columns)
    units = units_of(columns, of, date, terms)
    guarantee = float(amount[of[GUARANTEE_VALUE]].sum()) if len(kind[of[GUARANTEE_VALUE]]) else None
    if terms.covers_settlement:
        incurred = np.where(incurred <= terms.recognition_date, paid, incurred)
    if (terms.ra_percent or terms.cost_of_capital) and amount[of[RISK_ADJUSTMENT]].any():
        raise Refused("its estimate has risk_adjustment rows as well as ra_percent or cost_of_capital. Keep one.")
    rows: Any = slice(0, bounds[COVERAGE_UNITS])
    if len(kind[of[CAPITAL]]):
        if not terms.cost_of_capital:
            raise Refused("its estimate has capital rows, but the group has no cost_of_capital rate. Add one.")
        starts, ends = intervals(paid[of[CAPITAL]], date)
        kind, amount = kind.copy(), amount.copy()
        kind[of[CAPITAL]] = RISK_ADJUSTMENT
        amount[of[CAPITAL]] *= terms.cost_of_capital * (ends - starts)
        rows = np.argsort(kind, kind="stable")
        rows = rows[(kind[rows] < COVERAGE_UNITS) & (kind[rows] != GUARANTEE_VALUE)]
    elif guarantee is not None:
        rows = (kind < COVERAGE_UNITS) & (kind != GUARANTEE_VALUE)
    discounted = terms.ra_interest or bool(terms.cost_of_capital)
    return Flows(kind[rows], paid[rows], incurred[rows], amount[rows], units, guarantee, terms.ra_percent, discounted)


@dataclass
class Holding:
    """A piece with its rows, and which of them still stand."""

    piece: Piece
    flows: Flows
    standing: np.ndarray

    @classmethod
    def of(cls, piece: Piece, flows: Flows, after: Day = NO_DATE) -> "Holding":
        if piece.scale:
            flows = flows.scaled(piece.scale)
        holding = cls(piece, flows, flows.date > after)
        holding._apply_cuts()
        return holding

    @property
    def units(self) -> Units | None:
        return None if any(cut[0] == COVERAGE_UNITS for cut in self.piece.cuts) else self.flows.units

    def _apply_cuts(self) -> None:
        for kind, low, high in self.piece.cuts:
            if kind != COVERAGE_UNITS:
                rows = self.flows.rows_of(kind)
                incurred = self.flows.incurred[rows]
                self.standing[rows] &= (incurred > low) & (incurred <= high)

    def cut(self, named: dict[int, tuple[bool, bool]], date: Day) -> np.ndarray:
        """Give way to a later estimate of the named kinds. Returns the rows that no longer stand."""
        cuts = {kind: (low, high) for kind, low, high in self.piece.cuts}
        for kind, (incurred, remaining) in named.items():
            low, high = cuts.get(kind, (NO_DATE, FOREVER))
            cuts[kind] = (date if incurred else low, min(high, date) if remaining else high)
        before = self.standing.copy()
        self.piece = replace(self.piece, cuts=tuple((kind, *cuts[kind]) for kind in sorted(cuts)))
        self._apply_cuts()
        return before & ~self.standing

    def remaining(self, day: Day) -> np.ndarray:
        return self.standing & (self.flows.incurred > day)

    def unpaid(self, day: Day) -> np.ndarray:
        return self.standing & (self.flows.incurred <= day) & (self.flows.date > day)

    def incurred_at_take_on(self, day: Day) -> np.ndarray:
        """A take-on at a month end is a closing balance, so that day's claims are already incurred."""
        return (self.flows.incurred < day + int(is_month_end(day))) & (self.flows.incurred < self.flows.date)

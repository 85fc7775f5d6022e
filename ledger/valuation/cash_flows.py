"""An estimate's rows as arrays, and their present values (33, 36-37).

Every row has two dates. It belongs to remaining coverage until the day on which it is incurred, and to incurred claims
from then until the day on which it is paid. The risk adjustment has rows too: the amounts that will be released.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.errors import Refused
from ledger.domain.kinds import (
    ACQUISITION,
    CAPITAL,
    CEDING_COMMISSION,
    CLAIM,
    COVERAGE_UNITS,
    ESTIMATE_KINDS,
    EXPENSE,
    GUARANTEE_VALUE,
    INVESTMENT_COMPONENT,
    PREMIUM,
    RISK_ADJUSTMENT,
    Kind,
)
from ledger.domain.records import Columns, incurred_dates
from ledger.domain.terms import Terms
from ledger.valuation.coverage_units import UnitSchedule, intervals, read_units
from ledger.valuation.curves import UNDISCOUNTED, Curve
from ledger.valuation.roll_forward import NIL, WIDTH, Vector

_FLOW_KINDS = CEDING_COMMISSION + 1  # the kinds after it only give coverage units or capital
_KIND_EDGES = np.arange(len(ESTIMATE_KINDS) + 1, dtype=np.int8)


class Liabilities(NamedTuple):
    """Which of the two an estimate speaks of, for one kind."""

    incurred_claims: bool
    remaining_coverage: bool


@dataclass(frozen=True)
class CashFlows:
    """The rows are sorted by kind. A choice of rows is an array of booleans."""

    kind: np.ndarray
    date: np.ndarray
    incurred: np.ndarray
    amount: np.ndarray
    units: UnitSchedule | None = None
    guarantee: float | None = None  # None if the estimate does not name it
    risk_percent: float = 0.0  # the risk adjustment as a share of outflows, in place of rows
    discounts_risk: bool = False
    is_held: bool = False
    _discounted: dict[Curve, np.ndarray] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def rows_by_kind(self) -> list[slice]:
        return _rows_by_kind(self.kind)

    @cached_property
    def _kinds_and_first_rows(self) -> tuple[np.ndarray, np.ndarray]:
        present = [kind for kind, rows in enumerate(self.rows_by_kind) if rows.start < rows.stop]
        first_rows = [self.rows_by_kind[kind].start for kind in present]
        return np.array(present, np.intp), np.array(first_rows, np.intp)

    def value(self, rows: np.ndarray, curve: Curve = UNDISCOUNTED, day: Day = 0) -> Vector:
        """The present value of the chosen rows on a day, by kind. Without a curve it is their sum."""
        if not np.count_nonzero(rows):
            return NIL
        if curve is UNDISCOUNTED:
            values = self._sum_by_kind(self.amount * rows)
        else:
            at_curve_date = self._sum_by_kind(self._at_curve_date(curve) * rows)
            values = at_curve_date / curve.factor(day)
            if not self.discounts_risk:
                values[RISK_ADJUSTMENT] = at_curve_date[RISK_ADJUSTMENT]
        values[PREMIUM] -= values[CEDING_COMMISSION]  # 86(b)
        if self.is_held:  # what a reinsurer pays towards acquisition does not depend on claims either
            values[PREMIUM] -= values[ACQUISITION]
            values[ACQUISITION] = 0.0
        if self.risk_percent:
            outflows = values[CLAIM] + values[EXPENSE] + values[INVESTMENT_COMPONENT]
            values[RISK_ADJUSTMENT] = self.risk_percent * outflows
        return values[:WIDTH]

    def scaled(self, factors_by_kind: Sequence[float]) -> "CashFlows":
        factors = np.asarray(factors_by_kind)
        return replace(
            self,
            amount=self.amount * factors[self.kind],
            units=self.units and self.units.scaled(factors[COVERAGE_UNITS]),
            guarantee=self.guarantee and self.guarantee * factors[GUARANTEE_VALUE],
        )

    def kinds_named(self, valuation_date: Day) -> dict[Kind, Liabilities]:
        """What the estimate replaces of earlier ones."""
        named = {}
        if self.units:
            named[COVERAGE_UNITS] = Liabilities(incurred_claims=False, remaining_coverage=True)
        kinds, _ = self._kinds_and_first_rows
        for kind in kinds.tolist():
            rows = self.rows_by_kind[kind]
            # A row that is paid as it is incurred is remaining coverage, so a nil on the valuation date ends a kind.
            is_incurred = (self.incurred[rows] <= valuation_date) & (self.incurred[rows] < self.date[rows])
            named[kind] = Liabilities(incurred_claims=bool(is_incurred.any()), remaining_coverage=not is_incurred.all())
        return named

    def _sum_by_kind(self, amounts: np.ndarray) -> np.ndarray:
        kinds, first_rows = self._kinds_and_first_rows
        sums = np.zeros(_FLOW_KINDS)
        sums[kinds] = np.add.reduceat(amounts, first_rows)
        return sums

    def _at_curve_date(self, curve: Curve) -> np.ndarray:
        if curve not in self._discounted:
            values = self.amount * curve.factors_on(self.date)
            if not self.discounts_risk:
                risk_rows = self.rows_by_kind[RISK_ADJUSTMENT]
                values[risk_rows] = self.amount[risk_rows]
            self._discounted[curve] = values
        return self._discounted[curve]


def read_cash_flows(columns: Columns, valuation_date: Day, terms: Terms) -> CashFlows:
    """An estimate's stored rows, under a group's policies."""
    kind = columns["kind"]
    amount = columns["amount"]
    rows_by_kind = _rows_by_kind(kind)
    units = read_units(columns, rows_by_kind, valuation_date, terms)
    if terms.has_formula_for_risk and amount[rows_by_kind[RISK_ADJUSTMENT]].any():
        raise Refused("its estimate has risk_adjustment rows as well as ra_percent or cost_of_capital. Keep one.")

    incurred = incurred_dates(columns)
    if terms.covers_settlement:  # the insured event is finding the final cost of claims that have happened (B5)
        incurred = np.where(incurred <= terms.recognition_date, columns["date"], incurred)

    guarantees = amount[rows_by_kind[GUARANTEE_VALUE]]
    rows: slice | np.ndarray = slice(0, rows_by_kind[COVERAGE_UNITS].start)
    if len(amount[rows_by_kind[CAPITAL]]):
        kind, amount = _with_cost_of_capital(columns, rows_by_kind[CAPITAL], valuation_date, terms)
        in_order = np.argsort(kind, kind="stable")
        rows = in_order[_is_flow(kind[in_order])]
    elif len(guarantees):
        rows = _is_flow(kind)
    return CashFlows(
        kind=kind[rows],
        date=columns["date"][rows],
        incurred=incurred[rows],
        amount=amount[rows],
        units=units,
        guarantee=float(guarantees.sum()) if len(guarantees) else None,
        risk_percent=terms.ra_percent,
        discounts_risk=terms.ra_interest or bool(terms.cost_of_capital),
        is_held=terms.is_held,
    )


def _rows_by_kind(sorted_kinds: np.ndarray) -> list[slice]:
    edges = np.searchsorted(sorted_kinds, _KIND_EDGES).tolist()
    return [slice(first, last) for first, last in pairwise(edges)]


def _is_flow(kind: np.ndarray) -> np.ndarray:
    return (kind < _FLOW_KINDS) & (kind != GUARANTEE_VALUE)


def _with_cost_of_capital(
    columns: Columns, capital_rows: slice, valuation_date: Day, terms: Terms
) -> tuple[np.ndarray, np.ndarray]:
    """The kinds and amounts, with each row of capital turned into the cost of holding it: a risk adjustment."""
    if not terms.cost_of_capital:
        raise Refused("its estimate has capital rows, but the group has no cost_of_capital rate. Add one.")
    starts, ends = intervals(columns["date"][capital_rows], valuation_date)
    kind = columns["kind"].copy()
    amount = columns["amount"].copy()
    kind[capital_rows] = RISK_ADJUSTMENT
    amount[capital_rows] *= terms.cost_of_capital * (ends - starts)
    return kind, amount

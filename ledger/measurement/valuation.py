"""Valuation: from estimates and curves to the period's roll-forward of present values."""

from dataclasses import dataclass, field, replace

import numpy as np

from ledger.domain.dates import Day, iso, to_date, year_of
from ledger.domain.errors import Refused
from ledger.domain.kinds import (
    ACQUISITION,
    CASH,
    CEDING_COMMISSION,
    CLAIM,
    COVERAGE_UNITS,
    GUARANTEE_VALUE,
    INVESTMENT_COMPONENT,
    KINDS,
    PREMIUM,
)
from ledger.measurement import units
from ledger.measurement.curves import UNDISCOUNTED, Curve
from ledger.measurement.flows import Estimate, Flows, Holding
from ledger.measurement.oci import OciBasis
from ledger.measurement.period import Actuals, Period
from ledger.measurement.rollforward import RollForward, Step, Tranche, Vector, claims, outflows, zero
from ledger.measurement.state import Piece, State

OUTSIDE_SERVICE = ("financial", "non_performance")


def lock_in(period: Period, tranches: list[Tranche]) -> tuple[tuple[Day, float], ...]:
    """Each tranche's date and weight in the locked-in curve (28, B73)."""
    terms, locked_in = period.terms, list(period.state.locked_in)
    first = terms.recognition_date if terms.locked_in_date is None else terms.locked_in_date
    for tranche in tranches:
        weight = max(tranche.nominal.item(PREMIUM), 0.0)
        if terms.is_taken_on and not locked_in:
            # Its premiums were received long ago; what it owes stands in for them.
            weight = max(weight, outflows(tranche.value))
        locked_in.append((tranche.date if locked_in else first, weight))
    return tuple(locked_in) or ((first, 0.0),)


@dataclass
class Valuation:
    """Values one period, and records in `state` what is carried on."""

    period: Period
    state: State
    roll: RollForward = field(default_factory=RollForward)
    holdings: list[Holding] = field(default_factory=list)
    expected_cash: list[Actuals] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)

    def run(self, estimates: list[Estimate], actual_units: bool) -> RollForward:
        period = self.period
        self.oci = OciBasis(period, self.state)
        self._expect_opening()
        for estimate in estimates:
            if estimate.cause == "new_business":
                self._expect_tranche(estimate)
        self.roll.interest -= self.roll.brought_in()
        self.state.locked_in = lock_in(period, self.roll.tranches)
        self.locked_in = period.opening_curve
        if period.terms.model == "GMM":
            self.locked_in = period.locked_in_curve(self.state.locked_in)
        self.oci.open(self.holdings, self.roll)
        self._units_provided()
        for estimate in estimates:
            if estimate.cause != "new_business":
                self._replace(estimate)
        if period.outlook and period.outlook.shock and period.start <= period.outlook.shock[0] <= period.end:
            self._shock(*period.outlook.shock)
        self._units_remaining(actual_units)
        self._close()
        self.roll.accumulated_oci = self.oci.close(self.holdings, self.roll)
        return self.roll

    def _at_close(self, flows: Flows, rows: np.ndarray, curve: Curve | None = None) -> Vector:
        return flows.value(rows, curve or self.period.opening_curve, self.period.end)

    def _when_due(self, flows: Flows, rows: np.ndarray) -> Vector:
        """Each row at the earlier of its date and the close."""
        later = flows.date > self.period.end
        return flows.value(rows & ~later) + self._at_close(flows, rows & later)

    def _expect(self, holding: Holding, incurred: np.ndarray, day: Day) -> tuple[Vector, Vector]:
        """Roll a holding through the period as expected (B124). Returns its LRC and LIC at `day`."""
        period, roll, flows = self.period, self.roll, holding.flows
        covered, later = holding.standing & ~incurred, flows.incurred > period.end
        opening = flows.value(covered, period.opening_curve, day)
        expected = self._when_due(flows, covered & ~later)
        roll.expected += expected
        roll.interest += expected + self._at_close(flows, covered & later)
        opening[GUARANTEE_VALUE] = holding.piece.guarantee
        roll.interest[GUARANTEE_VALUE] += holding.piece.guarantee
        opening_claims = flows.value(incurred, period.opening_curve, day)
        if np.count_nonzero(opening_claims):
            roll.claims_interest += self._when_due(flows, incurred) - opening_claims
            roll.claims_new -= self._when_due(flows, incurred & (flows.incurred >= period.current_from))
        if period.as_expected:
            due = holding.standing & (flows.date <= period.end) & np.isin(flows.kind, CASH)
            self.expected_cash.append(Actuals(flows.kind, flows.date, flows.incurred, flows.amount).where(due))
        self.holdings.append(holding)
        return opening, opening_claims

    def _expect_opening(self) -> None:
        for holding in self.period.holdings():
            remaining, incurred = self._expect(holding, holding.unpaid(self.period.opened), self.period.opened)
            self.roll.opening += remaining
            self.roll.claims_opening += incurred
        self._carried = len(self.holdings)

    def _hold(self, estimate: Estimate) -> Holding:
        flows = self.period.flows(estimate.digest, estimate.date, estimate.origin)
        guarantee = float(flows.guarantee or 0)
        piece = Piece(estimate.digest, estimate.date, estimate.position, estimate.origin, guarantee=guarantee)
        outlook = self.period.outlook
        if outlook and outlook.shock and outlook.shock[0] < self.period.start and estimate.position:
            piece = replace(piece, scale=outlook.shock[1])
        return Holding.of(piece, flows)

    def _expect_tranche(self, estimate: Estimate) -> None:
        period, roll, day = self.period, self.roll, estimate.date
        holding = self._hold(estimate)
        flows, incurred = holding.flows, np.zeros(len(holding.standing), bool)
        if period.taking_on and day == period.terms.recognition_date:
            incurred = holding.incurred_at_take_on(day)
        on_opening_curve, claims_taken_on = self._expect(holding, incurred, day)
        value = on_opening_curve
        if period.curve(day) is not period.opening_curve:
            value = flows.value(~incurred, period.curve(day), day)
            value[GUARANTEE_VALUE] = holding.piece.guarantee
        if not roll.tranches or roll.tranches[-1].date != day:
            roll.tranches.append(Tranche(day))
        tranche = roll.tranches[-1]
        tranche.value += value
        tranche.rebased += on_opening_curve - value
        tranche.nominal += flows.value(~incurred)
        tranche.inputs += (estimate.digest,)
        roll.claims_taken_on += claims_taken_on
        self.oci.add_tranche(holding)

    def _replace(self, estimate: Estimate) -> None:
        """Apply one step: it replaces the kinds that it names, and never a later tranche."""
        new = self._hold(estimate)
        named = new.flows.named(estimate.date)
        step = Step(estimate.date, estimate.cause, estimate.step, inputs=(estimate.digest,))
        for holding in self.holdings:
            if holding.piece.date <= estimate.date and holding.piece.origin == estimate.origin:
                self._move(step, holding.flows, holding.cut(named, estimate.date), -1)
                if new.flows.guarantee is not None:
                    step.effect[GUARANTEE_VALUE] -= holding.piece.guarantee
                    holding.piece = replace(holding.piece, guarantee=0.0)
        self._move(step, new.flows, new.standing, 1)
        step.effect[GUARANTEE_VALUE] += new.piece.guarantee
        self.holdings.append(new)
        if self.period.terms.model == "PAA":
            self._name_totals(step, {PREMIUM if kind == CEDING_COMMISSION else kind for kind in named})
        self.roll.steps.append(step)

    def _name_totals(self, step: Step, named: set[int]) -> None:
        earlier = [holding for holding in self.holdings if holding.piece.date <= step.date]
        ahead = sum((h.flows.value(h.remaining(step.date)) for h in earlier), zero())
        step.nominal = {kind: ahead.item(kind) for kind in (PREMIUM, ACQUISITION) if kind in named}

    def _move(self, step: Step, flows: Flows, rows: np.ndarray, sign: int) -> None:
        """Add rows to a step, or take them out. Only what lies beyond the close counts."""
        period = self.period
        remaining = rows & (flows.incurred > period.end)
        unpaid = rows & ~remaining & (flows.date > period.end)
        effect = self._at_close(flows, remaining)
        step.effect += sign * effect
        if step.cause == "non_financial":
            same = self.locked_in is period.opening_curve
            step.locked_in += sign * (effect if same else self._at_close(flows, remaining, self.locked_in))
        step.incurred += sign * self._at_close(flows, unpaid)
        if step.cause in OUTSIDE_SERVICE:
            self.roll.claims_new -= sign * self._at_close(flows, unpaid & (flows.incurred >= period.current_from))
        if step.cause != "financial":
            self.oci.move(flows, remaining | unpaid, sign)

    def _shock(self, day: Day, scale: tuple[float, ...]) -> None:
        step = Step(day, "non_financial", "what-if")
        for holding in self.holdings:
            self._move(step, holding.flows, holding.standing, -1)
            holding.piece, holding.flows = replace(holding.piece, scale=scale), holding.flows.scaled(scale)
            self._move(step, holding.flows, holding.standing, 1)
        if self.period.terms.model == "PAA" and scale[PREMIUM] != 1:
            self._name_totals(step, {PREMIUM})
        self.roll.steps.append(step)

    def _units_provided(self) -> None:
        period, terms = self.period, self.period.terms
        provided = 0.0
        if terms.units == "outflows":
            for holding in self.holdings:
                rows = holding.flows.incurred >= period.start
                provided += _benefits(holding.flows.value(holding.standing & rows & ~holding.remaining(period.end)))
        elif self.state.has_units or any(holding.units for holding in self.holdings):
            for index, holding in enumerate(self.holdings):
                if given := holding.units:
                    before = given.remaining(period.opened) if index < self._carried else float(given.amount.sum())
                    provided += before - given.remaining(period.end)
                elif index >= self._carried and terms.model != "PAA":
                    self.warnings.append(("units", "new business brings no coverage units, though the group has them"))
        else:
            left = [units.time_left(terms, period.market, day) for day in (period.start - 1, period.end)]
            provided = left[0] - left[1]
        self._by_time = terms.units != "outflows" and not self.state.has_units
        self._by_time &= not any(holding.units for holding in self.holdings[: 1 if self._carried else None])
        self.roll.units_provided = provided

    def _units_remaining(self, actual_units: bool) -> None:
        period, terms, roll = self.period, self.period.terms, self.roll
        curve = UNDISCOUNTED
        if terms.discount_units:
            curve = period.current_curve if terms.model == "VFA" else period.locked_in_curve(self.state.locked_in)
        self.state.has_units |= any(holding.units for holding in self.holdings)
        if terms.units == "outflows":
            values = (self._at_close(h.flows, h.remaining(period.end), curve) for h in self.holdings)
            roll.units_remaining = sum(map(_benefits, values))
        elif self.state.has_units:
            roll.units_remaining = sum(h.units.remaining(period.end, curve) for h in self.holdings if h.units)
            if self._by_time and not actual_units and roll.units_remaining and period.end >= terms.first_day_of_cover:
                raise Refused(
                    "it has earned by time so far, and its new estimate gives coverage units, which cannot be added "
                    "to time. Give the units provided in this period as an actual of kind coverage_units."
                )
        else:
            if terms.units not in ("given", "time"):
                raise Refused(f"its units are {terms.units!r}, but no estimate has the rows that this basis needs.")
            roll.units_remaining = units.discounted_time_left(terms, period.market, period.end, curve)
            if actual_units and roll.units_remaining:
                raise Refused("it has actual coverage units, but no estimate of those that remain. Add one.")

    def _close(self) -> None:
        """Value afresh what stands at the close, on the opening and the current curve."""
        period, roll, end = self.period, self.roll, self.period.end
        new_curve = period.current_curve is not period.opening_curve
        flows_remain, live = False, []
        for holding in self.holdings:
            flows, remaining, unpaid = holding.flows, holding.remaining(end), holding.unpaid(end)
            closing = self._at_close(flows, remaining, period.current_curve)
            roll.closing += closing
            roll.to_come += flows.value(remaining)
            if new_curve:
                roll.curve += closing - self._at_close(flows, remaining)
            if np.count_nonzero(unpaid):
                closing_claims = self._at_close(flows, unpaid, period.current_curve)
                roll.claims_closing += closing_claims
                roll.claims_new += self._at_close(flows, unpaid & (flows.incurred >= period.current_from))
                roll.claims_curve += closing_claims - self._at_close(flows, unpaid)
            has_flows = bool(closing.any() or flows.amount[remaining].any())
            flows_remain |= has_flows
            has_units = bool(holding.units and holding.units.remaining(end))
            live.append(has_flows or has_units or bool(flows.amount[unpaid].any()))
        self._run_off_guarantee(flows_remain)
        self.holdings = [h for h, alive in zip(self.holdings, live, strict=True) if alive or h.piece.guarantee]
        self.state.pieces = tuple(holding.piece for holding in self.holdings)

    def _run_off_guarantee(self, flows_remain: bool) -> None:
        roll, outlook = self.roll, self.period.outlook
        kept = float(flows_remain)
        if kept and outlook and outlook.forecast and self.period.terms.model == "VFA":
            kept = 1 - units.release_ratio(roll.units_provided, roll.units_remaining)
        for holding in self.holdings:
            if guarantee := holding.piece.guarantee:
                given = flows_remain and holding.piece.date == self.period.end
                holding.piece = replace(holding.piece, guarantee=guarantee * (1.0 if given else kept))
                roll.curve[GUARANTEE_VALUE] += holding.piece.guarantee - guarantee
                roll.closing[GUARANTEE_VALUE] += holding.piece.guarantee

    def outstanding_by_year(self) -> dict[int, float]:
        """Undiscounted incurred claims by accident year (130)."""
        found: dict[int, float] = {}
        for holding in self.holdings if self.roll.claims_closing[CLAIM] else ():
            rows = holding.unpaid(self.period.end) & (holding.flows.kind == CLAIM)
            for year, amount in by_year(holding.flows.incurred[rows], holding.flows.amount[rows]).items():
                found[year] = found.get(year, 0.0) + amount
        return found

    def carried_over(self) -> str:
        """Which kinds still rest on an estimate from before the close, and its date."""
        end, carried = self.period.end, set()
        old = [holding for holding in self.holdings if holding.piece.date < end]
        for holding in old:
            values = holding.flows.value(holding.standing & (holding.flows.date > end))
            carried |= set(np.flatnonzero(values).tolist()) | ({GUARANTEE_VALUE} if holding.piece.guarantee else set())
            if holding.units and holding.units.date.max() > end:
                carried.add(COVERAGE_UNITS)
        if not carried:
            return ""
        kinds = ", ".join(KINDS[kind] for kind in sorted(carried))
        return f"carried over from the estimate of {iso(min(holding.piece.date for holding in old))}: {kinds}"


def _benefits(vector: Vector) -> float:
    return claims(vector) + vector.item(INVESTMENT_COMPONENT)


def by_year(days: np.ndarray, amounts: np.ndarray) -> dict[int, float]:
    if not len(days):
        return {}
    if (first := to_date(days.min()).year) == to_date(days.max()).year:
        return {first: total} if (total := float(amounts.sum())) else {}
    year = year_of(days)
    return {first + index: total for index, total in enumerate(np.bincount(year - first, amounts).tolist()) if total}

"""The OCI option (88-90): accumulated OCI is the present value at current rates less that on a systematic basis.

Every basis is a curve and a constant spread. At locked-in rates (B131) the spread is nil. For the effective yield and
for projected crediting (B132) it is solved afresh at each close, so that financial changes leave the carried amount
where it was. The spread applies to outflows, whose value always has one solution; premiums and acquisition costs
stay at the locked-in curve.
"""

import math
from collections.abc import Callable

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.errors import Refused
from ledger.measurement.curves import UNDISCOUNTED, Curve
from ledger.measurement.flows import Flows, Holding
from ledger.measurement.period import Period
from ledger.measurement.rollforward import RollForward, Vector, net, outflows, risk, zero
from ledger.measurement.state import State


def _total(vector: Vector) -> float:
    return net(vector) + risk(vector)


def _value(holdings: list[Holding], after: Day, curve: Curve, day: Day) -> Vector:
    return sum((h.flows.value(h.standing & (h.flows.date > after), curve, day) for h in holdings), zero())


def _solve(value: Callable[[float], float], target: float, start: float) -> float:
    """The spread at which outflows have the target value, by the secant method on their logarithm."""
    low, high = start, start + 0.001
    if value(low) == value(high):
        return start  # nothing is left to discount
    for _ in range(60):
        at_low, at_high = value(low), value(high)
        if abs(at_high - target) <= 1e-12 * abs(target):
            return high
        if min(at_low, at_high, target) <= 0 or at_low == at_high:
            break
        step = math.log(target / at_high) * (high - low) / math.log(at_high / at_low)
        low, high = high, min(max(high + step, -0.6), 0.6)
    raise Refused("no constant rate gives the carried amount that its OCI basis needs (B132). Check its estimates.")


class OciBasis:
    def __init__(self, period: Period, state: State) -> None:
        self.period, self.state = period, state
        self.basis = period.terms.oci_basis
        self.resets = self.basis in ("effective_yield", "projected_crediting")
        self.carried = 0.0  # outflows at the close, on the basis that stood before any financial change
        self._tranches: list[Holding] = []

    def _base(self, day: Day) -> Curve:
        if self.basis == "projected_crediting":
            return self.period.market.curve(self.period.terms.crediting_curve, day)
        return UNDISCOUNTED if self.resets else self._locked_in()

    def _locked_in(self) -> Curve:
        return self.period.locked_in_curve(self.state.locked_in)

    def _spread_for(self, holdings: list[Holding], after: Day, day: Day, target: float) -> float:
        base = self._base(day)
        return _solve(lambda x: outflows(_value(holdings, after, base.plus(x), day)), target, self.state.oci_spread)

    def add_tranche(self, holding: Holding) -> None:
        self._tranches.append(holding)

    def open(self, holdings: list[Holding], roll: RollForward) -> None:
        period, state = self.period, self.state
        if self.basis in ("no", "book_yield"):
            return
        if period.terms.model == "PAA":
            if period.taking_on:
                first = [holding for holding in holdings if holding.piece.date == period.opened]
                at_claim_dates = self._at_claim_dates(first, period.opened, Holding.incurred_at_take_on)
                roll.opening_oci = _total(roll.claims_taken_on) - at_claim_dates
            return
        opening = [holding for holding in holdings if not any(holding is new for new in self._tranches)]
        new = self._tranches
        if period.taking_on:
            opening = [holding for holding in new if holding.piece.date == period.opened]
            new = [holding for holding in new if holding.piece.date != period.opened]
            self._take_on(opening, roll)
        if not self.resets:
            return
        end = period.end
        self.carried = outflows(_value(opening, end, self._base(period.opened).plus(state.oci_spread), end))
        for holding in new:
            day = holding.piece.date
            spread = self._spread_for([holding], day, day, outflows(_value([holding], day, period.curve(day), day)))
            self.carried += outflows(_value([holding], end, self._base(day).plus(spread), end))
        if new:
            state.oci_spread = self._spread_for(holdings, end, end, self.carried)

    def _take_on(self, holdings: list[Holding], roll: RollForward) -> None:
        """Accumulated OCI is given, or follows from the locked-in curve; a spread carries any difference."""
        period, day = self.period, self.period.opened
        original = period.locked_in_curve(self.state.locked_in[:1])  # later tranches do not move a take-on
        current, locked_in = (_value(holdings, day, curve, day) for curve in (period.opening_curve, original))
        implied = _total(current) - _total(locked_in)
        given = period.terms.opening_oci
        roll.opening_oci = implied if given is None else -given * period.terms.sign
        if self.resets or given is not None:
            target = outflows(locked_in) + implied - roll.opening_oci
            self.state.oci_spread = self._spread_for(holdings, day, day, target)

    def move(self, flows: Flows, rows: np.ndarray, sign: int) -> None:
        """A change that is not financial moves the carried amount by its value on the standing basis."""
        if self.resets:
            base = self._base(self.period.end if self._tranches else self.period.opened)
            self.carried += sign * outflows(flows.value(rows, base.plus(self.state.oci_spread), self.period.end))

    def close(self, holdings: list[Holding], roll: RollForward) -> float:
        period, end = self.period, self.period.end
        if self.basis in ("no", "book_yield"):
            return 0.0
        if period.terms.model == "PAA":
            return _total(roll.claims_closing) - self._at_claim_dates(holdings, end, Holding.unpaid)
        if self.resets:
            self.state.oci_spread = self._spread_for(holdings, end, end, self.carried)
        locked_in = _value(holdings, end, self._locked_in(), end)
        systematic = _total(locked_in)
        if self.resets or self.state.oci_spread:
            spread = _value(holdings, end, self._base(end).plus(self.state.oci_spread), end)
            systematic += outflows(spread) - outflows(locked_in)
        return _total(roll.closing + roll.claims_closing) - systematic

    def _at_claim_dates(self, holdings: list[Holding], day: Day, rows_of: Callable[..., np.ndarray]) -> float:
        """Incurred claims, each at the curve that was current when it was incurred (B72(e)(iii))."""
        period, total = self.period, 0.0
        dates = period.market.curve_dates(period.terms.curve)
        for holding in holdings:
            flows = holding.flows
            unpaid = rows_of(holding, day)
            which = np.searchsorted(dates, flows.incurred, "right")
            for index in np.unique(which[unpaid]).tolist():
                rows = unpaid & (which == index)
                # Claims taken on from before the book's first curve take that curve.
                curve = period.curve(dates[max(index - 1, 0)] if dates else day)
                total += _total(flows.value(rows, curve, day))
        return total

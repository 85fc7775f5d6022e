"""Accumulated OCI under 88(b): the present value at current rates, less that on a systematic basis (B130(b)).

Every basis is a curve and a constant spread over it. At locked-in rates (B131) the spread is nil. For the effective
yield and for projected crediting (B132) it is solved afresh at each close, so that financial changes leave the
amortised cost where it was. The spread applies to outflows, whose value always has one solution, while premiums and
acquisition cash flows stay at the locked-in curve. Under the premium allocation approach, each claim has the curve of
the day on which it was incurred (B133).
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.errors import Refused
from ledger.domain.estimates import Cause, LockedInTranche
from ledger.domain.policies import OciBasis
from ledger.domain.terms import Model, Terms
from ledger.valuation.analysis_of_change import ChangedRows
from ledger.valuation.curves import UNDISCOUNTED, Curve
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import RollForward, Vector, net, outflows, risk, total

_FIRST_STEP = 0.001  # the secant method needs two starting points, and spreads move by tenths of a percent
_MOST_STEPS = 60  # it converges in a handful, or not at all
_RELATIVE_PRECISION = 1e-12  # far below a minor unit, and within reach of floating point
_WIDEST_SPREAD = 0.6  # beyond any real yield, and the factors do not overflow in a thousand years


class OpeningBasis(NamedTuple):
    """The basis once new business has joined, and before any estimate has changed."""

    spread: float
    taken_on: float = 0.0  # the accumulated OCI of a group that is taken on
    amortised_cost: float = 0.0  # of the outflows at the close, on that basis
    has_new_business: bool = False


class AccumulatedOci(NamedTuple):
    amount: float  # as part of the liability: a loss is positive
    spread: float


def has_systematic_basis(terms: Terms) -> bool:
    """The book yield (89(b)) needs no valuation, since it follows from the actuals."""
    return terms.oci_basis not in (OciBasis.NONE, OciBasis.BOOK_YIELD)


class SystematicBasis(NamedTuple):
    inputs: PeriodInputs
    locked_in: Sequence[LockedInTranche]

    def opening(
        self, carried: Sequence[EstimateInForce], new: Sequence[EstimateInForce], roll: RollForward
    ) -> OpeningBasis:
        inputs = self.inputs
        basis = OpeningBasis(inputs.state.valuation.oci_spread, has_new_business=bool(new))
        if inputs.is_taking_on:
            carried = [estimate for estimate in new if estimate.carried.date == inputs.opened]
            new = [estimate for estimate in new if estimate.carried.date != inputs.opened]
            basis = self._at_take_on(basis, carried, roll)
        if inputs.terms.model is Model.PAA or not self._is_reset:
            return basis

        close = inputs.end
        amortised_cost = outflows(_value(carried, self._curve(inputs.opened).plus(basis.spread), close))
        for estimate in new:
            amortised_cost += self._amortised_cost_of_new(estimate, basis.spread)
        spread = basis.spread
        if new:
            spread = self._spread_for([*carried, *new], close, amortised_cost, basis.spread)
        return basis._replace(spread=spread, amortised_cost=amortised_cost)

    def closing(
        self,
        opening: OpeningBasis,
        changes: Sequence[ChangedRows],
        in_force: Sequence[EstimateInForce],
        roll: RollForward,
    ) -> AccumulatedOci:
        close = self.inputs.end
        if self.inputs.terms.model is Model.PAA:
            at_claim_dates = self._at_claim_dates([(estimate, estimate.unpaid(close)) for estimate in in_force], close)
            return AccumulatedOci(_fulfilment(roll.claims_closing) - at_claim_dates, opening.spread)

        spread = opening.spread
        if self._is_reset:
            spread = self._spread_for(in_force, close, self._amortised_cost_after(opening, changes), spread)
        at_locked_in = _value(in_force, self.inputs.locked_in_curve(self.locked_in), close)
        systematic = _fulfilment(at_locked_in)
        if self._is_reset or spread:
            with_spread = _value(in_force, self._curve(close).plus(spread), close)
            systematic += outflows(with_spread) - outflows(at_locked_in)
        return AccumulatedOci(_fulfilment(roll.closing + roll.claims_closing) - systematic, spread)

    @property
    def _is_reset(self) -> bool:
        """Whether the spread is solved afresh at each close (B132(a))."""
        return self.inputs.terms.oci_basis in (OciBasis.EFFECTIVE_YIELD, OciBasis.PROJECTED_CREDITING)

    def _curve(self, day: Day) -> Curve:
        """The curve that the spread is added to."""
        match self.inputs.terms.oci_basis:
            case OciBasis.PROJECTED_CREDITING:
                return self.inputs.market.curve(self.inputs.terms.crediting_curve, day)
            case OciBasis.EFFECTIVE_YIELD:
                return UNDISCOUNTED
            case _:
                return self.inputs.locked_in_curve(self.locked_in)

    def _spread_for(self, estimates: Sequence[EstimateInForce], day: Day, target: float, guess: float) -> float:
        curve = self._curve(day)
        return solve_spread(lambda spread: outflows(_value(estimates, curve.plus(spread), day)), target, guess)

    def _at_take_on(self, basis: OpeningBasis, taken_on: Sequence[EstimateInForce], roll: RollForward) -> OpeningBasis:
        """Accumulated OCI is given, or follows from the locked-in curve. A spread carries any difference."""
        inputs = self.inputs
        day = inputs.opened
        if inputs.terms.model is Model.PAA:
            claims = [(estimate, estimate.incurred_at_take_on(day)) for estimate in taken_on]
            return basis._replace(taken_on=_fulfilment(roll.claims_taken_on) - self._at_claim_dates(claims, day))

        original_curve = inputs.locked_in_curve(self.locked_in[:1])  # later tranches do not move a take-on
        at_locked_in = _value(taken_on, original_curve, day)
        implied = _fulfilment(_value(taken_on, inputs.opening_curve, day)) - _fulfilment(at_locked_in)
        given = inputs.terms.opening_oci  # as part of equity
        amount = implied if given is None else -given * inputs.terms.sign
        spread = basis.spread
        if self._is_reset or given is not None:
            spread = self._spread_for(taken_on, day, outflows(at_locked_in) + implied - amount, spread)
        return basis._replace(spread=spread, taken_on=amount)

    def _amortised_cost_of_new(self, estimate: EstimateInForce, guess: float) -> float:
        """New business starts from its current value, so it brings no OCI with it."""
        day = estimate.carried.date
        current_value = outflows(_value([estimate], self.inputs.curve(day), day))
        spread = self._spread_for([estimate], day, current_value, guess)
        return outflows(_value([estimate], self._curve(day).plus(spread), self.inputs.end))

    def _amortised_cost_after(self, opening: OpeningBasis, changes: Sequence[ChangedRows]) -> float:
        """A change that is not financial moves the amortised cost, by its value on the basis that stood."""
        close = self.inputs.end
        basis_date = close if opening.has_new_business else self.inputs.opened
        amortised_cost = opening.amortised_cost
        for change in changes:
            if change.cause is not Cause.FINANCIAL:
                curve = self._curve(basis_date).plus(opening.spread)
                amortised_cost += outflows(change.effect(change.remaining | change.unpaid, curve, close))
        return amortised_cost

    def _at_claim_dates(self, claims: Sequence[tuple[EstimateInForce, np.ndarray]], day: Day) -> float:
        """The chosen rows, each at the curve that was current when it was incurred (B72(e)(iii))."""
        inputs = self.inputs
        curve_dates = inputs.market.curve_dates(inputs.terms.curve)
        value = 0.0
        for estimate, rows in claims:
            curves_by_then = np.searchsorted(curve_dates, estimate.flows.incurred, "right")
            for count in np.unique(curves_by_then[rows]).tolist():
                # Claims that were taken on from before the book's first curve take that curve.
                curve_date = curve_dates[max(count - 1, 0)] if curve_dates else day
                of_curve = rows & (curves_by_then == count)
                value += _fulfilment(estimate.flows.value(of_curve, inputs.curve(curve_date), day))
        return value


def solve_spread(value_at: Callable[[float], float], target: float, guess: float) -> float:
    """The spread at which outflows have the target value, by the secant method on their logarithm."""
    previous = guess
    spread = guess + _FIRST_STEP
    if value_at(previous) == value_at(spread):
        return guess  # nothing is left to discount
    for _ in range(_MOST_STEPS):
        previous_value = value_at(previous)
        value = value_at(spread)
        if abs(value - target) <= _RELATIVE_PRECISION * abs(target):
            return spread
        if min(previous_value, value, target) <= 0 or previous_value == value:
            break
        step = math.log(target / value) * (spread - previous) / math.log(value / previous_value)
        previous = spread
        spread = min(max(spread + step, -_WIDEST_SPREAD), _WIDEST_SPREAD)
    raise Refused("no constant rate gives the carried amount that its OCI basis needs (B132). Check its estimates.")


def _fulfilment(vector: Vector) -> float:
    """The fulfilment cash flows, without the value of guarantees: that is the same on every basis."""
    return net(vector) + risk(vector)


def _value(estimates: Sequence[EstimateInForce], curve: Curve, day: Day) -> Vector:
    """All that is paid after a day, whether or not it has been incurred."""
    return total(
        estimate.flows.value(estimate.applies & (estimate.flows.date > day), curve, day) for estimate in estimates
    )

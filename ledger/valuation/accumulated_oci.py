"""Accumulated OCI under 88(b): the present value at current rates, less that on a systematic basis (B130(b)).

Every basis is a curve and a constant spread over it. At locked-in rates (B131) the spread is nil. For the effective
yield and for projected crediting (B132) it is solved afresh at each close, so that financial changes leave the
amortised cost where it was. The spread applies to outflows, whose value always has one solution, while premiums and
acquisition cash flows stay at the locked-in curve. Under the premium allocation approach, each claim has the curve of
the day on which it was incurred (B133).

The value of guarantees has no rows to value on a basis. A financial change in it goes to OCI all the same, and comes
back over the periods that remain (B130). Where the spread is solved afresh, the change is taken off the amortised cost
of the outflows, so the new rate brings it back. At locked-in rates, the coverage units do.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.estimates import Cause, LockedInTranche
from ledger.domain.kinds import GUARANTEE_VALUE, INCURRABLE, by_kind
from ledger.domain.policies import FeePart, OciBasis
from ledger.domain.terms import Model, Terms
from ledger.valuation.analysis_of_change import ChangedRows
from ledger.valuation.claim_dates import value_at_claim_dates
from ledger.valuation.curves import UNDISCOUNTED, Curve
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import (
    WIDTH,
    RollForward,
    Vector,
    net,
    non_varying,
    outflows,
    risk,
    total,
    with_guarantee,
)
from ledger.valuation.spread import solve_spread

_WIDEST_SPREAD_FOR_GUARANTEES = 0.3  # which leaves room for the later changes in the cash flows themselves


class OpeningBasis(NamedTuple):
    """The basis once new business has joined, and before any estimate has changed."""

    spread: float
    taken_on: float = 0.0  # the accumulated OCI of a group that is taken on
    amortised_cost: float = 0.0  # of the outflows at the close, on that basis
    has_new_business: bool = False


class AccumulatedOci(NamedTuple):
    amount: float  # as part of the liability: a loss is positive
    spread: float
    of_guarantees: float = 0.0  # the part of the amount that the coverage units will release


def has_systematic_basis(terms: Terms) -> bool:
    """The book yield (89(b)) needs no valuation, since it follows from the actuals."""
    return terms.oci_basis not in (OciBasis.NONE, OciBasis.BOOK_YIELD)


def hedged_part(difference: Vector, roll: RollForward, terms: Terms) -> float:
    """Of a difference between two bases on remaining coverage, what is hedged and so may not go to OCI (B117A)."""
    guarantees = difference.item(GUARANTEE_VALUE) * terms.hedged_share(FeePart.GUARANTEE)
    other_flows = non_varying(difference, roll.has_investment_components) * terms.hedged_share(FeePart.NON_VARYING)
    return guarantees + other_flows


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
            at_claim_dates = total(
                value_at_claim_dates(self.inputs, estimate.flows, estimate.unpaid(close), close)
                for estimate in in_force
            )
            return AccumulatedOci(_fulfilment(roll.claims_closing - at_claim_dates), opening.spread)

        spread = opening.spread
        if self._is_reset:
            amortised_cost = self._amortised_cost_after(opening, changes)
            spread = self._spread_for(in_force, close, self._less_guarantees(amortised_cost, in_force, roll), spread)
        unpaid = [(estimate, _paid_after(estimate, close)) for estimate in in_force]
        amount = _fulfilment(roll.closing + roll.claims_closing - self._on_basis(unpaid, spread))
        terms = self.inputs.terms
        if terms.hedged_share(FeePart.NON_VARYING):  # only a VFA group on a basis of B132
            remaining = self._on_basis([(estimate, estimate.remaining(close)) for estimate in in_force], spread)
            guarantees = roll.closing.item(GUARANTEE_VALUE)
            amount -= hedged_part(roll.closing - with_guarantee(remaining, guarantees), roll, terms)
        of_guarantees = 0.0 if self._is_reset else self._guarantees_not_yet_allocated(roll)
        return AccumulatedOci(amount + of_guarantees, spread, of_guarantees)

    def _guarantees_not_yet_allocated(self, roll: RollForward) -> float:
        if roll.units.ratio == 1 or not roll.closing.any():
            return 0.0
        return self.inputs.state.valuation.guarantees_in_oci * (1 - roll.units.ratio) + _change_in_guarantees(roll)

    def _on_basis(self, chosen: Sequence[tuple[EstimateInForce, np.ndarray]], spread: float) -> Vector:
        """Some rows at the close: outflows with the spread, and the others at the locked-in curve."""
        close = self.inputs.end
        curve = self.inputs.locked_in_curve(self.locked_in)
        at_locked_in = total(estimate.flows.value(rows, curve, close) for estimate, rows in chosen)
        if not self._is_reset and not spread:
            return at_locked_in
        curve = self._curve(close).plus(spread)
        with_spread = total(estimate.flows.value(rows, curve, close) for estimate, rows in chosen)
        return np.where(by_kind(*INCURRABLE)[:WIDTH], with_spread, at_locked_in)

    def _less_guarantees(self, amortised_cost: float, in_force: Sequence[EstimateInForce], roll: RollForward) -> float:
        """The amortised cost that leaves a financial change in guarantees to be allocated like any other (B132(a))."""
        change = _change_in_guarantees(roll)
        if not change or self.inputs.terms.model is Model.VFA:  # there it adjusts the CSM, or is hedged (B117A)
            return amortised_cost
        # Late in a group's life the outflows may be too few to carry it, and the rest stays in profit or loss.
        close = self.inputs.end
        lowest = outflows(_value(in_force, self._curve(close).plus(_WIDEST_SPREAD_FOR_GUARANTEES), close))
        highest = outflows(_value(in_force, self._curve(close).plus(-_WIDEST_SPREAD_FOR_GUARANTEES), close))
        return min(max(amortised_cost - change, min(lowest, amortised_cost)), max(highest, amortised_cost))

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
            at_claim_dates = total(
                value_at_claim_dates(inputs, estimate.flows, estimate.incurred_at_take_on(day), day)
                for estimate in taken_on
            )
            return basis._replace(taken_on=_fulfilment(roll.claims_taken_on - at_claim_dates))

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


def _change_in_guarantees(roll: RollForward) -> float:
    return sum(step.effect.item(GUARANTEE_VALUE) for step in roll.steps if step.cause is Cause.FINANCIAL)


def _fulfilment(vector: Vector) -> float:
    """The fulfilment cash flows, without the value of guarantees: that is the same on every basis."""
    return net(vector) + risk(vector)


def _value(estimates: Sequence[EstimateInForce], curve: Curve, day: Day) -> Vector:
    """All that is paid after a day, whether or not it has been incurred."""
    return total(estimate.flows.value(_paid_after(estimate, day), curve, day) for estimate in estimates)


def _paid_after(estimate: EstimateInForce, day: Day) -> np.ndarray:
    return estimate.applies & (estimate.flows.date > day)

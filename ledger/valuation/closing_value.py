"""The closing value: what is in force at the close, valued afresh at the current curve (40).

It is never the sum of the other lines of the roll-forward, so the accounting can check those against it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.kinds import CLAIM
from ledger.domain.terms import Model
from ledger.valuation.actuals import by_accident_year
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import NIL, CoverageUnits, RollForward, Vector, total, with_guarantee


class AtClose(NamedTuple):
    """One estimate at the close."""

    remaining: Vector
    undiscounted: Vector
    curve: Vector  # what the move to the current curve did to it
    has_remaining_flows: bool
    claims: Vector = NIL
    claims_curve: Vector = NIL
    current_claims: Vector = NIL  # those incurred in the period, at the opening curve
    has_unpaid_claims: bool = False


class Closing(NamedTuple):
    roll: RollForward
    in_force: Sequence[EstimateInForce]  # those that have anything left to carry on


def close(
    roll: RollForward,
    inputs: PeriodInputs,
    in_force: Sequence[EstimateInForce],
    current_from: Day,
    not_current_service: Vector,
) -> Closing:
    """Complete a roll-forward.

    `not_current_service` is the part of the period's own unpaid claims that it opened with, or that finance explains.
    """
    values = [value_at_close(inputs, estimate, current_from) for estimate in in_force]
    cover_remains = any(value.has_remaining_flows for value in values)
    carried_on = []
    guarantees = 0.0
    guarantee_change = 0.0
    for estimate, value in zip(in_force, values, strict=True):
        if before := estimate.carried.guarantee:
            guarantee = before * _share_of_guarantee_kept(inputs, estimate, roll.units, cover_remains)
            guarantees += guarantee
            guarantee_change += guarantee - before
            estimate = estimate.with_guarantee(guarantee)
        if _has_anything_left(estimate, value, inputs.end) or _tests_remaining_coverage(inputs, estimate):
            carried_on.append(estimate)
    roll = roll._replace(
        curve=with_guarantee(total(value.curve for value in values), guarantee_change),
        closing=with_guarantee(total(value.remaining for value in values), guarantees),
        to_come=total(value.undiscounted for value in values),
        claims_new=sum((value.current_claims for value in values), -not_current_service),
        claims_curve=total(value.claims_curve for value in values),
        claims_closing=total(value.claims for value in values),
    )
    return Closing(roll, carried_on)


def value_at_close(inputs: PeriodInputs, estimate: EstimateInForce, current_from: Day) -> AtClose:
    flows = estimate.flows
    day = inputs.end
    remaining_rows = estimate.remaining(day)
    remaining = flows.value(remaining_rows, inputs.current_curve, day)
    curve_change = NIL
    if inputs.current_curve is not inputs.opening_curve:
        curve_change = remaining - flows.value(remaining_rows, inputs.opening_curve, day)
    has_remaining_flows = bool(remaining.any() or flows.amount[remaining_rows].any())
    value = AtClose(remaining, flows.value(remaining_rows), curve_change, has_remaining_flows)

    unpaid = estimate.unpaid(day)
    if not np.count_nonzero(unpaid):
        return value
    claims = flows.value(unpaid, inputs.current_curve, day)
    return value._replace(
        claims=claims,
        claims_curve=claims - flows.value(unpaid, inputs.opening_curve, day),
        current_claims=flows.value(unpaid & (flows.incurred >= current_from), inputs.opening_curve, day),
        has_unpaid_claims=bool(flows.amount[unpaid].any()),
    )


def outstanding_by_accident_year(in_force: Sequence[EstimateInForce], day: Day, year_end: int) -> dict[int, float]:
    """Incurred claims, undiscounted (130)."""
    outstanding: dict[int, float] = {}
    for estimate in in_force:
        flows = estimate.flows
        rows = estimate.unpaid(day) & (flows.kind == CLAIM)
        for year, amount in by_accident_year(flows.incurred[rows], flows.amount[rows], year_end).items():
            outstanding[year] = outstanding.get(year, 0.0) + amount
    return outstanding


def _has_anything_left(estimate: EstimateInForce, value: AtClose, day: Day) -> bool:
    if value.has_remaining_flows or value.has_unpaid_claims or estimate.carried.guarantee:
        return True
    return bool(estimate.units and estimate.units.remaining(day))


def _tests_remaining_coverage(inputs: PeriodInputs, estimate: EstimateInForce) -> bool:
    """Under the PAA, claims that are estimated at nil still answer the onerous test, where no estimate would not."""
    if inputs.terms.model is not Model.PAA or inputs.terms.is_held:
        return False
    return bool(estimate.remaining(inputs.end)[estimate.flows.rows_by_kind[CLAIM]].any())


def _share_of_guarantee_kept(
    inputs: PeriodInputs, estimate: EstimateInForce, units: CoverageUnits, cover_remains: bool
) -> float:
    """A guarantee keeps its value until it is estimated anew, and ends with the cash flows."""
    if not cover_remains:
        return 0.0
    is_current = estimate.carried.date == inputs.end
    if inputs.is_forecast and inputs.terms.model is Model.VFA and not is_current:
        return 1 - units.ratio  # a forecast gets no new estimates, so it runs off with the service
    return 1.0

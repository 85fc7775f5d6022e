"""Under the premium allocation approach, a claim has the curve of the day on which it was incurred (B72(e)(iii)).

The approach has no estimate that a claim is carried over from, so the claim arises at that curve, and only later
changes in rates are finance (42(a), 42(c)). With the OCI option, the same curve stays its basis for good (B133).
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.estimates import Cause
from ledger.valuation.analysis_of_change import TAKEN_OUT, Analysis
from ledger.valuation.cash_flows import CashFlows
from ledger.valuation.curves import Curve
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import NIL, Vector, total


def value_at_claim_dates(inputs: PeriodInputs, flows: CashFlows, rows: np.ndarray, day: Day) -> Vector:
    """The value of the chosen rows on a day, each at the curve that was current when it was incurred."""
    days_by_curve: dict[Curve, list[Day]] = defaultdict(list)
    for incurred in np.unique(flows.incurred[rows]).tolist():
        days_by_curve[_curve_of_claim(inputs, incurred)].append(incurred)
    return total(
        flows.value(rows & (flows.incurred >= days[0]) & (flows.incurred <= days[-1]), curve, day)
        for curve, days in days_by_curve.items()
    )


def move_before_incurred(inputs: PeriodInputs, analysis: Analysis, current_from: Day) -> Vector:
    """What rates had done to the period's new claims before they were incurred. It is part of their cost."""
    if inputs.current_curve is inputs.opening_curve:
        return NIL
    close = inputs.end
    moved = NIL
    for estimate in analysis.in_force:
        new = _new_claims(estimate, inputs)
        at_opening_curve = estimate.flows.value(new, inputs.opening_curve, close)
        moved = moved + value_at_claim_dates(inputs, estimate.flows, new, close) - at_opening_curve
    moved = moved - _move_on_financial_changes(inputs, analysis)
    return moved - _move_on_claims_dated_anew(inputs, analysis, current_from)


def _move_on_financial_changes(inputs: PeriodInputs, analysis: Analysis) -> Vector:
    """What a financial step did to the new claims is finance, at whichever curve it is valued."""
    moved = NIL
    for change in analysis.changes:
        if change.cause is Cause.FINANCIAL:
            new = change.unpaid & (change.flows.incurred >= inputs.start)
            at_claim_dates = change.sign * value_at_claim_dates(inputs, change.flows, new, inputs.end)
            moved = moved + at_claim_dates - change.effect(new, inputs.opening_curve, inputs.end)
    return moved


def _move_on_claims_dated_anew(inputs: PeriodInputs, analysis: Analysis, current_from: Day) -> Vector:
    """Each review of a running accident period dates all its claims anew, though those brought in are not new."""
    first_incurred = _first_incurred(analysis.in_force, inputs)
    if current_from >= inputs.start or first_incurred is None:
        return NIL
    curve = inputs.curve(first_incurred)
    moved = NIL
    for change in analysis.changes:
        if change.sign == TAKEN_OUT and not change.keeps_claim_dates:
            flows = change.flows
            brought_in = change.unpaid & (flows.incurred >= current_from) & (flows.incurred < inputs.start)
            at_opening_curve = flows.value(brought_in, inputs.opening_curve, inputs.end)
            moved = moved + flows.value(brought_in, curve, inputs.end) - at_opening_curve
    return moved


def _first_incurred(in_force: Sequence[EstimateInForce], inputs: PeriodInputs) -> Day | None:
    days = [estimate.flows.incurred[_new_claims(estimate, inputs)] for estimate in in_force]
    return min((int(incurred.min()) for incurred in days if len(incurred)), default=None)


def _new_claims(estimate: EstimateInForce, inputs: PeriodInputs) -> np.ndarray:
    return estimate.unpaid(inputs.end) & (estimate.flows.incurred >= inputs.first_day_of_service)


def _curve_of_claim(inputs: PeriodInputs, incurred: Day) -> Curve:
    """Claims that were taken on from before the book's first curve take that curve."""
    first_dates = inputs.market.curve_dates(inputs.terms.curve)[:1]
    return inputs.curve(max([incurred, *first_dates]))

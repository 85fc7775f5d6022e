"""The analysis of change: each new estimate replaces earlier ones, and the difference is one step (B96-B97).

A step takes rows out and puts rows in. Only what lies beyond the close counts, since the period itself has run as
expected and its actuals tell the rest. An estimate never replaces new business that comes after it, by date or in the
order of the file, or what a quota share derives from another underlying group.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.estimates import Cause
from ledger.valuation.cash_flows import CashFlows
from ledger.valuation.curves import Curve
from ledger.valuation.estimates import EstimateInForce, NewEstimate
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import Step, Vector, total, with_guarantee

SHOCK_STEP = "what-if"
TAKEN_OUT = -1
PUT_IN = 1


class ChangedRows(NamedTuple):
    flows: CashFlows
    sign: int  # TAKEN_OUT or PUT_IN
    cause: Cause
    remaining: np.ndarray  # those that are remaining coverage at the close
    unpaid: np.ndarray  # those that are incurred claims
    keeps_claim_dates: bool = False  # the step only rolls a reserve forward

    @classmethod
    def of(cls, flows: CashFlows, rows: np.ndarray, sign: int, cause: Cause, close: Day) -> "ChangedRows":
        remaining = rows & (flows.incurred > close)
        unpaid = rows & ~remaining & (flows.date > close)
        return cls(flows, sign, cause, remaining, unpaid)

    def effect(self, rows: np.ndarray, curve: Curve, close: Day) -> Vector:
        return self.sign * self.flows.value(rows, curve, close)


class Applied(NamedTuple):
    """One of the period's estimates, with all its rows."""

    estimate: NewEstimate
    in_force: EstimateInForce


class Analysis(NamedTuple):
    """The steps so far, and what they have left in force."""

    in_force: Sequence[EstimateInForce]  # those carried into the period, and then one for each that was applied
    applied: tuple[Applied, ...] = ()
    steps: tuple[Step, ...] = ()
    changes: tuple[ChangedRows, ...] = ()


def analyse_changes(
    inputs: PeriodInputs, carried: Sequence[EstimateInForce], in_order: Sequence[Applied], locked_in: Curve
) -> Analysis:
    analysis = Analysis(carried)
    for applied in in_order:
        if applied.estimate.cause is Cause.NEW_BUSINESS:
            analysis = analysis._replace(in_force=[*analysis.in_force, applied.in_force])
        else:
            analysis = apply_estimate(analysis, inputs, applied, locked_in)
    return analysis._replace(applied=tuple(in_order))


def apply_estimate(analysis: Analysis, inputs: PeriodInputs, applied: Applied, locked_in: Curve) -> Analysis:
    estimate, new = applied
    named = new.flows.kinds_named(estimate.date)
    through = estimate.date if estimate.incurred_through is None else estimate.incurred_through
    in_force = []
    changes = []
    guarantee_change = 0.0
    for old in analysis.in_force:
        left = old
        if replaces(estimate, old):
            left = old.replaced_in(named, through)
            replaced = old.applies & ~left.applies
            changes.append(ChangedRows.of(old.flows, replaced, TAKEN_OUT, estimate.cause, inputs.end))
            if new.flows.guarantee is not None:
                guarantee_change -= old.carried.guarantee
                left = left.with_guarantee(0.0)
        in_force.append(left)
    in_force.append(new)
    changes.append(ChangedRows.of(new.flows, new.applies, PUT_IN, estimate.cause, inputs.end))
    guarantee_change += new.carried.guarantee
    if estimate.is_rolled_forward:
        changes = [change._replace(keeps_claim_dates=True) for change in changes]

    step = _valued(Step(estimate.date, estimate.cause, estimate.label), changes, inputs, locked_in)
    step = step._replace(
        effect=with_guarantee(step.effect, guarantee_change),
        locked_in=with_guarantee(step.locked_in, guarantee_change),  # it has no rows to value at another curve
        inputs=(estimate.digest,),
    )
    return analysis._replace(in_force=in_force, steps=(*analysis.steps, step), changes=(*analysis.changes, *changes))


def replaces(estimate: NewEstimate, earlier: EstimateInForce) -> bool:
    """Whether an estimate takes the place of an earlier one, for the kinds that it names."""
    adds_to_it = estimate.is_top_side and earlier.carried.date == estimate.date
    return earlier.carried.origin == estimate.origin and not adds_to_it


def apply_any_shock(analysis: Analysis, inputs: PeriodInputs, locked_in: Curve) -> Analysis:
    """A what-if is one more step, in which every estimate is replaced by a multiple of itself."""
    shock = inputs.shock
    if shock is None or not inputs.start <= shock.day <= inputs.end:
        return analysis
    cause = Cause.NON_FINANCIAL
    in_force = []
    changes = []
    for old in analysis.in_force:
        shocked = old.scaled(shock.factors)
        in_force.append(shocked)
        changes.append(ChangedRows.of(old.flows, old.applies, TAKEN_OUT, cause, inputs.end))
        changes.append(ChangedRows.of(shocked.flows, shocked.applies, PUT_IN, cause, inputs.end))
    step = _valued(Step(shock.day, cause, SHOCK_STEP), changes, inputs, locked_in)
    return analysis._replace(in_force=in_force, steps=(*analysis.steps, step), changes=(*analysis.changes, *changes))


def current_claims_outside_service(analysis: Analysis, inputs: PeriodInputs, current_from: Day) -> list[Vector]:
    """What financial changes and non-performance did to the period's own claims, which is no expense of service."""
    return [
        change.effect(change.unpaid & (change.flows.incurred >= current_from), inputs.opening_curve, inputs.end)
        for change in analysis.changes
        if change.cause is not Cause.NON_FINANCIAL
    ]


def _valued(step: Step, changes: Sequence[ChangedRows], inputs: PeriodInputs, locked_in: Curve) -> Step:
    curve = inputs.opening_curve
    close = inputs.end
    effect = total(change.effect(change.remaining, curve, close) for change in changes)
    incurred = total(change.effect(change.unpaid, curve, close) for change in changes)
    if step.cause is not Cause.NON_FINANCIAL:
        return step._replace(effect=effect, incurred=incurred)
    at_locked_in = effect
    if locked_in is not curve:
        at_locked_in = total(change.effect(change.remaining, locked_in, close) for change in changes)  # B72(c)
    return step._replace(effect=effect, incurred=incurred, locked_in=at_locked_in)

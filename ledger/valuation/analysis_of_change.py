"""The analysis of change: each new estimate replaces earlier ones, and the difference is one step (B96-B97).

A step takes rows out and puts rows in. Only what lies beyond the close counts, since the period itself has run as
expected and its actuals tell the rest. An estimate never replaces new business of a later date, or what a quota share
derives from another underlying group.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.domain.estimates import Cause
from ledger.domain.kinds import ACQUISITION, CEDING_COMMISSION, PREMIUM, Kind
from ledger.domain.terms import Model
from ledger.valuation.cash_flows import CashFlows
from ledger.valuation.curves import Curve
from ledger.valuation.estimates import EstimateInForce, NewEstimate
from ledger.valuation.outlook import CashFlowShock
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

    @classmethod
    def of(cls, flows: CashFlows, rows: np.ndarray, sign: int, cause: Cause, close: Day) -> "ChangedRows":
        remaining = rows & (flows.incurred > close)
        unpaid = rows & ~remaining & (flows.date > close)
        return cls(flows, sign, cause, remaining, unpaid)

    def effect(self, rows: np.ndarray, curve: Curve, close: Day) -> Vector:
        return self.sign * self.flows.value(rows, curve, close)


class Analysis(NamedTuple):
    """The steps so far, and what they have left in force."""

    in_force: Sequence[EstimateInForce]
    steps: tuple[Step, ...] = ()
    changes: tuple[ChangedRows, ...] = ()


def analyse_changes(
    inputs: PeriodInputs, in_force: Sequence[EstimateInForce], revisions: Sequence[NewEstimate], locked_in: Curve
) -> Analysis:
    analysis = Analysis(in_force)
    for estimate in revisions:
        analysis = apply_estimate(analysis, inputs, estimate, locked_in)
    shock = inputs.shock
    if shock and inputs.start <= shock.day <= inputs.end:
        analysis = apply_shock(analysis, inputs, shock, locked_in)
    return analysis


def apply_estimate(analysis: Analysis, inputs: PeriodInputs, estimate: NewEstimate, locked_in: Curve) -> Analysis:
    new = inputs.put_in_force(estimate)
    named = new.flows.kinds_named(estimate.date)
    in_force = []
    changes = []
    guarantee_change = 0.0
    for old in analysis.in_force:
        left = old
        if old.carried.date <= estimate.date and old.carried.origin == estimate.origin:
            left = old.replaced_in(named, estimate.date)
            replaced = old.applies & ~left.applies
            changes.append(ChangedRows.of(old.flows, replaced, TAKEN_OUT, estimate.cause, inputs.end))
            if new.flows.guarantee is not None:
                guarantee_change -= old.carried.guarantee
                left = left.with_guarantee(0.0)
        in_force.append(left)
    in_force.append(new)
    changes.append(ChangedRows.of(new.flows, new.applies, PUT_IN, estimate.cause, inputs.end))
    guarantee_change += new.carried.guarantee

    step = _valued(Step(estimate.date, estimate.cause, estimate.label), changes, inputs, locked_in)
    step = step._replace(
        effect=with_guarantee(step.effect, guarantee_change),
        locked_in=with_guarantee(step.locked_in, guarantee_change),  # it has no rows to value at another curve
        nominal=_totals_to_come(inputs, in_force, estimate.date, named),
        inputs=(estimate.digest,),
    )
    return Analysis(in_force, (*analysis.steps, step), (*analysis.changes, *changes))


def apply_shock(analysis: Analysis, inputs: PeriodInputs, shock: CashFlowShock, locked_in: Curve) -> Analysis:
    """A what-if is one more step, in which every estimate is replaced by a multiple of itself."""
    cause = Cause.NON_FINANCIAL
    in_force = []
    changes = []
    for old in analysis.in_force:
        shocked = old.scaled(shock.factors)
        in_force.append(shocked)
        changes.append(ChangedRows.of(old.flows, old.applies, TAKEN_OUT, cause, inputs.end))
        changes.append(ChangedRows.of(shocked.flows, shocked.applies, PUT_IN, cause, inputs.end))
    step = _valued(Step(shock.day, cause, SHOCK_STEP), changes, inputs, locked_in)
    if shock.factors[PREMIUM] != 1:
        step = step._replace(nominal=_totals_to_come(inputs, in_force, shock.day, [PREMIUM]))
    return Analysis(in_force, (*analysis.steps, step), (*analysis.changes, *changes))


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


def _totals_to_come(
    inputs: PeriodInputs, in_force: Sequence[EstimateInForce], day: Day, named: Collection[Kind]
) -> dict[Kind, float]:
    """The premium allocation approach earns and amortises totals, which an estimate that names them sets anew."""
    if inputs.terms.model is not Model.PAA:
        return {}
    so_far = [estimate for estimate in in_force if estimate.carried.date <= day]
    to_come = total(estimate.flows.value(estimate.remaining(day)) for estimate in so_far)
    totals = {}
    if PREMIUM in named or CEDING_COMMISSION in named:
        totals[PREMIUM] = to_come.item(PREMIUM)
    if ACQUISITION in named:
        totals[ACQUISITION] = to_come.item(ACQUISITION)
    return totals

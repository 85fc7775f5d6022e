"""Estimates should be current (33(c)), so a close names the amounts that still rest on an earlier one."""

from collections import defaultdict
from collections.abc import Sequence

from ledger.domain import kinds
from ledger.domain.dates import iso
from ledger.domain.estimates import ORIGINS_OF_OWN_ROWS
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.terms import Model, Terms
from ledger.valuation.contingent_flows import SIGNS
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.period import PeriodInputs

# Under the PAA these say when premiums and commissions are paid or earned, and nobody estimates that anew each month.
_SCHEDULES = (kinds.PREMIUM, kinds.ACQUISITION, kinds.CEDING_COMMISSION, kinds.COVERAGE_UNITS, *kinds.CONTINGENT)
_KIND_OF_ORIGIN = {origin: kind for kind, origin in ORIGINS_OF_OWN_ROWS.items()}


def carried_over_warnings(inputs: PeriodInputs, in_force: Sequence[EstimateInForce]) -> tuple[GroupWarning, ...]:
    carried: defaultdict[kinds.Kind, float] = defaultdict(float)
    oldest = inputs.end
    for estimate in in_force:
        if estimate.carried.date < inputs.end:
            for kind, amount in _left_of(estimate, inputs).items():
                carried[kind] += amount
                oldest = min(oldest, estimate.carried.date)
    if not carried:
        return ()
    amounts = ", ".join(_in_words(kind, carried[kind], inputs.terms) for kind in sorted(carried))
    at_stake = sum(abs(amount) for kind, amount in carried.items() if kind != kinds.COVERAGE_UNITS)
    text = f"carried over from the estimate of {iso(oldest)}: {amounts}"
    return (GroupWarning(WarningCode.ESTIMATE_CARRIED_OVER, text, at_stake),)


def _left_of(estimate: EstimateInForce, inputs: PeriodInputs) -> dict[kinds.Kind, float]:
    """Undiscounted, by the kinds in which it was given."""
    values = estimate.flows.value(estimate.applies & (estimate.flows.date > inputs.end))
    left = dict(enumerate(values.tolist()))
    if (own_kind := _KIND_OF_ORIGIN.get(estimate.carried.origin)) is not None:  # it is measured as claims
        left = {own_kind: SIGNS[own_kind] * left[kinds.CLAIM]}
    if estimate.carried.guarantee:
        left[kinds.GUARANTEE_VALUE] = estimate.carried.guarantee
    if estimate.units:
        left[kinds.COVERAGE_UNITS] = estimate.units.remaining(inputs.end)
    schedules = _SCHEDULES if inputs.terms.model is Model.PAA else ()
    return {kind: amount for kind, amount in left.items() if amount and kind not in schedules}


def _in_words(kind: kinds.Kind, amount: float, terms: Terms) -> str:
    return f"{kinds.KINDS[kind]} of {f'{amount:,.2f}' if kind == kinds.COVERAGE_UNITS else terms.show(amount)}"

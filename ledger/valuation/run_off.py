"""How the estimates that a group carries run off: what is left of them after each of some future days.

Nothing here is discounted or posted. The notes on the CSM's release (109) and on maturity (132(b)(i)) are made of it.
"""

from collections.abc import Sequence

from ledger.domain.dates import Day
from ledger.domain.terms import Model
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import net, total
from ledger.valuation.service import has_cover_to_give, units_after


def coverage_units_after(inputs: PeriodInputs, days: Sequence[Day]) -> list[float]:
    estimates = inputs.estimates_carried()
    has_units = inputs.state.valuation.has_units
    if has_units and not units_after(inputs.end, inputs, estimates, has_units):
        remaining = total(estimate.flows.value(estimate.remaining(inputs.end)) for estimate in estimates)
        has_units = not has_cover_to_give(inputs, remaining)  # it then earns by time
    return [units_after(day, inputs, estimates, has_units) for day in days]


def net_outflows_after(inputs: PeriodInputs, days: Sequence[Day]) -> list[float]:
    """In major units. Remaining coverage under the PAA is left out, as 132(b) allows."""
    outflows = [0.0] * len(days)
    for estimate in inputs.estimates_carried():
        rows = estimate.unpaid(inputs.end) if inputs.terms.model is Model.PAA else estimate.applies
        for index, day in enumerate(days):
            paid_later = rows & (estimate.flows.date > day)
            outflows[index] += net(estimate.flows.value(paid_later))
    return outflows

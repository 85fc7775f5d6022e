"""Each kind of a treaty's cash flows that depend on claims, valued by itself to be posted apart (86(a))."""

from dataclasses import replace

from ledger.domain import kinds
from ledger.domain.policies import OciBasis, UnitsBasis
from ledger.valuation import contingent_flows
from ledger.valuation.cash_flow_valuation import value_cash_flows
from ledger.valuation.period import PeriodInputs
from ledger.valuation.period_data import PeriodData
from ledger.valuation.result import Valuation


def value_contingent_flows(inputs: PeriodInputs, data: PeriodData) -> dict[kinds.Kind, Valuation]:
    """Of the kinds that the treaty has. A present value is a sum over rows, so each is a part of the treaty's own."""
    valuations = {}
    for kind in kinds.CONTINGENT:
        origins = contingent_flows.origins_of(kind)
        carried = tuple(estimate for estimate in inputs.state.valuation.estimates if estimate.origin in origins)
        estimates = [estimate for estimate in data.estimates if estimate.origin in origins]
        cash = data.treaty.contingent.where(data.treaty.contingent.kind == kind)
        if carried or estimates or len(cash.kind):
            state = inputs.state._replace(valuation=inputs.state.valuation._replace(estimates=carried))
            terms = inputs.terms.changed(units=UnitsBasis.OUTFLOWS, oci=OciBasis.NONE)
            alone = data._replace(estimates=estimates, actuals=contingent_flows.as_claims(cash))
            valuations[kind] = value_cash_flows(replace(inputs, terms=terms, state=state), alone)
    return valuations

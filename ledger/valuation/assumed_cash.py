"""The cash that stands in for actuals, where a period is taken as expected."""

from collections.abc import Sequence

import numpy as np

from ledger.domain.kinds import ACQUISITION, CASH, CEDING_COMMISSION, KINDS, PREMIUM, by_kind
from ledger.domain.terms import Model
from ledger.valuation.actuals import Actuals
from ledger.valuation.contracts import contracts_of
from ledger.valuation.estimates import EstimateInForce
from ledger.valuation.period import PeriodInputs
from ledger.valuation.roll_forward import total


def assumed_cash(inputs: PeriodInputs, estimates: Sequence[EstimateInForce]) -> list[Actuals]:
    """Their rows that fall due in the period, but for those that were settled ahead of their dates."""
    origins = {estimate.carried.origin for estimate in estimates}
    shares = {origin: _shares_still_to_settle(inputs.source_of(origin)) for origin in origins}
    parts = []
    for estimate in estimates:
        flows = estimate.flows
        amounts = flows.amount
        if estimate.carried.date <= inputs.state.closed:
            amounts = amounts * shares[estimate.carried.origin][flows.kind]
        is_due = estimate.applies & (flows.date <= inputs.end) & by_kind(*CASH)[flows.kind]
        cash = Actuals(flows.kind, flows.date, flows.incurred, amounts).where(is_due)
        parts.append(cash.as_ceded() if flows.is_held else cash)
    return parts


def _shares_still_to_settle(inputs: PeriodInputs) -> np.ndarray:
    """By kind. Only the premium allocation approach keeps rows in force that early cash has settled."""
    shares = np.ones(len(KINDS))
    if inputs.terms.model is not Model.PAA or inputs.derives_cash_flows or contracts_of(inputs) is not None:
        return shares
    carried = inputs.estimates_carried()
    to_come = total(estimate.flows.value(estimate.applies) for estimate in carried)
    due = total(estimate.flows.value(estimate.applies & (estimate.flows.date <= inputs.end)) for estimate in carried)
    unit = 10**inputs.terms.decimals
    for kind, outstanding in (
        (PREMIUM, inputs.state.premium.outstanding),
        (ACQUISITION, inputs.state.acquisition.outstanding),
    ):
        early = to_come.item(kind) - outstanding / unit
        if early > inputs.terms.tolerance and due.item(kind) > 0:
            shares[kind] = max(1 - early / due.item(kind), 0.0)
    shares[CEDING_COMMISSION] = shares[PREMIUM]
    if inputs.terms.is_held:
        shares[ACQUISITION] = shares[PREMIUM]  # 86(b)
    return shares

"""The cost of unexpired cover from the combined ratios that contracts were issued at (57(b)).

It is the last resort of the onerous test, for a group that has neither an estimate of claims nor a loss ratio. A
combined ratio holds every cost of a contract, so each contract's unearned premium is simply multiplied by its own.
"""

from typing import NamedTuple

import numpy as np

from ledger.domain.dates import Day
from ledger.valuation.contract_history import TERM
from ledger.valuation.contract_states import first_known, of_terms, standing
from ledger.valuation.contracts import contracts_of, cover_known_on
from ledger.valuation.period import PeriodInputs

COMBINED_RATIO = "combined_ratio"


class RatedContracts(NamedTuple):
    """Those of a group's contracts that have a combined ratio, in major units."""

    unearned_premium: float  # with that of contracts issued and not yet in force
    unexpired_cost: float
    new_premium: float  # of the contracts that are new in the period, without any catch-up
    new_cost: float


def rated_contracts(inputs: PeriodInputs) -> RatedContracts | None:
    """None if no contract that has been issued has a combined ratio."""
    contracts = contracts_of(inputs)
    if not contracts or COMBINED_RATIO not in contracts:
        return None
    latest = standing(contracts, inputs.end)
    rated = latest[TERM][~np.isnan(latest[COMBINED_RATIO])]
    cover = cover_known_on(of_terms(contracts, rated), inputs.end, inputs.terms, inputs.market)
    if cover is None:
        return None
    place = np.searchsorted(latest[TERM], cover.layers.term)
    ratios = latest[COMBINED_RATIO][place]  # a cost runs off as its premium is earned
    kept = cover.premium_kept()
    unearned = kept - cover.premium_earned(inputs.end)
    is_new = first_known(contracts, inputs.end)[place] > inputs.state.closed
    new_premium = (kept - cover.premium_earned(inputs.start - 1)) * is_new
    return RatedContracts(
        unearned_premium=float(unearned.sum()),
        unexpired_cost=float(unearned @ ratios),
        new_premium=float(new_premium.sum()),
        new_cost=float(new_premium @ ratios),
    )


def first_issue_in_period(inputs: PeriodInputs) -> Day | None:
    """The day from which the first of the period's new contracts counts, if the group lists its contracts."""
    contracts = contracts_of(inputs)
    if not contracts:
        return None
    days = first_known(contracts, inputs.end)
    in_period = days[days > inputs.state.closed]
    return int(in_period.min()) if len(in_period) else None

"""The cost of unexpired cover from the combined ratios that contracts were issued at (57(b)).

It is the last resort of the onerous test, for a group that has neither an estimate of claims nor a loss ratio. A
combined ratio holds every cost of a contract, so each contract's unearned premium is simply multiplied by its own.
"""

from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import Day
from ledger.domain.records import Columns
from ledger.valuation.contracts import contracts_of, issue_dates, written
from ledger.valuation.period import PeriodInputs

COMBINED_RATIO = "combined_ratio"


class RatedContracts(NamedTuple):
    """Those of a group's contracts that have a combined ratio, in major units."""

    unearned_premium: float  # with that of contracts issued and not yet in force
    unexpired_cost: float
    new_premium: float  # of the contracts issued in the period
    new_cost: float


def rated_contracts(inputs: PeriodInputs) -> RatedContracts | None:
    """None if no contract that has been issued has a combined ratio."""
    contracts = contracts_of(inputs)
    if not contracts or COMBINED_RATIO not in contracts:
        return None
    is_rated = ~np.isnan(contracts[COMBINED_RATIO]) & (issue_dates(contracts) <= inputs.end)
    if not is_rated.any():
        return None
    rated = records.take(contracts, is_rated)
    costs = rated["premium"] * rated[COMBINED_RATIO]
    is_new = issue_dates(rated) > inputs.state.closed
    return RatedContracts(
        unearned_premium=_unearned(rated, inputs),
        unexpired_cost=_unearned({**rated, "premium": costs}, inputs),  # a cost runs off as its premium is earned
        new_premium=float(rated["premium"][is_new].sum()),
        new_cost=float(costs[is_new].sum()),
    )


def first_issue_in_period(inputs: PeriodInputs) -> Day | None:
    """The day on which the first of the period's new contracts was issued, if the group lists its contracts."""
    contracts = contracts_of(inputs)
    if not contracts:
        return None
    issued = issue_dates(contracts)
    in_period = issued[(issued > inputs.state.closed) & (issued <= inputs.end)]
    return int(in_period.min()) if len(in_period) else None


def _unearned(contracts: Columns, inputs: PeriodInputs) -> float:
    at_close = written(contracts, inputs.end, inputs.terms, inputs.market)
    return at_close.premium - at_close.premium_earned

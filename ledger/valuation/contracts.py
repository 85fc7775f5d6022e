"""Premiums earned contract by contract, under the premium allocation approach (B126).

Each contract earns its premium, and uses up its commission, as its own cover passes. A contract counts from its date of
issue. A cancellation counts from its date: the premium for the cover that is lost is given back, and the commission is
not.
"""

from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day, add_months, years
from ledger.domain.errors import Refused
from ledger.domain.policies import AcquisitionPolicy
from ledger.domain.records import Columns, TableName
from ledger.domain.terms import Terms
from ledger.valuation.coverage_units import UnitSchedule
from ledger.valuation.market import Market
from ledger.valuation.passage_of_time import time_at_end, time_at_start
from ledger.valuation.period import PeriodInputs


class Written(NamedTuple):
    """A group's contracts as they stand on a day, in major units."""

    premium: float  # less what cancellations gave back
    premium_earned: float
    commission: float
    commission_earned: float
    cover: UnitSchedule  # each contract's premium, over the time that it covers
    given_back: float = 0.0  # by cancellations
    first_issued: Day = FOREVER
    last_issued: Day = NO_DATE

    def less_commission(self, written_off: float) -> "Written":
        """Without commission that was paid in advance, and has been an expense already."""
        if written_off <= 0 or self.commission <= 0:
            return self
        share_left = max(1 - written_off / self.commission, 0.0)
        return self._replace(
            commission=self.commission * share_left, commission_earned=self.commission_earned * share_left
        )

    def as_ceded(self) -> "Written":
        """For reinsurance held, the commission reduces the premium (86(b))."""
        return self._replace(
            premium=self.premium - self.commission,
            premium_earned=self.premium_earned - self.commission_earned,
            commission=0.0,
            commission_earned=0.0,
            given_back=self.given_back + self.commission,
        )


_NO_ROWS = np.zeros(0)
NOTHING_WRITTEN = Written(0.0, 0.0, 0.0, 0.0, UnitSchedule(_NO_ROWS, _NO_ROWS, _NO_ROWS, _NO_ROWS))


def contracts_of(inputs: PeriodInputs) -> Columns | None:
    """None until a contract has been issued: only from then on is the group earned contract by contract."""
    contracts = records.concatenate([inputs.columns(record) for record in inputs.known(TableName.CONTRACTS)])
    if not contracts or issue_dates(contracts).min() > inputs.end:
        return None
    return contracts


def issue_dates(contracts: Columns) -> np.ndarray:
    """The day from which each contract counts: that of its issue, or the start of its cover if earlier (25(a), 28)."""
    start = contracts["start_date"]
    issued = contracts.get("issue_date", start)
    return np.where(issued == NO_DATE, start, np.minimum(issued, start))


def beyond_a_year(contracts: Columns) -> np.ndarray:
    return contracts["end_date"] > add_months(contracts["start_date"], 12)


def written(contracts: Columns, day: Day, terms: Terms, market: Market) -> Written:
    issued = _issued_by(contracts, day)
    count = records.length(issued)
    if not count:
        return NOTHING_WRITTEN
    if terms.acquisition is AcquisitionPolicy.EXPENSE and beyond_a_year(issued).any():
        raise Refused("it expenses acquisition costs, but has contracts that cover more than a year (59(a)).")

    cancelled = issued.get("cancellation_date", np.full(count, NO_DATE))
    is_cancelled = (cancelled != NO_DATE) & (cancelled <= day)
    last_day = np.minimum(issued["end_date"], np.where(is_cancelled, cancelled, FOREVER))
    share_kept = _share_of_cover(issued, last_day, terms, market)
    share_earned = _share_of_cover(issued, np.minimum(last_day, day), terms, market)
    share_amortised = np.where(last_day <= day, 1.0, share_earned)

    first_day = issued["start_date"]
    premium = issued["premium"]
    commission = np.nan_to_num(issued.get("commission", np.zeros(count)))
    days_of_issue = issue_dates(issued)
    return Written(
        premium=float(premium @ share_kept),
        premium_earned=float(premium @ share_earned),
        commission=float(commission.sum()),
        commission_earned=float(commission @ share_amortised),
        cover=UnitSchedule(years(first_day), years(np.maximum(last_day, first_day)), last_day, premium * share_kept),
        given_back=float(premium @ (1 - share_kept)),
        first_issued=int(days_of_issue.min()),
        last_issued=int(days_of_issue.max()),
    )


def _issued_by(contracts: Columns, day: Day) -> Columns:
    if not contracts:
        return contracts
    is_issued = issue_dates(contracts) <= day
    # Their numbers play no part, and text is slow to copy.
    return {name: values[is_issued] for name, values in contracts.items() if name != "contract"}


def _share_of_cover(contracts: Columns, through: np.ndarray, terms: Terms, market: Market) -> np.ndarray:
    """The share of each contract's original cover that has passed by the end of its given day."""
    first_day = contracts["start_date"]
    last_day = contracts["end_date"]
    start = time_at_start(first_day, terms, market)
    length = time_at_end(last_day, terms, market) - start
    passed = time_at_end(through, terms, market) - start
    share_of_days = (through - first_day + 1) / (last_day - first_day + 1)  # for cover too short to have a length
    share = np.divide(passed, length, out=share_of_days, where=length > 0)
    share[through < first_day] = 0.0
    share[through >= last_day] = 1.0
    return share

"""Premiums earned contract by contract."""

from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day, add_months, years
from ledger.domain.errors import Refused
from ledger.domain.records import Columns
from ledger.measurement.period import Period
from ledger.measurement.units import Units, clock


class Written(NamedTuple):
    """A group's contracts as they stand on a day."""

    premium: float  # less what cancellation gave back
    premium_earned: float
    commission: float
    commission_earned: float
    cover: Units  # premium by the time that it covers


def contracts_of(period: Period) -> Columns | None:
    parts = [period.columns(record) for record in period.of_table("contracts")]
    if not parts and not any(record.table == "contracts" for record in period.records):
        return None
    return records.concatenate(parts) if parts else {}


def issue_dates(contracts: Columns) -> np.ndarray:
    issued = contracts.get("issue_date", contracts["start_date"])
    return np.where(issued == NO_DATE, contracts["start_date"], np.minimum(issued, contracts["start_date"]))


def beyond_a_year(contracts: Columns) -> np.ndarray:
    return contracts["end_date"] > add_months(contracts["start_date"], 12)


def written(period: Period, contracts: Columns, day: Day) -> Written:
    if contracts:
        known = issue_dates(contracts) <= day
        contracts = {name: values[known] for name, values in contracts.items() if name != "contract"}
    if not records.length(contracts):
        return Written(0.0, 0.0, 0.0, 0.0, Units(*[np.zeros(0)] * 4))
    if period.terms.acquisition == "expense" and beyond_a_year(contracts).any():
        raise Refused("it expenses acquisition costs, but has contracts that cover more than a year (59(a)).")
    first, last, premium = contracts["start_date"], contracts["end_date"], contracts["premium"]
    cancelled = contracts.get("cancellation_date", np.full(len(first), NO_DATE))
    ends = np.minimum(last, np.where((cancelled != NO_DATE) & (cancelled <= day), cancelled, FOREVER))
    start, end = clock(period.terms, period.market, first, last)

    def share_through(days: np.ndarray) -> np.ndarray:
        reached = clock(period.terms, period.market, first, days)[1]
        share = np.divide(reached - start, end - start, out=np.zeros(len(first)), where=end > start)
        return np.where(days >= last, 1.0, np.where(days < first, 0.0, share))

    kept, earned = share_through(ends), share_through(np.minimum(ends, day))
    commission = np.nan_to_num(contracts.get("commission", np.zeros(len(first))))
    amortised = np.where(ends <= day, 1.0, earned)  # commission is not refunded on cancellation
    cover = Units(years(first), years(np.maximum(ends, first)), ends, premium * kept)
    earned_premium, earned_commission = float(premium @ earned), float(commission @ amortised)
    return Written(float(premium @ kept), earned_premium, float(commission.sum()), earned_commission, cover)

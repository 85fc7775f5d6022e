"""A large claim as it stood on one day: a row of `large_claims`. An excess of loss works out its recoveries from it."""

from typing import NamedTuple

from ledger.domain.dates import Day


class LargeClaim(NamedTuple):
    """Amounts are in major units, before any reinsurance."""

    portfolio: str
    reference: str
    incurred: Day
    date: Day
    paid: float  # so far
    outstanding: float
    retained: float  # the part of it that the portfolio's quota shares leave
    position: int  # of its input

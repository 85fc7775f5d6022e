"""A large claim as it stood on one day: a row of `large_claims`.

An excess of loss works out its recoveries from it, and a quota share learns on which side of its term it fell.
"""

from collections.abc import Sequence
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
    is_in_term: bool = True  # of the treaty that reads it

    @property
    def cost(self) -> float:
        return self.paid + self.outstanding


def as_they_stood(claims: Sequence[LargeClaim], day: Day) -> list[LargeClaim]:
    """The latest figures of each claim, from rows in the order of their dates. The earliest loss is first."""
    latest = {(claim.portfolio, claim.reference): claim for claim in claims if claim.date <= day}
    return sorted(latest.values(), key=lambda claim: (claim.incurred, claim.portfolio, claim.reference))

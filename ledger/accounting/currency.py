"""A group's currency: the step from valuation's floating-point amounts to the whole minor units that are posted."""

from functools import cache
from typing import NamedTuple

from ledger.domain.errors import Refused
from ledger.domain.money import LARGEST_MINOR, MinorUnits, round_to_minor, to_decimal
from ledger.domain.terms import Terms


class Currency(NamedTuple):
    code: str
    decimals: int
    minor_per_major: int

    def to_minor(self, amount: float) -> MinorUnits:
        """Round an amount in major units, such as euros, for posting."""
        if not amount:
            return 0
        unrounded = amount * self.minor_per_major
        if not abs(unrounded) < LARGEST_MINOR:
            largest = LARGEST_MINOR // self.minor_per_major
            raise Refused(f"an amount of {amount:,.0f} is beyond the largest that can be posted, {largest:,}.")
        return round_to_minor(unrounded)

    def to_major(self, amount: float) -> float:
        return amount / self.minor_per_major

    def show(self, amount: MinorUnits) -> str:
        return f"{to_decimal(amount, self.decimals):,} {self.code}"


def currency_of(terms: Terms) -> Currency:
    return _currency(terms.currency, terms.decimals)


@cache
def _currency(code: str, decimals: int) -> Currency:
    return Currency(code, decimals, 10**decimals)

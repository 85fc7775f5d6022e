"""The amounts of one row of a report, in that row's currency."""

from decimal import Decimal

from ledger.domain.money import MinorUnits
from projections.figures import Figures
from projections.sums import Key


def currency_of(key: Key) -> str:
    return key[-1]


def amounts_of(figures: Figures, key: Key, *amounts: MinorUnits | None) -> list[Decimal | None]:
    """None stays None: it is a cell that does not apply."""
    currency = currency_of(key)
    return [None if amount is None else figures.money(amount, currency) for amount in amounts]

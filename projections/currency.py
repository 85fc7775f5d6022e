"""The currency in which figures are presented: each group's own, or the book's reporting currency.

Nothing that was posted is converted here, since every entry already has its translated amount (30). This module says
which currency a group's amounts are in, and turns minor units into the amounts that a report shows.
"""

from decimal import Decimal
from functools import cached_property

from ledger.domain.errors import Refused
from ledger.domain.money import MinorUnits, to_decimal
from ledger.domain.terms import Terms
from ledger.services.catalogue import Catalogue


class Presentation:
    def __init__(self, catalogue: Catalogue, translate: bool) -> None:
        if translate and not catalogue.settings.reporting_currency:
            raise Refused("The book has no reporting currency. Load `settings` with reporting_currency, and `fx`.")
        self._catalogue = catalogue
        self._translate = translate

    def currency(self, terms: Terms) -> str:
        return self._catalogue.settings.reporting_currency if self._translate else terms.currency

    @cached_property
    def decimals(self) -> dict[str, int]:
        """Of every currency in the book."""
        decimals = {terms.currency: terms.decimals for terms in self._catalogue.groups.values()}
        settings = self._catalogue.settings
        if settings.reporting_currency:
            decimals[settings.reporting_currency] = settings.decimals
        return decimals

    def money(self, amount: MinorUnits, currency: str) -> Decimal:
        return to_decimal(amount, self.decimals[currency])

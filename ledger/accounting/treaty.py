"""A group of reinsurance contracts held, seen with the underlying groups whose losses it can recover.

The underlying groups are measured first. Each closes with the changes in its loss component, cause by cause, and those
are all that the treaty needs to know of it. They are in the underlying group's currency, which may not be the treaty's.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ledger.accounting.exchange_rates import ExchangeRates
from ledger.domain.accounts import Account
from ledger.domain.dates import Day
from ledger.domain.errors import Refused
from ledger.domain.money import MinorUnits
from ledger.domain.state import LossCause, LossChange
from ledger.domain.terms import Terms
from ledger.valuation.period import PeriodInputs

AT_RECOGNITION = (LossCause.TAKE_ON, LossCause.NEW_BUSINESS)


class UnderlyingGroup(NamedTuple):
    terms: Terms
    share: float  # of its claims that the treaty recovers (B119D(b))
    loss_component: MinorUnits  # at the close
    loss_changes: Sequence[LossChange]  # in the period
    is_replayed_with_treaty: bool = False  # so the treaty has recovered its losses from before transition (C4(a))
    is_covered_in_part: bool = False  # so its losses are only those on the cover in the treaty's term (B119E)

    @property
    def name(self) -> str:
        return self.terms.group

    @property
    def new_business_losses(self) -> list[LossChange]:
        return [change for change in self.loss_changes if change.cause is LossCause.NEW_BUSINESS]

    @property
    def later_changes(self) -> list[LossChange]:
        return [change for change in self.loss_changes if change.cause not in AT_RECOGNITION]

    @property
    def loss_after_new_business(self) -> MinorUnits:
        return self.loss_component - sum(change.amount for change in self.later_changes)

    @property
    def loss_before_new_business(self) -> MinorUnits:
        return self.loss_after_new_business - sum(change.amount for change in self.new_business_losses)


class Treaty(NamedTuple):
    terms: Terms
    underlying: Sequence[UnderlyingGroup]
    rates: ExchangeRates

    @classmethod
    def of(cls, inputs: PeriodInputs) -> "Treaty":
        underlying = [
            UnderlyingGroup(
                terms=group.terms,
                share=group.cession.share,
                loss_component=group.closing.balances.get(Account.LOSS_COMPONENT, 0),
                loss_changes=group.closing.loss_changes,
                is_replayed_with_treaty=group.history is not None,
                is_covered_in_part=group.cession.term is not None,
            )
            for group in inputs.underlying
            if group.cession.term is None or group.cession.reads_the_group
        ]
        return cls(inputs.terms, underlying, ExchangeRates.of(inputs))

    def enters_book(self, terms: Terms) -> bool:
        """Whether this is the first period in the book of the treaty, or of an underlying group."""
        return self.rates.first_day <= terms.first_day_in_book <= self.rates.last_day

    @property
    def spans_currencies(self) -> bool:
        return any(group.terms.currency != self.terms.currency for group in self.underlying)

    def average_rate(self, group: UnderlyingGroup) -> float:
        return self._cross_rate(group.terms, self.rates.average)

    def closing_rate(self, group: UnderlyingGroup) -> float:
        return self._cross_rate(group.terms, self.rates.closing)

    def rate_on(self, group: UnderlyingGroup, day: Day) -> float:
        """The latest by that day, or the period's average where there is none so early."""
        latest = self.rates._replace(accepts_latest=True)
        try:
            return self._cross_rate(group.terms, lambda currency: latest.on(currency, day))
        except Refused:
            return self.average_rate(group)

    def _cross_rate(self, underlying: Terms, rate_of: Callable[[str], float]) -> float:
        """From an underlying group's minor units to the treaty's, by way of the reporting currency."""
        own = self.terms
        if underlying.currency == own.currency:
            return 1.0
        if not self.rates.reporting_currency:
            raise Refused(
                f"it is in {own.currency} and covers {underlying.group} in {underlying.currency}. "
                "Set reporting_currency in `settings`, and load the rates in `fx`."
            )
        return rate_of(underlying.currency) / rate_of(own.currency) * 10.0 ** (own.decimals - underlying.decimals)

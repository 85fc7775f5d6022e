"""Translation of a group's entries into the reporting currency (30, 92).

A group, with its CSM, is a monetary item, so its balances are translated at the closing rate. Its entries are
translated at the period's average rate or, if the book so chooses, cash and new business at the rates of their own
days. What those leave unexplained in each balance is an exchange difference, which has no amount in the group's own
currency. The part of it that arises on accumulated OCI goes to OCI, so that OCI ends at nil in both currencies (92).
Translation comes last, and works on the entries as the book posts them. A movement and the part that is split from it
are translated as one amount, of which the part takes its own and the movement the rest.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ledger.accounting.entries import with_entries
from ledger.accounting.exchange_rates import ExchangeRates
from ledger.domain import kinds, movements
from ledger.domain.accounts import BALANCE_ACCOUNTS, Account, Balances
from ledger.domain.dates import Day, from_date
from ledger.domain.events.accounting import AccountingEvent, Entry, ExchangeDifferenceRecognised, Recognised
from ledger.domain.events.workings.group import ExchangeWorkings
from ledger.domain.events.workings.recognition import ReplayedHistoryWorkings
from ledger.domain.group import balances_after
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.movement import Movement
from ledger.domain.movements import MOVEMENTS
from ledger.domain.settings import FlowRate, Settings
from ledger.domain.terms import Terms
from ledger.valuation.actuals import Actuals
from ledger.valuation.period_data import PeriodData


class Translation(NamedTuple):
    events: tuple[AccountingEvent, ...]
    balances: Balances  # in the reporting currency


class OciInPeriod(NamedTuple):
    """Accumulated OCI in the group's currency, signed as the book posts it: a loss is positive."""

    opening: MinorUnits = 0
    closing: MinorUnits = 0


class EntryRates(NamedTuple):
    """Chooses the rate for each entry of one group's period."""

    terms: Terms
    rates: ExchangeRates
    average: float
    at_transaction_rates: bool
    actuals: Actuals
    commission_withheld: Actuals

    def of(self, event: AccountingEvent, movement: Movement) -> float:
        # An opening balance is no flow of the period, so it takes the rate of its day under either policy.
        if isinstance(event, Recognised) and (self.at_transaction_rates or movement.is_opening_balance):
            return self.rates.on(self.terms.currency, self._day_of(event))
        if self.at_transaction_rates and movement.cash_kinds:
            return self._of_cash(movement)
        return self.average

    def _day_of(self, event: Recognised) -> Day:
        if isinstance(event.workings, ReplayedHistoryWorkings):
            return self.terms.first_day_in_book
        return from_date(event.workings.date)

    def _of_cash(self, movement: Movement) -> float:
        """The rates of the days of payment, weighted by the amounts."""
        if movement.cash_kinds == (kinds.CEDING_COMMISSION,):
            own = self.actuals.where(self.actuals.kind == kinds.CEDING_COMMISSION)
            return self._weighted(Actuals.joined([own, self.commission_withheld]))
        rows = self.actuals.are_among(movement.cash_kinds)
        before_recognition = self.actuals.date < self.terms.recognition_date
        if movement is movements.ASSET_PAID:
            rows &= before_recognition
        elif kinds.ACQUISITION in movement.cash_kinds:
            rows &= ~before_recognition
        return self._weighted(self.actuals.where(rows))

    def _weighted(self, cash: Actuals) -> float:
        amounts = np.where(cash.kind == kinds.CEDING_COMMISSION, -cash.amount, cash.amount)
        days, day_of_row = np.unique(cash.paid_on, return_inverse=True)
        daily_rates = np.array([self.rates.on(self.terms.currency, day) for day in days.tolist()])
        if not amounts.sum():
            return self.average
        return float(amounts @ daily_rates[day_of_row] / amounts.sum())


def translate(
    events: tuple[AccountingEvent, ...],
    closing: Balances,
    opening_translated: Balances,
    data: PeriodData,
    terms: Terms,
    rates: ExchangeRates,
    settings: Settings,
    oci: OciInPeriod,
) -> Translation:
    """Give each entry its amount in the reporting currency, and add the exchange differences."""
    if not (closing or opening_translated or any(event.entries for event in events)):
        return Translation(events, opening_translated)  # an empty group needs no rates
    scale = 10.0 ** (settings.decimals - terms.decimals)
    workings = ExchangeWorkings(average_rate=rates.average(terms.currency), closing_rate=rates.closing(terms.currency))
    at_transaction_rates = settings.fx_flows is FlowRate.TRANSACTION
    entry_rates = EntryRates(
        terms, rates, workings.average_rate, at_transaction_rates, data.actuals, data.commission_withheld
    )
    translated = tuple(_translate_entries(event, entry_rates, scale) for event in events)
    balances = {account: round_to_minor(amount * workings.closing_rate * scale) for account, amount in closing.items()}
    differences = exchange_differences(opening_translated, translated, balances)
    if to_oci := _difference_on_oci(oci, translated, bool(opening_translated), rates, terms.currency, scale):
        differences += (Entry(movements.EXCHANGE_TO_OCI.name, 0, to_oci),)
    if differences:
        translated += (ExchangeDifferenceRecognised(entries=differences, workings=workings),)
    return Translation(translated, balances)


def exchange_differences(
    opening: Balances, events: tuple[AccountingEvent, ...], closing: Balances
) -> tuple[Entry, ...]:
    """For each balance in the reporting currency, the change that the translated entries do not explain."""
    translated = (Entry(entry.movement, entry.translated or 0) for event in events for entry in event.entries)
    explained = balances_after(opening, translated)
    differences = {account: closing.get(account, 0) - explained.get(account, 0) for account in BALANCE_ACCOUNTS}
    return tuple(
        Entry(movements.EXCHANGE_DIFFERENCE[account].name, 0, difference)
        for account, difference in differences.items()
        if difference
    )


def _difference_on_oci(
    oci: OciInPeriod,
    events: tuple[AccountingEvent, ...],
    had_balances: bool,
    rates: ExchangeRates,
    currency: str,
    scale: float,
) -> MinorUnits:
    """What takes accumulated OCI to the closing rate, beyond the period's translated entries (92)."""
    closing_rate = rates.closing(currency)
    opening = 0
    if oci.opening:
        # What the book yield left in OCI of a group that has run off belongs to no liability, so no rate moves it.
        opening_rate = rates.on(currency, rates.first_day - 1) if had_balances else closing_rate
        opening = round_to_minor(oci.opening * opening_rate * scale)
    explained = 0
    for event in events:
        for entry in event.entries:
            movement = MOVEMENTS[entry.movement]
            debit = -movement.sign_on(Account.OCI) - movement.sign_on(Account.OPENING_OCI)
            explained += debit * (entry.translated or 0)
    return round_to_minor(oci.closing * closing_rate * scale) - opening - explained


def _translate_entries(event: AccountingEvent, rates: EntryRates, scale: float) -> AccountingEvent:
    amounts = {entry.movement: entry.amount for entry in event.entries}
    translated: dict[str, MinorUnits] = {}
    for name, amount in amounts.items():
        movement = MOVEMENTS[name]
        if movement.split_from is not None:
            translated |= _translate_split(event, movement, amounts, rates, scale)
        elif name not in translated:
            translated[name] = round_to_minor(amount * rates.of(event, movement) * scale)
    return with_entries(event, (Entry(name, amount, translated[name]) for name, amount in amounts.items()))


def _translate_split(
    event: AccountingEvent, part: Movement, amounts: Mapping[str, MinorUnits], rates: EntryRates, scale: float
) -> dict[str, MinorUnits]:
    """The part and the movement that it was split from, which add up to their total as translated."""
    whole = part.whole
    total = amounts.get(whole.name, 0) + amounts[part.name]
    if not total:  # they cancel in both currencies, so neither can have the rates of its own days
        of_part = round_to_minor(amounts[part.name] * rates.average * scale)
        return {part.name: of_part, whole.name: -of_part}
    of_total = round_to_minor(total * rates.of(event, whole) * scale)
    if whole.name not in amounts:
        return {part.name: of_total}
    of_part = round_to_minor(amounts[part.name] * rates.of(event, part) * scale)
    return {part.name: of_part, whole.name: of_total - of_part}

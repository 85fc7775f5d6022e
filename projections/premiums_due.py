"""The premium that is written and not received, for contracts issued under the PAA, and its place in their LRC.

IFRS 17 has no premium receivable of its own: the LRC is the cash received, less what has been earned (55). So it is the
unearned premium less the premium due, and the running totals of a group's state take it apart again.
"""

from enum import StrEnum, auto

from ledger.accounting.exchange_rates import ExchangeRates
from ledger.domain.dates import Day
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.state import GroupState
from ledger.domain.terms import Model, Terms
from projections.balances import BalanceColumn, balance_columns
from projections.estimates import states_at
from projections.figures import Figures
from projections.sums import Key, Sums


class DueColumn(StrEnum):
    WRITTEN = auto()  # after endorsements and cancellations
    RECEIVED = auto()  # less refunds
    WRITTEN_OFF = auto()
    DUE = auto()
    DUE_FOR_PAST_COVER = auto()  # what of it exceeds a group's unearned premium, and so is surely in arrears
    UNEARNED_PREMIUM = auto()
    DEFERRED_ACQUISITION = auto()  # paid and not amortised
    LOSS_COMPONENT = auto()
    LRC = auto()


def has_premiums_due(terms: Terms) -> bool:
    """Under the other models a premium is in the estimates until its date, and in none after it."""
    return terms.model is Model.PAA and not terms.is_held


def premiums_due(figures: Figures, day: Day) -> Sums[Key]:
    """By `DueColumn`."""
    sums = Sums[Key]()
    day = figures.effective(day)
    balances = figures.balances(day)
    for name, state in states_at(figures, day).items():
        terms = figures.groups[name]
        if has_premiums_due(terms) and not state.is_derecognised:
            amounts = _in_own_currency(state)
            booked = balance_columns(balances.get(name, {}), terms.model)
            amounts[DueColumn.LOSS_COMPONENT] = booked[BalanceColumn.LOSS_COMPONENT]
            amounts[DueColumn.LRC] = booked[BalanceColumn.LRC]
            if figures.currency(terms) != terms.currency:
                amounts |= _translated(amounts, closing_rate(figures, terms, day))
            sums.add(figures.key(terms), amounts)
    return sums


def _in_own_currency(state: GroupState) -> dict[DueColumn, MinorUnits]:
    premium = state.premium
    unearned = premium.total - premium.investment_transferred - premium.revenue_less_interest
    return {
        DueColumn.WRITTEN: premium.total + premium.written_off,
        DueColumn.RECEIVED: premium.received,
        DueColumn.WRITTEN_OFF: premium.written_off,
        DueColumn.DUE: premium.outstanding,
        DueColumn.DUE_FOR_PAST_COVER: max(premium.outstanding - max(unearned, 0), 0),
        DueColumn.UNEARNED_PREMIUM: unearned,
        DueColumn.DEFERRED_ACQUISITION: state.acquisition.paid - state.acquisition.amortised,
    }


def closing_rate(figures: Figures, terms: Terms, day: Day) -> float:
    """Between minor units. The close has seen to it that there is one for its very day."""
    market = figures.catalogue.market
    rates = ExchangeRates(market.settings.reporting_currency, market.fx, day, day, accepts_latest=True)
    return rates.closing(terms.currency) * 10.0 ** (market.settings.decimals - terms.decimals)


def _translated(amounts: dict[DueColumn, MinorUnits], rate: float) -> dict[DueColumn, MinorUnits]:
    """All at the closing rate, like the LRC (30). The written and the unearned premium take what rounding leaves."""
    parts = (
        DueColumn.RECEIVED,
        DueColumn.WRITTEN_OFF,
        DueColumn.DUE,
        DueColumn.DUE_FOR_PAST_COVER,
        DueColumn.DEFERRED_ACQUISITION,
    )
    translated = {column: round_to_minor(amounts[column] * rate) for column in parts}
    due = translated[DueColumn.DUE]
    translated[DueColumn.WRITTEN] = translated[DueColumn.RECEIVED] + translated[DueColumn.WRITTEN_OFF] + due
    liability = amounts[DueColumn.LRC] - amounts[DueColumn.LOSS_COMPONENT]
    translated[DueColumn.UNEARNED_PREMIUM] = liability + due + translated[DueColumn.DEFERRED_ACQUISITION]
    return translated

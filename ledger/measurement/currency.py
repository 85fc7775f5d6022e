"""Translation into the reporting currency. A group, with its CSM, is a monetary item (30)."""

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import Refused
from ledger.domain.money import round_to_minor
from ledger.domain.terms import Terms
from ledger.measurement.accounts import Accounts
from ledger.measurement.movements import BALANCE_ACCOUNTS, MOVEMENTS
from ledger.measurement.period import Actuals, Period

_CASH_KINDS = {
    "premiums": (kinds.PREMIUM, kinds.CEDING_COMMISSION),
    "paa_premiums": (kinds.PREMIUM, kinds.CEDING_COMMISSION),
    "acquisition_paid": (kinds.ACQUISITION,),
    "paa_acquisition_paid": (kinds.ACQUISITION,),
    "asset_paid": (kinds.ACQUISITION,),
    "claims_paid": (kinds.CLAIM,),
    "expenses_paid": (kinds.EXPENSE,),
    "investment_paid": (kinds.INVESTMENT_COMPONENT,),
}


def _reporting(period: Period) -> str:
    return period.market.settings.get("reporting_currency", "")


def rate_on(period: Period, currency: str, day: Day) -> float:
    """Units of the reporting currency for one unit. A close needs that very day's; an accrual takes the latest."""
    if currency == _reporting(period):
        return 1.0
    rates = period.market.fx.get(currency)
    if rates is not None:
        index = int(np.searchsorted(rates["date"], day, "right")) - 1
        # A month's first day is the same instant as the previous month's last.
        exact = index >= 0 and rates["date"][index] >= day - int(iso(day).endswith("-01"))
        if exact or (index >= 0 and period.outlook is not None):
            return float(rates["rate"][index])
    raise Refused(f"there is no exchange rate for {currency} on {iso(day)}. Load it in `fx`.")


def average_rate(period: Period, currency: str) -> float:
    """The averages dated in the period, each weighted by the days since the one before."""
    if currency == _reporting(period):
        return 1.0
    rates = period.market.fx.get(currency, {})
    start = (
        period.state.closed + 1 if period.state.closed != NO_DATE else min(period.terms.first_day_in_book, period.end)
    )
    if "average" in rates:
        rows = (rates["date"] >= start) & (rates["date"] <= period.end) & ~np.isnan(rates["average"])
        dates = rates["date"][rows]
        if len(dates) and dates[-1] == period.end:
            return float(np.average(rates["average"][rows], weights=np.diff(dates, prepend=start - 1)))
    if period.outlook is not None:
        return rate_on(period, currency, period.end)
    raise Refused(f"there is no average exchange rate for {currency} on {iso(period.end)}. Load it in `fx`.")


def cross_rate(period: Period, underlying: Terms, closing: bool) -> float:
    """From an underlying group's minor units to its treaty's."""
    own = period.terms
    if underlying.currency == own.currency:
        return 1.0
    if not _reporting(period):
        raise Refused(
            f"it is in {own.currency} and covers {underlying.group} in {underlying.currency}. "
            "Set reporting_currency in `settings`, and load the rates in `fx`."
        )
    rates = [
        rate_on(period, t.currency, period.end) if closing else average_rate(period, t.currency)
        for t in (underlying, own)
    ]
    return rates[0] / rates[1] * 10.0 ** (own.decimals - underlying.decimals)


def translate(a: Accounts, actuals: Actuals) -> None:
    """Flows at the average or the transaction rate, balances at the closing rate, and the difference on its own."""
    period, currency = a.period, a.terms.currency
    if _reporting(period) in ("", currency) or not (
        a.balances() or a.state.translated or any(f.entries for f in a.facts)
    ):
        return
    scale = 10.0 ** (int(period.market.settings["decimals"]) - a.terms.decimals)
    by_transaction = period.market.settings.get("fx_flows") == "transaction"
    average, closing = average_rate(period, currency), rate_on(period, currency, period.end)
    balances = dict.fromkeys(BALANCE_ACCOUNTS, 0) | a.state.translated
    for fact in a.facts:
        for movement, amount in fact.entries.items():
            if fact.transacted != NO_DATE and (by_transaction or movement.startswith("take_on")):
                value = amount * rate_on(period, currency, fact.transacted)
            elif by_transaction and movement in _CASH_KINDS:
                value = amount * _cash_rate(period, actuals, movement, average)
            else:
                value = amount * average
            fact.translated[movement] = posted = round_to_minor(value * scale)
            for account, sign in ((MOVEMENTS[movement].debit, -1), (MOVEMENTS[movement].credit, 1)):
                if account in balances:
                    balances[account] += sign * posted
    fact = a.record("ExchangeDifferenceRecognised", closing_rate=closing, average_rate=average)
    a.state.translated = {account: round_to_minor(amount * closing * scale) for account, amount in a.balances().items()}
    for account, translated in balances.items():
        if difference := a.state.translated.get(account, 0) - translated:
            fact.entries[f"exchange_{account}"], fact.translated[f"exchange_{account}"] = 0, difference


def _cash_rate(period: Period, actuals: Actuals, movement: str, otherwise: float) -> float:
    rows = np.isin(actuals.kind, _CASH_KINDS[movement])
    if _CASH_KINDS[movement] == (kinds.ACQUISITION,):
        rows &= (actuals.date < period.terms.recognition_date) == (movement == "asset_paid")
    cash = actuals.where(rows)
    amounts = np.where(cash.kind == kinds.CEDING_COMMISSION, -cash.amount, cash.amount)
    days, which = np.unique(cash.date, return_inverse=True)
    rates = np.array([rate_on(period, period.terms.currency, day) for day in days.tolist()])
    return float(amounts @ rates[which] / amounts.sum()) if amounts.sum() else otherwise

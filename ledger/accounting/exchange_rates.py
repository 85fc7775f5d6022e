"""The exchange rates that one period may use, in units of the reporting currency for one unit of another.

A close needs the rates of its very day, because they go into the book. A figure that is not booked, such as an accrual,
makes do with the latest.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import NO_DATE, Day, iso, to_date
from ledger.domain.errors import Refused
from ledger.domain.records import Columns
from ledger.valuation.period import PeriodInputs


class ExchangeRates(NamedTuple):
    reporting_currency: str  # blank if the book has none
    by_currency: Mapping[str, Columns]  # the rows of `fx`, in the order of their dates
    first_day: Day
    last_day: Day
    accepts_latest: bool = False

    @classmethod
    def of(cls, inputs: PeriodInputs) -> "ExchangeRates":
        if inputs.state.closed == NO_DATE:
            first_day = min(inputs.terms.first_day_in_book, inputs.end)
        else:
            first_day = inputs.state.closed + 1
        return cls(
            reporting_currency=inputs.market.settings.reporting_currency,
            by_currency=inputs.market.fx,
            first_day=first_day,
            last_day=inputs.end,
            accepts_latest=not inputs.is_booked,
        )

    def on(self, currency: str, day: Day) -> float:
        if currency == self.reporting_currency:
            return 1.0
        rates = self.by_currency.get(currency)
        if rates is not None:
            latest = int(np.searchsorted(rates["date"], day, "right")) - 1
            if latest >= 0 and (self.accepts_latest or _is_same_instant(rates["date"][latest], day)):
                return float(rates["rate"][latest])
        raise Refused(f"there is no exchange rate for {currency} on {iso(day)}. Load it in `fx`.")

    def closing(self, currency: str) -> float:
        return self.on(currency, self.last_day)

    def latest(self, currency: str) -> float:
        """For comparing sizes only: a group with nothing to translate needs no rate, and then counts at par."""
        try:
            return self._replace(accepts_latest=True).closing(currency)
        except Refused:
            return 1.0

    def average(self, currency: str) -> float:
        """The averages dated in the period, each weighted by the days since the one before."""
        if currency == self.reporting_currency:
            return 1.0
        rates = self.by_currency.get(currency, {})
        if "average" in rates:
            in_period = (rates["date"] >= self.first_day) & (rates["date"] <= self.last_day)
            rows = in_period & ~np.isnan(rates["average"])
            dates = rates["date"][rows]
            if len(dates) and dates[-1] == self.last_day:
                days_covered = np.diff(dates, prepend=self.first_day - 1)
                return float(np.average(rates["average"][rows], weights=days_covered))
        if self.accepts_latest:
            return self.closing(currency)
        raise Refused(f"there is no average exchange rate for {currency} on {iso(self.last_day)}. Load it in `fx`.")


def _is_same_instant(earlier: Day, day: Day) -> bool:
    """A month's first day begins at the instant at which the previous month ends."""
    return earlier == day or (earlier == day - 1 and to_date(day).day == 1)

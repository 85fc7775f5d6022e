"""What is expected after a date, in bands of time: the CSM's release, the cash flows, and the acquisition assets' end.

A group that is measured from the user's own valuations has no cash flows or coverage units in the book, so its amounts
are not analysed. The discount rates at the date are here too.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from enum import StrEnum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ledger.domain.accounts import Account
from ledger.domain.dates import LAST_DAY, MONTHS, Day, add_months, years
from ledger.domain.errors import Refused
from ledger.domain.money import MinorUnits, apportion, round_to_minor
from ledger.domain.terms import NO_CURVE, Terms
from ledger.valuation import run_off
from projections.estimates import groups_at
from projections.figures import Figures
from projections.reinsurers import payable_on_demand


class Band(StrEnum):
    """Each of the first five years, as 132(b) asks, then up to the tenth, then the rest."""

    YEAR_1 = auto()
    YEAR_2 = auto()
    YEAR_3 = auto()
    YEAR_4 = auto()
    YEAR_5 = auto()
    YEAR_10 = auto()
    LATER = auto()


NOT_ANALYSED = "not_analysed"
_LAST_YEARS = (1, 2, 3, 4, 5, 10)  # of each band but the last
_ROUNDING = 1e-9  # years: an anniversary is in the band that it ends, even if floating point puts it just beyond
_PRESENT_VALUES = (Account.PV_REMAINING, Account.LOSS_COMPONENT, Account.PV_INCURRED)


class BandedAmount(NamedTuple):
    terms: Terms
    band: str  # a Band, or NOT_ANALYSED
    amount: MinorUnits


class SpotRates(NamedTuple):
    currency: str
    curve: str
    rates: list[float]


def csm_by_band(figures: Figures, day: Day) -> Iterator[BandedAmount]:
    """The CSM shared by undiscounted coverage units and without future interest, so that the bands add up to it."""
    balances = figures.balances(day)
    eves = _eves_of_bands(figures.effective(day))
    for group in groups_at(figures, day):
        csm = balances[group.terms.group].get(Account.CSM, 0)
        if not csm:
            continue
        units_left = run_off.coverage_units_after(group.inputs, eves)
        units = [max(before - after, 0.0) for before, after in pairwise([*units_left, 0.0])]
        if group.state.valuation.given_closing or not sum(units) > 0:
            yield BandedAmount(group.terms, NOT_ANALYSED, csm)
        else:
            for band, amount in zip(Band, apportion(csm, units), strict=True):
                yield BandedAmount(group.terms, band, amount)


def cash_flows_by_band(figures: Figures, day: Day) -> Iterator[BandedAmount]:
    """Undiscounted net outflows. What is left after each band is rounded, so the bands add up to the rounded whole."""
    eves = _eves_of_bands(figures.effective(day))
    for group in groups_at(figures, day):
        terms = group.terms
        rate = group.closing_rate() * terms.sign
        if group.state.valuation.given_closing:
            balances = figures.balances(day)[terms.group]
            yield BandedAmount(terms, NOT_ANALYSED, sum(balances.get(account, 0) for account in _PRESENT_VALUES))
        left = [round_to_minor(amount * rate) for amount in run_off.net_outflows_after(group.inputs, eves)]
        for band, (before, after) in zip(Band, pairwise([*left, 0]), strict=True):
            yield BandedAmount(terms, band, before - after)
        if unsettled := payable_on_demand(group.state, terms):
            in_group_currency = unsettled / 10**terms.decimals
            yield BandedAmount(terms, Band.YEAR_1, round_to_minor(in_group_currency * rate))


def acquisition_assets_by_band(figures: Figures, day: Day) -> Iterator[BandedAmount]:
    """Each asset as a positive amount, in the band of its group's recognition, which derecognises it (28C, 109A)."""
    bands = list(Band)
    for name, balances in figures.balances(day).items():
        terms = figures.groups[name]
        years_to_go = years(terms.recognition_date) - years(day)
        band = bands[bisect_left(_LAST_YEARS, years_to_go - _ROUNDING)]
        yield BandedAmount(terms, band, -balances.get(Account.ACQUISITION_ASSET, 0))


def spot_rates(figures: Figures, day: Day, terms_in_years: Sequence[int]) -> Iterator[SpotRates]:
    """Annually compounded, of each curve that a recognised group uses."""
    day = figures.effective(day)
    recognised = [terms for terms in figures.groups.values() if terms.first_day_in_book <= day]
    for currency, name in sorted({(terms.currency, terms.curve) for terms in recognised if terms.curve != NO_CURVE}):
        try:
            rates = figures.catalogue.market.curve(name, day).spot_rates(day, np.array(terms_in_years, float))
        except Refused:
            continue  # a group that does not discount may name a curve that was never loaded
        yield SpotRates(currency, name, rates.tolist())


def _eves_of_bands(day: Day) -> list[Day]:
    """The day before each band begins."""
    anniversaries = add_months(day, MONTHS["year"] * np.array(_LAST_YEARS))
    return [day, *np.minimum(anniversaries, LAST_DAY).tolist()]

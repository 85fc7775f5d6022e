"""The passage of time as a measure of cover (B126).

A group counts time in equal months or in days. Where its risk is seasonal, a pattern gives each month its weight
(B126(b)). The scale has no meaning of its own: only shares of a length of cover are ever used.
"""

import numpy as np

from ledger.domain.dates import Day, month_start, months_from, months_of, years
from ledger.domain.errors import Refused
from ledger.domain.policies import EarningBasis
from ledger.domain.terms import Terms
from ledger.valuation.curves import UNDISCOUNTED, Curve
from ledger.valuation.market import Market

_MONTHS_OF_THE_YEAR = list(range(1, 13))


def time_at_start(days: Day | np.ndarray, terms: Terms, market: Market) -> np.ndarray:
    """The time at which cover that includes these days begins."""
    if terms.earning is EarningBasis.DAYS:
        return _with_season(np.asarray(days, float), terms, market)
    return _with_season(np.asarray(years(days)), terms, market)


def time_at_end(days: Day | np.ndarray, terms: Terms, market: Market) -> np.ndarray:
    """The time at which cover that includes these days ends. In equal months a day is an instant, without length."""
    if terms.earning is EarningBasis.DAYS:
        return time_at_start(days + 1, terms, market)
    return time_at_start(days, terms, market)


def time_left(terms: Terms, market: Market, after: Day) -> float:
    """The part of the coverage period that lies after a day."""
    start = _start_of_cover_after(after, terms, market)
    end = time_at_end(terms.coverage_end, terms, market)
    if end <= start and _has_no_length(terms, market):
        return float(max(terms.coverage_end - max(after, _first_day(terms) - 1), 0))
    return max(float(end - start), 0.0)


def discounted_time_left(terms: Terms, market: Market, after: Day, curve: Curve) -> float:
    """The same, with each month of it discounted from its end."""
    if curve is UNDISCOUNTED or after >= terms.coverage_end or _has_no_length(terms, market):
        return time_left(terms, market, after)
    months = months_from(max(after, terms.first_day_of_cover), terms.coverage_end)
    last_days = np.minimum(month_start(months + 1) - 1, terms.coverage_end)
    lengths = np.diff(time_at_end(last_days, terms, market), prepend=_start_of_cover_after(after, terms, market))
    return float(lengths @ curve.factors(years(last_days)) / curve.factor(after))


def _has_no_length(terms: Terms, market: Market) -> bool:
    """Cover for one day, or wholly out of season, has none in equal months. Its days are counted instead."""
    return bool(time_at_end(terms.coverage_end, terms, market) <= time_at_start(_first_day(terms), terms, market))


def _first_day(terms: Terms) -> Day:
    return max(terms.first_day_of_cover, terms.recognition_date)


def _start_of_cover_after(day: Day, terms: Terms, market: Market) -> np.ndarray:
    first_day = _first_day(terms)
    if day < first_day:
        return time_at_start(first_day, terms, market)
    return time_at_end(day, terms, market)


def _with_season(times: np.ndarray, terms: Terms, market: Market) -> np.ndarray:
    """Stretch each month to its share of the year."""
    if not terms.season:
        return times
    season = market.pattern(terms.season)
    if season.months.tolist() != _MONTHS_OF_THE_YEAR:
        raise Refused(f"the season {terms.season!r} must give the months 1 to 12.")
    if terms.earning is EarningBasis.DAYS:
        times = _days_as_years(times)
    share_so_far = np.concatenate([[0.0], np.cumsum(season.shares)])
    months_into_year = times % 1 * 12
    return np.floor(times) + np.interp(months_into_year, np.arange(len(share_so_far)), share_so_far)


def _days_as_years(days: np.ndarray) -> np.ndarray:
    month = months_of(days.astype(np.int64))
    days_in_month = month_start(month + 1) - month_start(month)
    return (month + (days - month_start(month)) / days_in_month) / 12

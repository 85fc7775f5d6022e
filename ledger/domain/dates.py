"""Dates, held as days since 1970 so that they fit in arrays, and time in years for interest."""

import calendar
import datetime as dt
import re
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ledger.domain.errors import Refused

Day = int
_EPOCH = dt.date(1970, 1, 1).toordinal()
FIRST_DAY = dt.date(1900, 1, 1).toordinal() - _EPOCH
LAST_DAY = dt.date(2299, 12, 31).toordinal() - _EPOCH
NO_DATE = -(2**30)  # sorts before every date
FOREVER = 2**30
MONTHS = {"month": 1, "quarter": 3, "year": 12}


def from_date(date: dt.date) -> Day:
    return date.toordinal() - _EPOCH


@lru_cache(4096)
def to_date(day: Day) -> dt.date:
    return dt.date.fromordinal(int(day) + _EPOCH)


def iso(day: Day) -> str:
    return to_date(day).isoformat()


def last_of_month(year: int, month: int) -> Day:
    return from_date(dt.date(year, month, calendar.monthrange(year, month)[1]))


def parse_day(value: Any, start: bool = False) -> Day:
    """A date given as an argument. A month, quarter or year means its last day, or with `start` its first."""
    text = (value.isoformat()[:10] if isinstance(value, dt.date) else str(value)).strip().upper()
    try:
        if period := re.fullmatch(r"(\d{4})(?:-(\d\d)|-?Q([1-4]))?", text):
            year, month, quarter = period.groups()
            last, length = (int(month), 1) if month else (int(quarter) * 3, 3) if quarter else (12, 12)
            first = from_date(dt.date(int(year), last - length + 1, 1))
            day = first if start else last_of_month(int(year), last)
        else:
            day = from_date(dt.datetime.fromisoformat(text).date())
    except ValueError:
        raise Refused(f"{str(value)!r} is not a date. Write it as 2024-12-31, 2024-12, 2024Q4 or 2024.") from None
    if not FIRST_DAY < day <= LAST_DAY:
        raise Refused(f"{text} is outside the years 1900 to 2299.")
    return day


def months_of(days: Any) -> Any:
    """Months since January 1970."""
    return np.asarray(days).astype("M8[D]").astype("M8[M]").astype(np.int64)


def month_start(months: Any) -> Any:
    return np.asarray(months).astype("M8[M]").astype("M8[D]").astype(np.int64)


def year_of(days: Any) -> Any:
    return months_of(days) // 12 + 1970


def is_month_end(days: Any) -> Any:
    return months_of(days + 1) != months_of(days)


def add_months(days: Any, count: Any) -> Any:
    """The same day of a later month; a month's last day stays a last day."""
    month = months_of(days)
    last = month_start(month + count + 1) - 1
    return np.where(is_month_end(days), last, np.minimum(month_start(month + count) + days - month_start(month), last))


@cache
def _years_by_day() -> np.ndarray:
    starts = month_start(np.arange(months_of(FIRST_DAY), months_of(LAST_DAY) + 2))
    lengths = np.diff(starts)
    month = np.repeat(np.arange(len(lengths)), lengths)
    within = np.arange(FIRST_DAY, LAST_DAY + 1) - starts[month]
    return 1900 + (month + within / (lengths[month] - 1)) / 12


def years(days: Any) -> Any:
    """Time in years. A month's last day and the next month's first are the same instant."""
    return _years_by_day()[days - FIRST_DAY]


def period_ends(after: Day, until: Day, every: str) -> list[Day]:
    """The calendar month, quarter or year ends later than `after`, up to `until`."""
    if every not in MONTHS:
        raise Refused(f"{every!r} is not a period. Use month, quarter or year.")
    months = np.arange(months_of(after), months_of(until) + 1)
    ends = month_start(months[(months + 1) % MONTHS[every] == 0] + 1) - 1
    return [int(day) for day in ends if after < day <= until]

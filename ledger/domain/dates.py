"""Dates, and time in years for interest.

A date is a `Day`: a count of days since 1970-01-01, so that a column of dates is an array of integers. The functions on
months and years take one day or an array of them, and give the same back.

Interest runs on a calendar of twelve equal months. A month's last day and the next month's first are the same instant,
so that 1 January to 31 December is exactly one year, and a quarter is exactly a quarter of it.
"""

import calendar
import datetime as dt
import re
from functools import cache, lru_cache
from typing import overload

import numpy as np

from ledger.domain.errors import Refused

Day = int

_FIRST_YEAR = 1900  # with the last, wide enough for the oldest policy in force and for a projection of 200 years
_LAST_YEAR = 2299
_EPOCH_YEAR = 1970
_EPOCH = dt.date(_EPOCH_YEAR, 1, 1).toordinal()
FIRST_DAY = dt.date(_FIRST_YEAR, 1, 1).toordinal() - _EPOCH
LAST_DAY = dt.date(_LAST_YEAR, 12, 31).toordinal() - _EPOCH
# These two sort before and after every date, and fit in the 32 bits that a book stores a day in.
NO_DATE = -(2**30)
FOREVER = 2**30
MONTHS = {"month": 1, "quarter": 3, "year": 12}

_PERIOD = re.compile(r"(?P<year>\d{4})(?:-(?P<month>\d\d)|-?Q(?P<quarter>[1-4]))?")


def from_date(date: dt.date) -> Day:
    return date.toordinal() - _EPOCH


@lru_cache(4096)  # a report repeats a few dates on many rows
def to_date(day: Day) -> dt.date:
    return dt.date.fromordinal(int(day) + _EPOCH)


def iso(day: Day) -> str:
    return to_date(day).isoformat()


def last_of_month(year: int, month: int) -> Day:
    _, length = calendar.monthrange(year, month)
    return from_date(dt.date(year, month, length))


def parse_day(value: object, start: bool = False) -> Day:
    """A date given as an argument. A month, quarter or year means its last day, or with `start` its first."""
    if isinstance(value, dt.date):
        text, _, _ = value.isoformat().upper().partition("T")
    else:
        text = str(value).strip().upper()
    try:
        day = _day_of(text, start)
    except ValueError:
        raise Refused(f"{str(value)!r} is not a date. Write it as 2024-12-31, 2024-12, 2024Q4 or 2024.") from None
    if not FIRST_DAY < day <= LAST_DAY:
        raise Refused(f"{text} is outside the years {_FIRST_YEAR} to {_LAST_YEAR}.")
    return day


def _day_of(text: str, start: bool) -> Day:
    period = _PERIOD.fullmatch(text)
    if period is None:
        return from_date(dt.datetime.fromisoformat(text).date())
    if period["month"]:
        length = MONTHS["month"]
        last_month = int(period["month"])
    elif period["quarter"]:
        length = MONTHS["quarter"]
        last_month = int(period["quarter"]) * length
    else:
        length = last_month = MONTHS["year"]
    return day_of_period(int(period["year"]), last_month, length, start)


def day_of_period(year: int, last_month: int, months: int, start: bool) -> Day:
    """The last day of a period of so many months, or with `start` its first."""
    if start:
        return from_date(dt.date(year, last_month - months + 1, 1))
    return last_of_month(year, last_month)


def months_of(days: Day | np.ndarray) -> np.ndarray:
    """Months since January 1970."""
    return np.asarray(days).astype("M8[D]").astype("M8[M]").astype(np.int64)


def months_from(first_day: Day, last_day: Day) -> np.ndarray:
    """The months of two days, and those between them."""
    return np.arange(int(months_of(first_day)), int(months_of(last_day)) + 1)


def month_start(months: int | np.ndarray) -> np.ndarray:
    return np.asarray(months).astype("M8[M]").astype("M8[D]").astype(np.int64)


def quarter_start(days: np.ndarray) -> np.ndarray:
    return month_start(months_of(days) // MONTHS["quarter"] * MONTHS["quarter"])


def year_of(days: Day | np.ndarray) -> np.ndarray:
    return months_of(days) // 12 + _EPOCH_YEAR


def is_month_end(days: Day | np.ndarray) -> np.ndarray:
    return months_of(days + 1) != months_of(days)


def add_months(days: Day | np.ndarray, count: int | np.ndarray) -> np.ndarray:
    """The same day of a later month; a month's last day stays a last day."""
    month = months_of(days)
    same_day = month_start(month + count) + days - month_start(month)
    last_day = month_start(month + count + 1) - 1
    return np.where(is_month_end(days), last_day, np.minimum(same_day, last_day))


@cache
def _years_by_day() -> np.ndarray:
    starts = month_start(months_from(FIRST_DAY, LAST_DAY + 1))
    lengths = np.diff(starts)
    month = np.repeat(np.arange(len(lengths)), lengths)
    days_into_month = np.arange(FIRST_DAY, LAST_DAY + 1) - starts[month]
    return _FIRST_YEAR + (month + days_into_month / (lengths[month] - 1)) / 12


@overload
def years(days: Day) -> float: ...
@overload
def years(days: np.ndarray) -> np.ndarray: ...
def years(days: Day | np.ndarray) -> float | np.ndarray:
    """Time in years: 2024.5 is both 30 June and 1 July 2024."""
    return _years_by_day()[days - FIRST_DAY]


def period_ends(after: Day, until: Day, every: str) -> list[Day]:
    """The calendar month, quarter or year ends later than `after`, up to `until`."""
    if every not in MONTHS:
        raise Refused(f"{every!r} is not a period. Use month, quarter or year.")
    following_months = months_from(after, until) + 1
    ends = month_start(following_months[following_months % MONTHS[every] == 0]) - 1
    return [day for day in ends.tolist() if after < day <= until]

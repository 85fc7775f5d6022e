"""pandas' Periods as text, without pandas.

A Period is stored as its frequency and an ordinal, which counts that frequency's units from 1970. Read as a number it
would be another date altogether. pandas' own name for it can mislead too: 2024Q1 of a year that ends in March began in
April 2023. So only a calendar's month, quarter or year is named, and any other span is given by its first and last day.
"""

import datetime as dt
import re

from ledger.inputs.files.cells import unfit_text

_FREQUENCY = re.compile(r"(?P<count>\d*)(?P<unit>[A-Za-z]+)(?:-(?P<end>[A-Z]{3}))?")  # such as M, 6M or Q-MAR
_LABEL = re.compile(r"(?P<year>\d{4})(?:Q(?P<quarter>[1-4]))?")
_MONTH_NAMES = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_DAY_NAMES = ("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT")
# pandas has renamed several of its units, and files have either name.
_MONTHS_IN = {"M": 1, "ME": 1, "Q": 3, "QE": 3, "Y": 12, "YE": 12, "A": 12}
_NANOSECONDS_IN = {
    **dict.fromkeys(("h", "H"), 3600 * 10**9),
    **dict.fromkeys(("min", "T"), 60 * 10**9),
    **dict.fromkeys(("s", "S"), 10**9),
    **dict.fromkeys(("ms", "L"), 10**6),
    **dict.fromkeys(("us", "U"), 10**3),
    **dict.fromkeys(("ns", "N"), 1),
}
_ORIGIN = dt.datetime(1970, 1, 1)
_FIRST_MONDAY = dt.date(1969, 12, 29)  # of the week that holds the origin
_ONE_DAY = dt.timedelta(days=1)
_WORKING_DAYS = 5


def period_text(ordinal: int, frequency: str) -> str:
    try:
        return _period_text(ordinal, frequency)
    except (ValueError, OverflowError):
        return unfit_text("period", f"{ordinal} of {frequency}")


def label_text(label: str, frequency: str) -> str:
    """For a Period that was saved by its name, as one in a header is."""
    parts = _LABEL.fullmatch(label)
    if not parts:
        return label
    years = int(parts["year"]) - _ORIGIN.year
    return period_text(4 * years + int(parts["quarter"]) - 1 if parts["quarter"] else years, frequency)


def _period_text(ordinal: int, frequency: str) -> str:
    parts = _FREQUENCY.fullmatch(frequency)
    if not parts:
        raise ValueError(frequency)
    count = int(parts["count"] or 1)
    unit = parts["unit"]
    if unit in _MONTHS_IN:
        return _months_text(ordinal, _MONTHS_IN[unit], count, parts["end"] or "DEC")
    if unit in _NANOSECONDS_IN:
        moment = _ORIGIN + dt.timedelta(microseconds=ordinal * _NANOSECONDS_IN[unit] // 1000)
        return moment.isoformat(" ", "minutes" if _NANOSECONDS_IN[unit] > 10**9 else "auto")
    if unit == "W":
        first = _FIRST_MONDAY + dt.timedelta(weeks=ordinal - 1, days=_DAY_NAMES.index(parts["end"] or "SUN"))
        return _span(first, first + dt.timedelta(weeks=count) - _ONE_DAY)
    if unit == "B":
        return _span(_working_day(ordinal), _working_day(ordinal + count - 1))
    if unit == "D":
        first = _ORIGIN.date() + dt.timedelta(days=ordinal)
        return _span(first, first + dt.timedelta(days=count - 1))
    raise ValueError(frequency)


def _months_text(ordinal: int, months: int, count: int, year_end: str) -> str:
    """A fiscal year bears the number of the calendar year in which it ends."""
    months_early = len(_MONTH_NAMES) - 1 - _MONTH_NAMES.index(year_end)
    start = ordinal * months - months_early
    first = _first_day(start)
    if count > 1 or months_early:
        return _span(first, _first_day(start + months * count) - _ONE_DAY)
    if months == _MONTHS_IN["M"]:
        return f"{first.year:04}-{first.month:02}"
    if months == _MONTHS_IN["Q"]:
        return f"{first.year:04}Q{first.month // months + 1}"
    return f"{first.year:04}"


def _first_day(months_from_origin: int) -> dt.date:
    years, months = divmod(months_from_origin, len(_MONTH_NAMES))
    return dt.date(_ORIGIN.year + years, months + 1, 1)


def _working_day(ordinal: int) -> dt.date:
    weeks, days = divmod(ordinal + _ORIGIN.weekday(), _WORKING_DAYS)
    return _FIRST_MONDAY + dt.timedelta(weeks=weeks, days=days)


def _span(first: dt.date, last: dt.date) -> str:
    return str(first) if first == last else f"{first}/{last}"

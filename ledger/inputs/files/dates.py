"""Dates as people write them: 2024-12-31, 31/12/24, Dec 31st 2024, 2024Q4, 2024H2 or Excel's 45657.

One cell seldom shows whether its file puts the day or the month first, so a text is read in each order. `conventions`
then chooses one for the whole column. A month, quarter or year means its last day, or in a column of periods its first.
`period_codes` settles the spellings that only a whole column can, such as 20241 and 2022/23.
"""

import datetime as dt
import re
from contextlib import suppress

from ledger.domain.dates import FIRST_DAY, LAST_DAY, MONTHS, Day, add_months, day_of_period, from_date, months_of
from ledger.inputs.files.cells import LONGEST_VALUE, unmarked
from ledger.inputs.files.labels import has_symbol
from ledger.inputs.options import DateOrder
from ledger.inputs.vocabulary import normalise

EPOCH_1900 = dt.date(1899, 12, 30)  # a day early, because Excel takes 1900 for a leap year
EPOCH_1904 = dt.date(1904, 1, 1)

_MONTHS_IN_A_HALF = 6
_DAYS_IN_A_LEAP_YEAR = 366  # no period is longer
_DAYS_IN_A_CENTURY = 36_500
_LAST_SHORT_ACCIDENT_YEAR = 60  # accidents are in the past, so their year 61 is 1961

_MONTH_NAMES = (
    "jan january janv janvier januar",
    "feb february fev fevr fevrier februar",
    "mar march mars mrz marz maerz",
    "apr april avr avril",
    "may mai",
    "jun june juin juni",
    "jul july juil juillet juli",
    "aug august aou aout",
    "sep sept september septembre",
    "oct october octobre okt oktober",
    "nov november novembre",
    "dec december decembre dez dezember",
)
_MONTH_NUMBERS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

# What is dropped before a text is read
_TIME = re.compile(r"(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M)? ?(?:Z|UTC|[-+]\d\d(?::?\d\d)?)?$")
_WEEKDAY = re.compile(r"^(?:(?:MON|TUES?|WED(?:NES)?|THU(?:RS)?|FRI|SAT(?:UR)?|SUN)(?:DAY)?),? ")
_NIL_FRACTION = re.compile(r"^(\d{4,8})[.,]0+$")  # how pandas writes whole numbers in a column that had a blank
_YEAR_PREFIX = re.compile(r"^(?:AY|UY|UWY|CY)[ _-]?(?=\d{4})")  # accident, underwriting and calendar years
_ORDINAL = re.compile(r"(?<=\d)(?:ST|ND|RD|TH|ER)\b")


class _Form:
    """One form of date, in its several spellings."""

    def __init__(self, *patterns: str) -> None:
        self._patterns = [re.compile(pattern, re.ASCII) for pattern in patterns]

    def match(self, text: str) -> re.Match[str] | None:
        for pattern in self._patterns:
            if parts := pattern.fullmatch(text):
                return parts
        return None


_YEAR_FIRST = _Form(
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
)
_YEAR_LAST = _Form(r"(?P<first>\d\d?)[-/. ](?P<second>\d\d?)[-/. ](?P<year>\d{4}|\d\d)")
_MONTH = _Form(
    r"(?P<year>\d{4})(?:[-/]|-?M)(?P<month>\d\d?)",
    r"(?P<year>(?:19|2[012])\d\d)(?P<month>\d\d)",
    r"(?P<month>\d\d?)[-/.](?P<year>\d{4})",
)
_QUARTER = _Form(  # T is for trimestre
    r"(?P<year>\d{4}|\d\d)[-/_. ]?[QT](?P<number>[1-4])",
    r"[QT](?P<number>[1-4])[-/_. ]?(?P<year>\d{4})",
    r"Q(?P<number>[1-4])(?:[-/_ ]| ?')(?P<year>\d\d)",
    r"(?P<number>[1-4])[QT][-/_ ]?(?P<year>\d{4}|\d\d)",
)
_HALF = _Form(  # S is for semestre
    r"(?P<year>\d{4})[-/_. ]?[HS](?P<number>[12])",
    r"[HS](?P<number>[12])[-/_. ]?(?P<year>\d{4})",
    r"(?P<number>[12])[HS][-/_ ]?(?P<year>\d{4}|\d\d)",
)
_INTERVAL = _Form(r"(?P<first>\d{4}-\d\d-\d\d)(?:/| TO | - )(?P<last>\d{4}-\d\d-\d\d)")
_YEAR_SPAN = _Form(r"(?:FY ?)?(?P<first>(?:19|2[012])\d\d) ?[-/–] ?(?P<second>\d\d|\d{4})")
_YEAR = _Form(r"(?:19|2[012])\d\d")
_EXCEL_SERIAL = _Form(r"(?P<days>\d{5,6})(?:[.,]\d+)?")


def meanings(text: str, is_period: bool = False, epoch: dt.date = EPOCH_1900) -> dict[str, Day]:
    """What a text means in each order that can read it; nothing, where it is no date."""
    text = tidied(text)
    found: dict[str, Day] = {}
    for order in DateOrder:
        with suppress(ValueError, OverflowError):
            day = _read(text, order, is_period, from_date(epoch))
            if FIRST_DAY < day <= LAST_DAY:
                found[order] = day
    return found


def tidied(text: str) -> str:
    text = " ".join(unmarked(text).upper().split())
    if len(text) > LONGEST_VALUE:
        return ""
    text = _WEEKDAY.sub("", _TIME.sub("", text))
    return without_nil_fraction(_YEAR_PREFIX.sub("", text))


def month_meant(text: str) -> int | None:
    """Of a month alone, given by its number or its name."""
    number = text.removesuffix(".0")
    if number.isascii() and number.isdecimal() and len(number) <= 2:
        return int(number) if 1 <= int(number) <= MONTHS["year"] else None
    return _MONTH_NUMBERS.get(normalise(text))


def without_nil_fraction(text: str) -> str:
    return _NIL_FRACTION.sub(r"\1", text)


def first_year_of_span(text: str) -> int | None:
    """Of 2022/23 or 2022-2023, which does not say in which month it begins."""
    parts = _YEAR_SPAN.match(tidied(text))
    if parts and str(int(parts["first"]) + 1).endswith(parts["second"]):
        return int(parts["first"])
    return None


def months_in(period: str) -> int | None:
    """How long a period was written to be. A single day does not show that."""
    if _YEAR_FIRST.match(period):  # nearly always
        return None
    first_day = min(meanings(period, is_period=True).values(), default=0)
    last_day = min(meanings(period, is_period=False).values(), default=0)
    if last_day - first_day > _DAYS_IN_A_CENTURY:  # a year of two digits is in the last century only as a period
        last_day = int(add_months(last_day, -100 * MONTHS["year"]))
    if not 0 < last_day - first_day < _DAYS_IN_A_LEAP_YEAR:
        return None
    return int(months_of(last_day) - months_of(first_day)) + 1


def _read(text: str, order: DateOrder, is_period: bool, epoch: Day) -> Day:
    """Raises ValueError where the text has no known form, or names a day that does not exist."""
    if parts := _YEAR_FIRST.match(text):
        return _day(int(parts["year"]), int(parts["month"]), int(parts["day"]))
    if parts := _YEAR_LAST.match(text):
        year = _year(parts["year"], is_period)
        if order is DateOrder.DAY_FIRST:
            return _day(year, month=int(parts["second"]), day=int(parts["first"]))
        return _day(year, month=int(parts["first"]), day=int(parts["second"]))
    if parts := _MONTH.match(text):
        return day_of_period(int(parts["year"]), int(parts["month"]), MONTHS["month"], is_period)
    for form, months in ((_QUARTER, MONTHS["quarter"]), (_HALF, _MONTHS_IN_A_HALF)):
        if parts := form.match(text):
            return day_of_period(_year(parts["year"], is_period), int(parts["number"]) * months, months, is_period)
    if parts := _INTERVAL.match(text):
        first_day, last_day = (from_date(dt.date.fromisoformat(parts[end])) for end in ("first", "last"))
        if first_day > last_day:
            raise ValueError(text)
        return first_day if is_period else last_day
    if _YEAR.match(text):
        return day_of_period(int(text), MONTHS["year"], MONTHS["year"], is_period)
    if parts := _EXCEL_SERIAL.match(text):
        return epoch + int(parts["days"])
    return _read_with_month_name(text, is_period)


def _read_with_month_name(text: str, is_period: bool) -> Day:
    words = re.findall(r"\d+|[^\W\d]+", _ORDINAL.sub("", text))
    names = [word for word in words if not word.isdigit()]
    numbers = [word for word in words if word.isdigit()]
    if len(names) != 1 or has_symbol(text) or normalise(names[0]) not in _MONTH_NUMBERS:
        raise ValueError(text)
    month = _MONTH_NUMBERS[normalise(names[0])]
    return _read_in_month(month, numbers, name_is_first=words[0] == names[0], is_period=is_period)


def _read_in_month(month: int, numbers: list[str], name_is_first: bool, is_period: bool) -> Day:
    match numbers:
        case [year, day] if len(year) == 4:
            return _day(int(year), month, int(day))
        case [day, year] if len(year) in (2, 4):
            return _day(_year(year, is_period), month, int(day))
        # Dec-31 is how Excel shows December 2031, whereas 31-Dec has no year.
        case [year] if len(year) == 4 or (len(year) == 2 and name_is_first):
            return day_of_period(_year(year, is_period), month, MONTHS["month"], is_period)
    raise ValueError(numbers)


def _year(digits: str, is_period: bool) -> int:
    """Two digits are this century, since projections run far ahead; an accident period may be in the last."""
    if len(digits) == 4:
        return int(digits)
    if is_period and int(digits) > _LAST_SHORT_ACCIDENT_YEAR:
        return 1900 + int(digits)
    return 2000 + int(digits)


def _day(year: int, month: int, day: int) -> Day:
    return from_date(dt.date(year, month, day))

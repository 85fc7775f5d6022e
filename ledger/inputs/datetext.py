"""Dates as people write them. A text is read day first and month first; the column then chooses one."""

import datetime as dt
import re
from contextlib import suppress

from ledger.domain.dates import FIRST_DAY, LAST_DAY, Day, from_date, last_of_month
from ledger.inputs.schema import normalise
from ledger.inputs.sheets import TYPED

ORDERS = ("day-first", "month-first")
EXCEL_EPOCH = from_date(dt.date(1899, 12, 30))
_MONTH_NAMES = (
    "jan january janv janvier, feb february fev fevr fevrier, mar march mars, apr april avr avril, may mai, "
    "jun june juin, jul july juil juillet, aug august aou aout, sep sept september septembre, oct october octobre, "
    "nov november novembre, dec december decembre"
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES.split(","), 1) for name in names.split()}
_TIME = re.compile(r"(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M)? ?(?:Z|UTC|[-+]\d\d(?::?\d\d)?)?$")
_WEEKDAY = re.compile(r"^(?:(?:MON|TUES?|WED(?:NES)?|THU(?:RS)?|FRI|SAT(?:UR)?|SUN)(?:DAY)?),? ")


def readings(text: str, first_day: bool = False) -> dict[str, float]:
    """What a text means in each order; nothing, where it is no date. A period is its last day, or its first."""
    text = _WEEKDAY.sub("", _TIME.sub("", " ".join(text[:100].lstrip(TYPED).upper().split())))
    found: dict[str, float] = {}
    for order in ORDERS:
        with suppress(ValueError, OverflowError):
            day = _read(text, order, first_day)
            if FIRST_DAY < day <= LAST_DAY:
                found[order] = day
    return found


def _year(digits: str, past: bool) -> int:
    """Two digits are this century, since projections run far ahead; an accident period may be the last."""
    if len(digits) == 4:
        return int(digits)
    return int(digits) + (1900 if past and int(digits) > 60 else 2000)


def _read(text: str, order: str, first_day: bool) -> Day:
    def day(year: str, month: str | int, number: str) -> Day:
        return from_date(dt.date(_year(year, first_day), int(month), int(number)))

    def period(year: str, last_month: int, months: int) -> Day:
        last = last_of_month(_year(year, first_day), last_month)
        return day(year, last_month - months + 1, "1") if first_day else last

    def match(pattern: str) -> re.Match[str] | None:
        return re.fullmatch(pattern, text, re.A)

    if m := match(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)") or match(r"(\d{4})(\d\d)(\d\d)(?:\.0)?"):
        return day(m[1], m[2], m[3])
    if m := match(r"(\d\d?)[-/. ](\d\d?)[-/. ](\d{4}|\d\d)"):
        return day(m[3], m[2], m[1]) if order == "day-first" else day(m[3], m[1], m[2])
    if m := match(r"(\d{4})(?:[-/]|-?M)(\d\d?)") or match(r"((?:19|2[012])\d\d)(\d\d)"):
        return period(m[1], int(m[2]), 1)
    if m := match(r"(\d\d?)[-/.](\d{4})"):
        return period(m[2], int(m[1]), 1)
    if m := match(r"(?P<y>\d{4})[-/ ]?[QT](?P<q>[1-4])") or match(r"[QT](?P<q>[1-4])[-/ ]?(?P<y>\d{4})"):
        return period(m["y"], 3 * int(m["q"]), 3)
    if match(r"(?:19|2[012])\d\d"):
        return period(text, 12, 12)
    if m := match(r"(\d{5,6})(?:[.,]\d+)?"):
        return EXCEL_EPOCH + int(m[1])
    words = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(?:ST|ND|RD|TH|ER)\b", "", text))
    names, numbers = [w for w in words if not w.isdigit()], [w for w in words if w.isdigit()]
    if len(names) == 1 and (month := _MONTHS.get(normalise(names[0]))) and numbers:
        if len(numbers[0]) == 4:
            numbers.reverse()
        if len(numbers[-1]) in (2, 4) and len(numbers) == 2:
            return day(numbers[1], month, numbers[0])
        # 31-Dec has no year, and Dec-31 is how Excel shows December 2031.
        if len(numbers) == 1 and (len(numbers[0]) == 4 or (len(numbers[0]) == 2 and words[0] == names[0])):
            return period(numbers[0], month, 1)
    raise ValueError(text)

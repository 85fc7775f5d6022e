"""The loose forms in which users give dates, files and lists, and how they are read.

A date may be a `datetime.date`, a year, or text such as `2024Q4`. Wherever several values are allowed, one will do.
"""

import datetime as dt
import os
from collections.abc import Iterable

from ledger.domain.dates import Day, parse_day
from projections.groups import as_list

DateLike = str | int | dt.date
Dates = DateLike | Iterable[DateLike]
FileName = str | os.PathLike[str]
Names = str | Iterable[str]


def as_texts(given: object) -> list[str]:
    return [str(value) for value in as_list(given)]


def parse_days(dates: Dates | None) -> list[Day]:
    return [parse_day(date) for date in as_list(dates)]


def optional_day(date: DateLike | None, *, start: bool = False) -> Day | None:
    return None if date is None else parse_day(date, start)

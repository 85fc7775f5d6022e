"""What can be loaded, and what a user says about files that cannot say it themselves.

The reader does not guess where a file is ambiguous: 01/02/2024 and 1.234 each have two meanings. It refuses, and names
the option that settles the matter.
"""

import codecs
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol, TypeAlias, TypeGuard

from ledger.domain.errors import Refused, nearest
from ledger.inputs.schema import keywords_of


class Frame(Protocol):
    """A pandas DataFrame, described so that pandas need not be imported to name one."""

    @property
    def iloc(self) -> object: ...

    @property
    def shape(self) -> tuple[int, int]: ...


# A file, a folder or a DataFrame; several of them; or any of those under the name of its table.
Source: TypeAlias = str | os.PathLike[str] | Frame | Sequence["Source"] | Mapping[str, "Source"]


def is_frame(source: object) -> TypeGuard[Frame]:
    return hasattr(source, "iloc")


class DateOrder(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class Signs(StrEnum):
    NATURAL = "natural"  # premiums and claims are both positive
    OUTFLOWS_NEGATIVE = "outflows-negative"
    INFLOWS_NEGATIVE = "inflows-negative"  # the sign of a liability, or of a general ledger's income


class Spread(StrEnum):
    """How long the steps of a projection are, where each step's flows are to be shared among its months."""

    YEAR = "year"
    QUARTER = "quarter"


class Development(StrEnum):
    """What the bare numbers of a triangle's development count."""

    MONTHS = "months"
    QUARTERS = "quarters"
    YEARS = "years"
    LAGS = "lags"  # accident periods, of which the first is 1, or 0 if the triangle has a 0
    LAGS_FROM_0 = "lags-from-0"


@dataclass(frozen=True)
class ReadOptions:
    dates: str | None = None
    decimal: str | None = None
    signs: str | None = None
    spread: str | None = None
    encoding: str | None = None
    mapping: str | os.PathLike[str] | None = None
    development: str | None = None
    year_start: int | None = None  # the month in which a year such as 2022/23 begins

    def __post_init__(self) -> None:
        _require_choice("dates", self.dates, DateOrder)
        _require_choice("decimal", self.decimal, DecimalMark)
        _require_choice("signs", self.signs, Signs)
        _require_choice("spread", self.spread, Spread)
        _require_choice("development", self.development, Development)
        if self.year_start not in (None, *range(2, 13)):
            raise Refused(f"A year such as 2022/23 starts in a month from 2 to 12, not {self.year_start!r}.")
        if self.encoding:
            _require_encoding(self.encoding)


def _require_choice(option: str, value: str | None, enumeration: type[StrEnum]) -> None:
    choices = keywords_of(enumeration)
    if value is not None and value not in choices:
        raise Refused(f"{value!r} is not a choice for {option}. {nearest(str(value), choices)}")


def _require_encoding(encoding: str) -> None:
    try:
        b"".decode(encoding)
        codecs.lookup(encoding)  # decoding no bytes does not always look the name up
    except LookupError:
        raise Refused(f"{encoding!r} is not an encoding. Try utf-8, cp1252 or cp1250.") from None

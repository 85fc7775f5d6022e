"""What can be loaded, and what a user says about files that cannot say it themselves.

The reader does not guess where a file is ambiguous: 01/02/2024 and 1.234 each have two meanings. It refuses, and names
the option that settles the matter. A mapping file gives our names for the user's own tables, columns and kinds.
"""

import codecs
import os
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Protocol, TypeAlias, TypeGuard

from ledger.domain.errors import Refused, nearest
from ledger.inputs.schema import keywords_of
from ledger.inputs.vocabulary import normalise

IGNORE = "ignore"  # what a mapping file renames a column or a kind to, to have it left out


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


class Spread(StrEnum):
    """How long the steps of a projection are, where each step's flows are to be shared among its months."""

    YEAR = "year"
    QUARTER = "quarter"


class Renames(NamedTuple):
    """The sections of a mapping file. Each gives our name for a normalised name of the user's."""

    tables: dict[str, str]
    columns: dict[str, str]
    kinds: dict[str, str]


@dataclass(frozen=True)
class ReadOptions:
    dates: str | None = None
    decimal: str | None = None
    signs: str | None = None
    spread: str | None = None
    encoding: str | None = None
    mapping: str | os.PathLike[str] | None = None

    def __post_init__(self) -> None:
        _require_choice("dates", self.dates, DateOrder)
        _require_choice("decimal", self.decimal, DecimalMark)
        _require_choice("signs", self.signs, Signs)
        _require_choice("spread", self.spread, Spread)
        if self.encoding:
            _require_encoding(self.encoding)

    @cached_property
    def renames(self) -> Renames:
        sections: dict[str, dict[str, str]] = {name: {} for name in Renames._fields}
        if self.mapping is None:
            return Renames(**sections)
        try:
            stated = tomllib.loads(Path(self.mapping).read_text("utf-8-sig"))
        except (OSError, ValueError) as error:
            raise Refused(f"The mapping {self.mapping} cannot be read as a TOML file: {error}") from None
        for section, names in stated.items():
            if section not in sections or not isinstance(names, dict):
                raise Refused(f"The mapping {self.mapping} has {section!r}; it may have [tables], [columns], [kinds].")
            sections[section] = {normalise(theirs): str(ours) for theirs, ours in names.items()}
        return Renames(**sections)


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

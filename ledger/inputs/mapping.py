"""The mapping file: what a user says about their own system's files, so that they need not be retyped.

Its top level holds for every sheet of a load. Each `[[sources]]` entry holds for the sheets that it names, on top of
that, and reads them as one table; so one file can give several tables. docs/mapping.md is the manual.
"""

import datetime as dt
import os
import re
import tomllib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from fractions import Fraction
from pathlib import Path
from typing import Annotated, NamedTuple, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ledger.domain.errors import Refused, nearest
from ledger.domain.kinds import KINDS
from ledger.inputs.schema import Table
from ledger.inputs.vocabulary import column_names, normalise

IGNORE = "ignore"  # what a sheet, a column, a kind or a value is mapped to, to have it left out
EVERY_OTHER = "*"
EVERY_AMOUNT = "amount"  # in [scale], whatever the table calls its columns of amounts
PLACEHOLDER = re.compile(r"\{([^{}]+)\}")  # in a constant: a header of the sheet, or `file` or `sheet`

Value: TypeAlias = str | bool | int | float | dt.date


def placeholders_in(constants: Iterable[Value]) -> list[str]:
    return [name for constant in constants if isinstance(constant, str) for name in PLACEHOLDER.findall(constant)]


class _Rules(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)

    columns: dict[str, Value] = {}
    kinds: dict[str, Value] = {}
    constants: dict[str, Value] = {}
    values: dict[str, dict[str, Value]] = {}
    scale: dict[str, Annotated[float, Field(ge=1e-12, le=1e12)]] = {}


class _Source(_Rules):
    table: str
    file: str = "*"
    sheet: str = "*"
    only: dict[str, Value | list[Value]] = {}
    distinct: bool = False


class _Document(_Rules):
    tables: dict[str, Value] = {}
    sheets: dict[str, str] = {}
    sources: list[_Source] = []


@dataclass(frozen=True)
class SheetMapping:
    """What holds for one reading of a sheet. Every key that names a column or a kind is normalised."""

    columns: Mapping[str, str] = field(default_factory=dict)
    kinds: Mapping[str, str] = field(default_factory=dict)
    ignores_other_columns: bool = False
    constants: Mapping[str, Value] = field(default_factory=dict)  # by our name for the column
    only_where_needed: frozenset[str] = frozenset()  # the constants that an optional column does not take
    values: Mapping[str, Mapping[str, Value]] = field(default_factory=dict)
    scale: Mapping[str, Fraction] = field(default_factory=dict)
    only: Mapping[str, list[Value]] = field(default_factory=dict)
    distinct: bool = False

    @property
    def headers_used(self) -> set[str]:
        """The sheet's own columns that the mapping reads, which are then not unknown."""
        named = set(map(normalise, placeholders_in(self.constants.values())))
        return named | self.values.keys() | self.only.keys()


class Use(NamedTuple):
    """One reading of a sheet."""

    mapping: SheetMapping
    table: Table | None = None  # where the mapping says which
    is_by_name: bool = False  # the mapping names this very sheet, and so wants it even if it is hidden


class MappingFile:
    def __init__(self, path: str | os.PathLike[str] | None, tables: Mapping[str, Table]) -> None:
        self._path = path
        self._tables = tables
        self._document = _Document.model_construct() if path is None else self._read(path)
        self._check_names()
        self.table_by_prefix = {normalise(theirs): str(ours) for theirs, ours in self._document.tables.items()}
        self.everywhere = self._merged(self._document)

    def uses_of(self, file: str, sheet: str) -> list[Use]:
        """None at all, if the sheet is to be ignored."""
        names = (Path(file).name, Path(file).stem)
        sources = [
            Use(self._merged(self._document, source), self._tables[source.table], _is_literally(sheet, source.sheet))
            for source in self._document.sources
            if any(_matches(name, source.file) for name in names) and _matches(sheet, source.sheet)
        ]
        if sources:
            return sources
        chosen = self._choice_of(sheet) or self._named_to_ignore(sheet, Path(file).stem)
        is_by_name = any(_is_literally(sheet, pattern) for pattern in self._document.sheets)
        return [] if chosen == IGNORE else [Use(self.everywhere, self._tables.get(chosen), is_by_name)]

    def ignores_file(self, path: Path) -> bool:
        """Such a file is not even opened."""
        names = (path.name, path.stem)
        has_source = any(_matches(name, source.file) for source in self._document.sources for name in names)
        return not has_source and not self._document.sheets and self._named_to_ignore(path.stem) == IGNORE

    def translated_headers(self) -> list[str]:
        """Those under [values] that are no column of ours."""
        ours = {spelling for table in self._tables.values() for spelling in column_names(table)}
        return [name for name in self._document.values if normalise(name) not in ours]

    def _choice_of(self, sheet: str) -> str:
        """The longest pattern that fits is the most particular."""
        fitting = [pattern for pattern in self._document.sheets if sheet and _matches(sheet, pattern)]
        return self._document.sheets[max(fitting, key=len)] if fitting else ""

    def _named_to_ignore(self, *names: str) -> str:
        for name in map(normalise, filter(None, names)):
            if fitting := [prefix for prefix in self.table_by_prefix if name.startswith(prefix)]:
                return IGNORE if self.table_by_prefix[max(fitting, key=len)] == IGNORE else ""
        return ""

    def _read(self, path: str | os.PathLike[str]) -> _Document:
        try:
            stated = tomllib.loads(Path(path).read_text("utf-8-sig"))
        except (OSError, ValueError) as error:
            raise Refused(f"The mapping {path} cannot be read as a TOML file: {error}") from None
        try:
            return _Document.model_validate(stated)
        except ValidationError as error:
            fault = error.errors()[0]
            where = ".".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"][:3])
            if fault["type"] != "extra_forbidden":
                raise Refused(f"The mapping {path} is wrong at {where}: {fault['msg'].lower()}.") from None
            known = _Source.model_fields if len(fault["loc"]) > 1 else _Document.model_fields
            raise Refused(f"The mapping {path} has {where!r}. {nearest(str(fault['loc'][-1]), known)}") from None

    def _check_names(self) -> None:
        """A misspelt scale would otherwise leave amounts a thousand times too small."""
        document = self._document
        self._require_among(document.sheets.values(), [*self._tables, IGNORE], "table")
        self._require_among((source.table for source in document.sources), self._tables, "table")
        for rules in (document, *document.sources):
            tables = [self._tables[rules.table]] if isinstance(rules, _Source) else list(self._tables.values())
            columns = [column for table in tables for column in table.columns]
            constants = [name for name in rules.constants if not name.lower().startswith("tag.")]
            self._require_among(constants, [column.name for column in columns], "column")
            numbers = [EVERY_AMOUNT, *(column.name for column in columns if column.holds_numbers), *KINDS]
            theirs = {normalise(name) for name in (*document.columns, *document.kinds, *rules.columns, *rules.kinds)}
            theirs.update(spelling for table in tables for spelling in column_names(table))
            scaled = [name for name in rules.scale if normalise(name) not in theirs]
            self._require_among(scaled, numbers, "column of numbers")

    def _require_among(self, names: Iterable[str], known: Collection[str], noun: str) -> None:
        for name in names:
            if name not in known:
                raise Refused(f"The mapping {self._path} names {name!r}, which is no {noun}. {nearest(name, known)}")

    def _merged(self, top: _Document, source: _Source | None = None) -> SheetMapping:
        own = source or _Source.model_construct(table="")
        columns = top.columns | own.columns
        # `group` is meant for the tables that need one, and not for the chart of accounts, where it is a filter.
        needed_somewhere = {name for table in self._tables.values() for name in (*table.required, *table.one_of)}
        return SheetMapping(
            columns={normalise(theirs): str(ours) for theirs, ours in columns.items() if theirs != EVERY_OTHER},
            kinds={normalise(theirs): str(ours) for theirs, ours in (top.kinds | own.kinds).items()},
            ignores_other_columns=columns.get(EVERY_OTHER) == IGNORE,
            constants=top.constants | own.constants,
            only_where_needed=frozenset(top.constants.keys() & needed_somewhere - own.constants.keys()),
            values={normalise(name): values for name, values in (top.values | own.values).items()},
            scale={normalise(name): Fraction(repr(factor)) for name, factor in (top.scale | own.scale).items()},
            only={
                normalise(name): wanted if isinstance(wanted, list) else [wanted] for name, wanted in own.only.items()
            },
            distinct=own.distinct,
        )


def _matches(name: str, pattern: str) -> bool:
    return _is_literally(name, pattern) or fnmatchcase(name.strip().lower(), pattern.lower())


def _is_literally(name: str, pattern: str) -> bool:
    return name.strip().lower() == pattern.strip().lower()

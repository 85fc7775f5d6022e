"""The table that every report returns.

A `Report` is named columns and rows of exact values, with what its presentation needs to know: which report it is,
which of its lines are totals, and so on. The terminal, the workbooks and the web view all draw from it. pandas takes a
third of a second to import, so a report becomes a DataFrame only at the edge of the Python API, in `Report.frame`.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Self, TypeVar

from reports.keys import Footnote, NoteName, ReportKind, Statement

if TYPE_CHECKING:
    from pandas import DataFrame

# An amount is a Decimal, a rate is a float, and None is a cell that does not apply.
Cell = str | int | float | Decimal | dt.date | None
# For each line that is a total, the lines that it adds up, each with its sign.
Totals = Mapping[str, Mapping[str, int]]

_Value = TypeVar("_Value")


class Ratio(float):
    """A rate that is shown to a tenth of a point, as a loss ratio is."""


class Record(dict[str, Cell]):
    """One row, by the names of its columns."""

    def text(self, column: str) -> str:
        return self._of_type(column, str)

    def amount(self, column: str) -> Decimal:
        return self._of_type(column, Decimal)

    def date(self, column: str) -> dt.date:
        return self._of_type(column, dt.date)

    def _of_type(self, column: str, expected: type[_Value]) -> _Value:
        cell = self[column]
        if not isinstance(cell, expected):
            raise TypeError(f"The column {column} holds {cell!r}, which is not a {expected.__name__}.")
        return cell


@dataclass(frozen=True)
class Report:
    """Each operation returns a new report. The optional fields are None where they do not apply."""

    kind: ReportKind
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    title: str | None = None  # in place of the title that its kind gives
    note: NoteName | None = None
    period: str | None = None  # a note's paragraphs and dates, as its subtitle shows them
    totals: Totals | None = None
    footnotes: Sequence[Footnote] | None = None
    headings: Mapping[Statement, Sequence[str]] | None = None  # the dates above each statement's amounts
    count: int | None = None  # of all the rows, when `rows` is one page of them
    sources: Sequence[str] | None = None  # the files from which an input was read

    @property
    def row_count(self) -> int:
        """How many rows there are, including those on other pages."""
        return len(self.rows) if self.count is None else self.count

    def column(self, name: str) -> list[Cell]:
        index = self.columns.index(name)
        return [row[index] for row in self.rows]

    def records(self) -> Iterator[Record]:
        return (Record(zip(self.columns, row, strict=True)) for row in self.rows)

    def select(self, *columns: str) -> Self:
        indexes = [self.columns.index(name) for name in columns]
        return replace(self, columns=columns, rows=[tuple(row[index] for index in indexes) for row in self.rows])

    def drop(self, *columns: str) -> Self:
        return self.select(*(name for name in self.columns if name not in columns))

    def where(self, wanted: Callable[[Record], bool]) -> Self:
        return replace(self, rows=[tuple(record.values()) for record in self.records() if wanted(record)])

    def sliced(self, start: int, stop: int | None = None) -> Self:
        return replace(self, rows=self.rows[start:stop])

    def frame(self) -> DataFrame:
        """The report as the Python API returns it. The columns hold objects, so that amounts stay exact."""
        from pandas import DataFrame

        rows = [tuple(map(_in_built_in_type, row)) for row in self.rows]
        result = DataFrame(rows, columns=_texts(self.columns), dtype=object)
        result.attrs = self.attrs
        return result

    @property
    def attrs(self) -> dict[str, object]:
        """The fields that apply, in built-in types, as a DataFrame carries them."""
        attrs: dict[str, object] = {"report": str(self.note or self.kind)}
        if self.totals is not None:
            attrs["totals"] = {
                str(total): {str(line): sign for line, sign in parts.items()} for total, parts in self.totals.items()
            }
        if self.footnotes is not None:
            attrs["footnotes"] = _texts(self.footnotes)
        if self.note is not None:
            attrs["note"] = str(self.note)
        if self.period is not None:
            attrs["period"] = self.period
        if self.headings is not None:
            attrs["headings"] = {str(statement): tuple(dates) for statement, dates in self.headings.items()}
        if self.count is not None:
            attrs["count"] = self.count
        if self.title is not None:
            attrs["title"] = self.title
        if self.sources is not None:
            attrs["sources"] = list(self.sources)
        return attrs


def _texts(keys: Iterable[str]) -> list[str]:
    return [str(key) for key in keys]


def _in_built_in_type(cell: Cell) -> Cell:
    """Enum members, detailed keys and ratios are our own types, and users get plain text and numbers."""
    if isinstance(cell, Ratio):
        return float(cell)
    return str(cell) if isinstance(cell, str) else cell

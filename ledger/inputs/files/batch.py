"""A batch: some rows of a sheet, on their way from cells to checked columns.

A batch keeps the cells beside the typed columns that are made from them, so that a fault is reported with the value as
the user wrote it. Checks work on whole columns: they build a mask of the rows at fault and hand it to `report`. The
accessors treat a column that the sheet leaves out as one that is blank throughout.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ledger.domain.dates import NO_DATE
from ledger.inputs.files.cells import Mask, Text, as_shown, cell_text
from ledger.inputs.files.errors import WholeSheetNeeded
from ledger.inputs.files.layout import Layout
from ledger.inputs.options import ReadOptions
from ledger.inputs.problems import Origin, Problems

if TYPE_CHECKING:
    import pyarrow as pa

MOST_OF_A_KIND = 5  # enough to show the pattern of a fault; further rows are only counted


@dataclass
class Batch:
    origin: Origin
    layout: Layout
    options: ReadOptions
    cells: dict[str, pa.Array]
    row_numbers: np.ndarray
    is_whole: bool  # whether these are all the sheet's rows
    places: np.ndarray | None = None  # in a wide layout, the place of the column that each value came from
    columns: dict[str, np.ndarray | Text] = field(default_factory=dict)
    problems: Problems = field(default_factory=Problems)
    has_negatives: bool = False

    def __len__(self) -> int:
        return len(self.row_numbers)

    def has(self, name: str) -> bool:
        return name in self.columns

    def array(self, name: str) -> np.ndarray:
        """A column of numbers, dates or kinds that the batch is known to have."""
        values = self.columns[name]
        assert not isinstance(values, Text)
        return values

    def text(self, name: str) -> Text:
        values = self.columns.get(name)
        if values is None:
            return Text(np.zeros(len(self), np.int32), [""])
        assert isinstance(values, Text)
        return values

    def dates(self, name: str) -> np.ndarray:
        return self.array(name) if self.has(name) else np.full(len(self), NO_DATE, np.int32)

    def amounts(self, name: str) -> np.ndarray:
        """With nil for a blank."""
        return np.nan_to_num(self.array(name)) if self.has(name) else np.zeros(len(self))

    def given(self, name: str) -> Mask:
        """The rows that state something other than the column's default."""
        values = self.columns.get(name)
        if values is None:
            return np.zeros(len(self), bool)
        if isinstance(values, Text):
            return values.where(bool)
        if np.issubdtype(values.dtype, np.floating):
            return ~np.isnan(values)
        return values != NO_DATE

    def is_one_of(self, name: str, *keywords: str) -> Mask:
        """The rows that state one of the keywords. A column's default is kept as a blank, and cannot be asked for."""
        return self.text(name).where(lambda value: value in keywords)

    def as_written(self, name: str) -> Text:
        from ledger.inputs.files.arrays import as_text  # here, so that importing the tables does not import pyarrow

        return as_text(self.cells[name])

    def select(self, rows: np.ndarray) -> None:
        """Keep only some rows, given by a mask or by their indices. An index may be repeated."""
        for name, values in self.columns.items():
            if isinstance(values, Text):
                self.columns[name] = Text(values.codes[rows], values.values)
            else:
                self.columns[name] = values[rows]
        if self.is_whole:  # otherwise no fault is reported, and the cells are not needed again
            indices = np.arange(len(self))[rows]
            self.cells = {name: cells.take(indices) for name, cells in self.cells.items()}
        if self.places is not None:
            self.places = self.places[rows]
        self.row_numbers = self.row_numbers[rows]

    def report(self, rows: Mask, name: str, message: str, remedy: str | Callable[[str], str]) -> None:
        """Blame the column `name` in some rows. The message reads on from the value; the remedy may depend on it."""
        at_fault = np.flatnonzero(rows)
        if len(at_fault) and not self.is_whole:
            raise WholeSheetNeeded
        for index in at_fault[:MOST_OF_A_KIND].tolist():
            value = self._value_at(name, index)
            advice = remedy if isinstance(remedy, str) else remedy(value)
            row = int(self.row_numbers[index])
            column = self._header_at(name, index)
            self.problems.add(self.origin.problem(message, advice, row=row, column=column, value=value))
        self.problems.count += max(len(at_fault) - MOST_OF_A_KIND, 0)

    def _value_at(self, name: str, index: int) -> str:
        if name not in self.cells:
            return ""
        return as_shown(cell_text(self.cells[name][index].as_py()))

    def _header_at(self, name: str, index: int) -> str:
        if name in self.layout.places:
            return self.layout.header[self.layout.places[name]]
        if self.places is not None:
            return self.layout.header[self.places[index]]
        return name

"""Which decimal mark, and which order of day and month, a column follows.

A convention is decided once for a column, and never for a cell. The user's option decides first. Without one, the
cells that only one convention can read decide by their majority: 31/01/2024 puts the day first. A column in which no
cell shows its convention follows the other columns of its sheet. If they do not settle it either, it is refused.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping
from typing import ClassVar, TypeAlias

import numpy as np
import pyarrow as pa

from ledger.domain.dates import LAST_DAY, NO_DATE
from ledger.inputs.files import arrays, dates, numbers, period_codes
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.cells import Mask, Text, only_first, remedy_for_unusable
from ledger.inputs.files.errors import WholeSheetNeeded
from ledger.inputs.files.unit_statements import CellUnits
from ledger.inputs.options import DecimalMark
from ledger.inputs.schema import Column, ColumnType

Meanings: TypeAlias = Mapping[str, float]  # of one cell, under each convention that can read it


class Notation(ABC):
    """Reads one batch's columns of numbers, or of dates, and remembers which conventions they have shown."""

    NOUN: ClassVar[str]
    EXAMPLE: ClassVar[str]
    OPTIONS: ClassVar[str]
    BLANK: ClassVar[float]
    DTYPE: ClassVar[type[np.generic]]

    def __init__(self, batch: Batch, stated: str | None) -> None:
        self._batch = batch
        self._stated = stated
        self._shown: set[str] = set()

    @abstractmethod
    def _read_plain(self, cells: pa.Array) -> np.ndarray | None:
        """The fast way; None where the cells must be read one by one."""

    @abstractmethod
    def _interpret(self, column: Column) -> tuple[Text, list[Meanings]]:
        """The column's cells, with a blank for each that stands for none, and what each distinct one can mean."""

    @abstractmethod
    def _stand_in(self, column: Column) -> float:
        """For a cell that has been reported: a value that no later check will blame again."""

    def _usual_convention(self, text: Text) -> str | None:
        """What the file's format implies, where nothing else decides."""
        return None

    def _describe(self, convention: str | None) -> str:
        return str(convention)

    def read(self, column: Column, may_wait: bool) -> np.ndarray | None:
        """The column's values; None if it cannot settle its own convention, and `may_wait` for the other columns."""
        cells = self._batch.cells[column.name]
        plain = self._read_plain(cells)
        if plain is not None:
            return plain
        text, meanings = self._interpret(column)
        ambiguous = np.array([len(set(meaning.values())) > 1 for meaning in meanings], bool)
        convention = self._own_convention(meanings, ambiguous)
        if not convention and ambiguous.any():
            if may_wait:
                return None
            convention = self._sheet_convention(column, text, ambiguous)
        return self._values(column, text, meanings, convention)

    def _own_convention(self, meanings: list[Meanings], ambiguous: Mask) -> str | None:
        if self._stated:
            return self._stated
        votes = Counter(convention for meaning in meanings if len(meaning) == 1 for convention in meaning)
        # A batch sees only its own cells, so it may rely on no convention but a program's.
        is_in_doubt = ambiguous.any() or any(convention != DecimalMark.POINT for convention in votes)
        if is_in_doubt and not self._batch.is_whole:
            raise WholeSheetNeeded
        self._shown.update(votes)
        return max(votes, key=votes.__getitem__, default=None)

    def _sheet_convention(self, column: Column, text: Text, ambiguous: Mask) -> str | None:
        if len(self._shown) == 1:
            return next(iter(self._shown))
        if usual := self._usual_convention(text):
            return usual
        rows = ambiguous[text.codes] & self._batch.kept
        first_row = only_first(rows)
        message = f"can be read two ways, and no other {self.NOUN} in the file settles it"
        self._batch.report(first_row, column.name, message, f"Say {self.OPTIONS}.")
        return None

    def _values(self, column: Column, text: Text, meanings: list[Meanings], convention: str | None) -> np.ndarray:
        values = []
        unreadable = np.zeros(len(meanings), bool)
        inconsistent = np.zeros(len(meanings), bool)
        for index, meaning in enumerate(meanings):
            value = meaning.get(convention) if convention else next(iter(meaning.values()), None)
            if value is not None:
                values.append(value)
            elif not text.values[index]:
                values.append(self.BLANK)
            else:
                values.append(self._stand_in(column))
                unreadable[index] = not meaning
                inconsistent[index] = bool(meaning)
        if unreadable.any():
            self._batch.report(unreadable[text.codes], column.name, f"is not a {self.NOUN}", self._remedy)
        if inconsistent.any():
            message = f"is not written {self._describe(convention)}, as the rest is"
            self._batch.report(inconsistent[text.codes], column.name, message, "Use one form.")
        return np.array(values, self.DTYPE)[text.codes]

    def _remedy(self, value: str) -> str:
        return remedy_for_unusable(value) or f"Write it as {self.EXAMPLE}."


class NumberNotation(Notation):
    NOUN = "number"
    EXAMPLE = "1234.56"
    OPTIONS = "--decimal point or --decimal comma"
    BLANK = math.nan
    DTYPE = np.float64

    def __init__(self, batch: Batch, point_by_default: bool) -> None:
        super().__init__(batch, batch.options.decimal)
        self._point_by_default = point_by_default
        self.cell_units: dict[str, CellUnits] = {}  # of the columns that were read cell by cell

    def _read_plain(self, cells: pa.Array) -> np.ndarray | None:
        if arrays.is_rounded(cells):
            cells = cells.cast(pa.string())
        elif arrays.is_number(cells):
            return arrays.as_numbers(cells)
        elif not arrays.is_text(cells) or not self._points_are_decimal(cells):
            return None
        values = arrays.as_numbers(cells)
        if values is not None and not self._point_by_default and (values % 1).any():
            self._shown.add(DecimalMark.POINT)
        return values

    def _points_are_decimal(self, texts: pa.Array) -> bool:
        if self._stated:
            return self._stated == DecimalMark.POINT
        return self._point_by_default or not arrays.may_group_thousands(texts)

    def _interpret(self, column: Column) -> tuple[Text, list[Meanings]]:
        """A dash is nil where a number is needed, as in the accounting format. Elsewhere it means "not applicable"."""
        batch = self._batch
        text = arrays.as_text(batch.cells[column.name])
        found = [numbers.number_in(cell, column) if cell else numbers.Number({}) for cell in text.values]
        self.cell_units[column.name] = CellUnits(text.codes, found)
        dashes = {cell for cell, number in zip(text.values, found, strict=True) if number.is_dash}
        if dashes:
            batch.dashes[column.name] = text.where(dashes.__contains__)
            if column.dash_is_blank or not batch.layout.is_needed(column):
                blanked = text.mapped(lambda cell: "" if cell in dashes else cell)
                return blanked, [{} if number.is_dash else number.meanings for number in found]
        return text, [number.meanings for number in found]

    def _stand_in(self, column: Column) -> float:
        return max(column.low, 0)

    def _usual_convention(self, text: Text) -> str | None:
        if self._point_by_default and not any("," in cell for cell in text.values):
            return DecimalMark.POINT
        return None

    def _describe(self, convention: str | None) -> str:
        return f"with a decimal {convention}"


class DateNotation(Notation):
    NOUN = "date"
    EXAMPLE = "2024-12-31, from 1900-01-02 to 2299-12-31"
    OPTIONS = "--dates day-first or --dates month-first"
    BLANK = NO_DATE
    DTYPE = np.int32

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch, batch.options.dates)

    def _read_plain(self, cells: pa.Array) -> np.ndarray | None:
        return arrays.as_days(cells)

    def _interpret(self, column: Column) -> tuple[Text, list[Meanings]]:
        batch = self._batch
        text = arrays.as_text(batch.cells[column.name]).mapped(lambda cell: "" if numbers.is_dash(cell) else cell)
        text = period_codes.written_out(batch, column, text)
        is_period = column.type == ColumnType.PERIOD
        if is_period or (column.name == "date" and batch.layout.table.additive):
            self._note_lengths(column, text)
        return text, [dates.meanings(cell, is_period, batch.epoch) if cell else {} for cell in text.values]

    def _note_lengths(self, column: Column, text: Text) -> None:
        """Of the periods that the cells name. Where they differ, one may be the total of others."""
        months = [dates.months_in(cell) if cell else None for cell in text.values]
        if len(set(months)) > 1 and not self._batch.is_whole:
            raise WholeSheetNeeded
        if any(months):
            self._batch.months_stated[column.name] = np.array([count or math.nan for count in months])[text.codes]

    def _stand_in(self, column: Column) -> float:
        return LAST_DAY

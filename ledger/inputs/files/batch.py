"""A batch: some rows of a sheet, on their way from cells to checked columns.

A batch keeps the cells beside the typed columns that are made from them, so that a fault is reported with the value as
the user wrote it. Checks work on whole columns: they build a mask of the rows at fault and hand it to `report`. The
accessors treat a column that the sheet leaves out as one that is blank throughout.

A row leaves a batch in only one way: it is passed over, for a reason, and is counted with its amounts. So the rows that
were read can be proved against those that are stored.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ledger.domain.dates import NO_DATE
from ledger.domain.errors import Problem
from ledger.domain.notices import Notice, NoticeCode
from ledger.inputs.files.cells import Mask, Text, as_shown, cell_text
from ledger.inputs.files.dates import EPOCH_1900
from ledger.inputs.files.errors import WholeSheetNeeded
from ledger.inputs.files.layout import Layout
from ledger.inputs.options import ReadOptions
from ledger.inputs.problems import Origin, Problems

if TYPE_CHECKING:
    import pyarrow as pa

MOST_OF_A_KIND = 5  # enough to show the pattern of a fault; further rows are only counted


class Reason(StrEnum):
    """Why rows are passed over. The words read on from "passed over 2 rows"."""

    TOTAL = "of totals"
    NOTE = "of notes or repeated headers"
    AFTER_THE_LAST_AMOUNT = "of nil, dated after the last amount"
    IGNORED = "that the mapping leaves out"
    NOT_DISTINCT = "that the mapping takes once"
    NO_VALUE = "with a dash for no value"
    BEYOND_THE_DIAGONAL = "beyond the triangle's last diagonal"
    BEFORE_THE_ACCIDENT = "of nil, from before the accident period"


_REASONS = (None, *Reason)  # by their codes


class PassedOver(NamedTuple):
    reason: Reason
    row_numbers: np.ndarray
    amounts: dict[str, float]  # by column


class Sum(NamedTuple):
    amount: float
    size: float  # no less than that of its terms without their signs, which bounds its error as a float


class StatedCurrency(NamedTuple):
    """The first row in which a group's or a portfolio's amounts are said to be in a currency."""

    currency: str  # a code or a symbol
    group: str
    portfolio: str
    fault: Problem  # where it is said, should it be wrong
    is_in_doubt: bool  # it is only a number format, or a title that may be about something else
    rows: np.ndarray | None = None  # the numbers of all such rows, where their groups are still to be found


@dataclass
class Batch:
    origin: Origin
    layout: Layout
    options: ReadOptions
    cells: dict[str, pa.Array]
    row_numbers: np.ndarray
    is_whole: bool  # whether these are all the sheet's rows
    epoch: dt.date = EPOCH_1900
    places: np.ndarray | None = None  # in a wide layout, the place of the column that each value came from
    columns: dict[str, np.ndarray | Text] = field(default_factory=dict)
    problems: Problems = field(default_factory=Problems)
    has_negatives: bool = False
    as_written: dict[str, np.ndarray] = field(default_factory=dict)  # scaled columns, until totals are settled
    has_scale: bool = False  # some of its amounts were said to be in thousands or the like
    percent_holds_fractions: bool = False  # as a column has shown that can hold nothing else
    moved: dict[str, str] = field(default_factory=dict)  # a column's name in the layout, where it is read as another

    # What its cells showed beyond their values, row by row
    unit_cells: dict[int, pa.Array] = field(default_factory=dict)  # of the layout's columns of units, by place
    dashes: dict[str, Mask] = field(default_factory=dict)  # by column
    months_stated: dict[str, np.ndarray] = field(default_factory=dict)  # by column: in a unit of time, or in a period
    fingerprints: np.ndarray | None = None
    reasons: np.ndarray | None = None  # for which each row is to be passed over; nil to keep it

    # What the load must know of it
    rows_read: int = 0
    amounts_read: dict[str, Sum] = field(default_factory=dict)  # by column
    passed_over: list[PassedOver] = field(default_factory=list)
    currencies: list[StatedCurrency] = field(default_factory=list)
    unknown_words: dict[str, list[str]] = field(default_factory=dict)  # by column of keywords
    notices: list[Notice] = field(default_factory=list)  # given once the whole sheet is known to be sound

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
            self.unit_cells = {place: cells.take(indices) for place, cells in self.unit_cells.items()}
        self.dashes = {name: marks[rows] for name, marks in self.dashes.items()}
        self.months_stated = {name: months[rows] for name, months in self.months_stated.items()}
        self.places = _selected(self.places, rows)
        self.fingerprints = _selected(self.fingerprints, rows)
        self.reasons = _selected(self.reasons, rows)
        self.row_numbers = self.row_numbers[rows]

    @property
    def kept(self) -> Mask:
        """The rows that are not marked to be passed over."""
        return np.ones(len(self), bool) if self.reasons is None else self.reasons == 0

    def mark(self, rows: Mask, reason: Reason) -> None:
        """These rows are to be passed over. They are still parsed, for their amounts, but no fault in them counts."""
        if rows.any():
            before = np.zeros(len(self), np.int8) if self.reasons is None else self.reasons
            self.reasons = np.where(rows & self.kept, np.int8(_REASONS.index(reason)), before)

    def pass_over_marked(self) -> None:
        if self.reasons is None:
            return
        amounts = [name for name in self.layout.table.with_control_totals if self.has(name)]
        for reason in Reason:
            rows = self.reasons == _REASONS.index(reason)
            if rows.any():
                sums = {name: float(self.amounts(name)[rows].sum()) for name in amounts}
                self.passed_over.append(PassedOver(reason, self.row_numbers[rows], sums))
        self.select(self.kept)
        self.reasons = None

    def pass_over(self, rows: Mask, reason: Reason) -> None:
        self.mark(rows, reason)
        self.pass_over_marked()

    def is_dash(self, name: str) -> Mask:
        return self.dashes.get(name, np.zeros(len(self), bool))

    def say(self, words: str) -> None:
        """Tell the user of a meaning that was certain, but not literal."""
        self.notices.append(Notice(NoticeCode.READ_AS, f"{self.origin.label}: {words}."))

    def doubt(self, words: str) -> None:
        """Warn of a meaning that was likely."""
        self.notices.append(Notice(NoticeCode.DOUBTFUL_READING, f"{self.origin.label}: {words}."))

    def report(self, rows: Mask, name: str, message: str, remedy: str | Callable[[str], str]) -> None:
        """Blame the column `name` in some rows. The message reads on from the value; the remedy may depend on it."""
        at_fault = np.flatnonzero(rows if self.reasons is None else rows & self.kept)
        if len(at_fault) and not self.is_whole:
            raise WholeSheetNeeded
        for index in at_fault[:MOST_OF_A_KIND].tolist():
            self.problems.add(self.fault_at(name, index, message, remedy))
        self.problems.count += max(len(at_fault) - MOST_OF_A_KIND, 0)

    def fault_at(self, name: str, index: int, message: str, remedy: str | Callable[[str], str]) -> Problem:
        value = as_shown(cell_text(self.cells[name][index].as_py())) if name in self.cells else ""
        advice = remedy if isinstance(remedy, str) else remedy(value)
        row = int(self.row_numbers[index])
        return self.origin.problem(message, advice, row=row, column=self._header_at(name, index), value=value)

    def _header_at(self, name: str, index: int) -> str:
        name = self.moved.get(name, name)
        if name in self.layout.places:
            return self.layout.header[self.layout.places[name]]
        if name in self.layout.constants:
            return f"{name} (from the mapping)"
        if self.places is not None:
            return self.layout.header[self.places[index]]
        return name


def _selected(values: np.ndarray | None, rows: np.ndarray) -> np.ndarray | None:
    return None if values is None else values[rows]

"""Rows of totals and subtotals, which would count twice.

A word such as "Total" makes a row a suspect, in whichever column it stands. The word alone proves nothing, since a
claimant or a kind of loss may be called so. The amounts decide: a suspect that equals the sum of other rows is passed
over. One that cannot be an ordinary row, and equals no such sum, is refused, since rows may then be missing.
"""

import re
from dataclasses import replace
from enum import IntEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ledger.inputs import vocabulary
from ledger.inputs.files.arrays import as_text, is_text
from ledger.inputs.files.batch import Batch, Reason
from ledger.inputs.files.cells import Mask, Text
from ledger.inputs.files.errors import WholeSheetNeeded
from ledger.inputs.files.sums import Sums
from ledger.inputs.schema import ColumnType

_LONGEST_LABEL = 60  # characters; a longer text is a description
_TOTAL = r"(?:grand|sub|sous)?[ _-]?tota(?:ls?|ux)"
_PARTLY_A_TOTAL = re.compile(rf"^\W*{_TOTAL}(?![^\W\d_])|(?<![^\W\d_]){_TOTAL}\W*$|^(?:sum of|somme de) |^all$", re.I)
_OF_INSURANCE = re.compile(r"total[ _-]?(?:loss|disab|permanent|and permanent|theft)|vol total|sinistre total", re.I)
_MAY_HOLD_ONE = r"(?i)tota|^\W*(?:sum|somme|all)\b"
_TELLING_BYTES = (b"tota", b"sum", b"somme", b"all")


class _Wording(IntEnum):
    ORDINARY = 0
    PARTLY = 1  # "Motor Total", or the "All" of a pivot table
    WHOLLY = 2


def _wording(label: str) -> _Wording:
    if len(label) > _LONGEST_LABEL:
        return _Wording.ORDINARY
    if vocabulary.is_total(label):
        return _Wording.WHOLLY
    if _PARTLY_A_TOTAL.search(label) and not _OF_INSURANCE.search(label):
        return _Wording.PARTLY
    return _Wording.ORDINARY


def _wordings(cells: pa.Array) -> np.ndarray | None:
    """None if every cell is ordinary. Two quick searches spare most columns a look at each cell."""
    texts = cells.dictionary if pa.types.is_dictionary(cells.type) else cells
    if not is_text(texts) or (characters := texts.buffers()[-1]) is None:
        return None
    in_lower_case = characters.to_pybytes().lower()
    if not any(word in in_lower_case for word in _TELLING_BYTES):
        return None
    possible = texts.filter(pc.match_substring_regex(texts, _MAY_HOLD_ONE))
    if not any(map(_wording, as_text(possible).values)):
        return None
    return as_text(cells).as_numbers(_wording).astype(np.int8)


class TotalsRows:
    """The suspects among a batch's rows, as they were before a wide layout was made long."""

    def __init__(self, batch: Batch, arrays: list[pa.Array]) -> None:
        """Marks those that cannot be ordinary rows, so that their other cells are not blamed."""
        self._batch = batch
        self._arrays = arrays
        self._row_numbers = batch.row_numbers
        self._names = {place: name for name, place in batch.layout.places.items()}
        self._wordings = {
            place: wordings
            for place, cells in enumerate(arrays)
            if (batch.is_whole or self._may_pass_for_ordinary(place)) and (wordings := _wordings(cells)) is not None
        }
        self._is_wanted = batch.kept  # by the mapping
        self._is_malformed = np.zeros(len(batch), bool)
        if not batch.is_whole:
            if self._wordings:
                raise WholeSheetNeeded
            return
        table = batch.layout.table
        self._labels = {name: as_text(cells) for name, cells in batch.cells.items() if self._is_label(name)}
        is_incomplete = self._incomplete_rows()
        for place, wordings in self._wordings.items():
            self._is_malformed |= (wordings > 0) & (is_incomplete | self._is_out_of_place(place, wordings))
        own_labels = [text for name, text in self._labels.items() if name in batch.layout.places]
        if len(own_labels) > 1 and table.summed:  # a sum with nothing beside it
            self._is_malformed |= is_incomplete & ~np.any([text.where(bool) for text in own_labels], axis=0)
        self._is_malformed &= self._is_wanted
        batch.mark(self._is_malformed, Reason.TOTAL)

    def _is_label(self, name: str) -> bool:
        """Whether a column says what a row is about. Of numbers, only those that count time do."""
        column = self._batch.layout.table.column(name)
        return not column.holds_numbers or bool(column.months_in_unit)

    def _may_pass_for_ordinary(self, place: int) -> bool:
        """A group may really be called Total. If there is none, the load says so, and nothing counts twice."""
        layout = self._batch.layout
        name = self._names.get(place)
        if not layout.table.summed or place in layout.across_values or name in layout.table.address_columns:
            return False
        return name is None or layout.table.column(name).type == ColumnType.TEXT

    def _is_out_of_place(self, place: int, wordings: np.ndarray) -> Mask:
        """The word stands where a date, a number or a keyword belongs, and is none that the column takes."""
        layout = self._batch.layout
        name = self._names.get(place, layout.table.value if place in layout.across_values else "")
        column = layout.table.column(name)
        if column.type in (ColumnType.TEXT, ColumnType.CURRENCY):
            return np.zeros(len(wordings), bool)
        known = vocabulary.keywords(column).keys() | layout.mapping.kinds.keys()
        cells = as_text(self._batch.cells.get(name, self._arrays[place]))
        return cells.where(lambda cell: bool(_wording(cell)) and vocabulary.normalise(cell) not in known)

    def _incomplete_rows(self) -> Mask:
        layout = self._batch.layout
        incomplete = np.zeros(len(self._batch), bool)
        for name, text in self._labels.items():
            if layout.is_needed(layout.table.column(name)):
                incomplete |= ~text.where(bool)
        return incomplete

    def settle(self, source_rows: np.ndarray | None) -> None:
        """Once the amounts are parsed. `source_rows` gives the row that each cell of a wide layout came from."""
        batch = self._batch
        may_be_ordinary = {
            place: (wordings > 0) & ~self._is_malformed & self._is_wanted
            for place, wordings in self._wordings.items()
            if self._may_pass_for_ordinary(place) and not wordings.all()  # totals alone are not counted twice
        }
        is_suspect = np.any([self._is_malformed, *may_be_ordinary.values()], axis=0)
        if not is_suspect.any() or batch.problems.count:
            return
        rows = np.arange(len(batch)) if source_rows is None else source_rows
        sums = Sums(self._amounts(rows), is_suspect, [self._without_totals(text) for text in self._labels.values()])
        summed = sums.rows_summed()
        self._report(self._is_malformed & (summed == 0) & sums.has_amounts)
        is_total = self._is_malformed.copy()
        for place, suspects in may_be_ordinary.items():
            is_total |= self._judge(place, suspects, summed > 0, sums.has_like_rows)
        if (summed[is_total] == 1).any() and not (summed[is_total] > 1).any():
            self._doubt(is_total & (summed == 1) & ~self._is_malformed, "was passed over as the total of one other row")
        batch.mark(is_total[rows], Reason.TOTAL)

    def _amounts(self, rows: np.ndarray) -> np.ndarray:
        """By row and column of amounts, with NaN for a blank. The cells of a wide row are added up."""
        batch = self._batch
        table = batch.layout.table
        names = [name for name in batch.columns if table.column(name).is_money or name == table.value]
        amounts = np.full((len(self._row_numbers), len(names)), np.nan)
        for index, name in enumerate(names):
            is_filled = np.bincount(rows, batch.given(name), len(amounts)) > 0
            amounts[is_filled, index] = np.bincount(rows, batch.amounts(name), len(amounts))[is_filled]
        return amounts

    @staticmethod
    def _without_totals(text: Text) -> Text:
        return text.mapped(lambda label: "" if _wording(label) else label)

    def _judge(self, place: int, suspects: Mask, is_a_sum: Mask, has_like_rows: Mask) -> Mask:
        """Which of the rows that could be ordinary are totals. In a column of descriptions, all are or none is."""
        numbers_the_rows = place in self._names or vocabulary.is_detail(self._header(place))
        is_plain = suspects & (self._wordings[place] == _Wording.WHOLLY)
        if is_a_sum[suspects].all():
            return suspects
        totals = is_plain & is_a_sum & numbers_the_rows
        if numbers_the_rows:
            self._report(is_plain & ~is_a_sum & has_like_rows)
        is_doubtful = suspects if numbers_the_rows else is_plain | (suspects & is_a_sum)
        self._doubt(is_doubtful & ~totals, "was loaded, though its words are those of a total. Delete it if it is one")
        return totals

    def _header(self, place: int) -> str:
        header = self._batch.layout.header
        return (header[place] if place < len(header) else "") or f"{place + 1} (no name)"

    def _report(self, rows: Mask) -> None:
        """Each row is blamed at its first word of a total, or else at its first amount."""
        message = "begins a totals row, but is not the sum of the rows that it would total"
        remedy = "See whether rows are missing, and then delete it. If it is no total, complete it or rename it."
        for place, wordings in self._wordings.items():
            self._blame(place, rows & (wordings > 0), message, remedy)
            rows = rows & (wordings == 0)
        if rows.any():
            place = min(self._batch.layout.number_places.keys() - map(self._batch.layout.places.get, self._labels))
            self._blame(place, rows, "stands in a row without labels, and is no total", "Fill them in, or delete it.")

    def _blame(self, place: int, rows: Mask, message: str, remedy: str) -> None:
        name = self._header(place)
        cells = {name: self._arrays[place]}
        as_read = replace(self._batch, cells=cells, row_numbers=self._row_numbers, places=None, reasons=None)
        as_read.report(rows, name, message, remedy)  # it shares the batch's problems

    def _doubt(self, rows: Mask, words: str) -> None:
        if rows.any():
            others = f" (as were {rows.sum() - 1:,} more)" if rows.sum() > 1 else ""
            self._batch.doubt(f"row {self._row_numbers[rows][0]}{others} {words}")

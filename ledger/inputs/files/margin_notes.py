"""Rows of a printed report that are no rows of its table: the header again at a page break, and notes at the foot.

A note at the foot may give the unit, as a title does.
"""

import numpy as np
import pyarrow as pa

from ledger.inputs.files.arrays import as_text
from ledger.inputs.files.batch import Batch, Reason
from ledger.inputs.files.cells import Mask, as_shown, cell_text
from ledger.inputs.files.sheet_units import contradictions
from ledger.inputs.files.titles import TitleUnit, units_in_title

_MOST_FOOTNOTES = 20


def mark_notes(batch: Batch, arrays: list[pa.Array]) -> None:
    """In a whole sheet. Where a table needs only one column, a lone cell is a row like any other."""
    if len(batch.layout.places_read) > 1:
        _mark_repeated_headers(batch, arrays)
        _mark_footnotes(batch, arrays)


def read_notes_beside_the_table(batch: Batch, arrays: list[pa.Array], is_filled: Mask) -> None:
    """A note at the foot may stand in a column that is not read, and its row then counts as empty."""
    after_the_last = int(np.flatnonzero(is_filled).max(initial=-1)) + 1
    for index in range(after_the_last, min(after_the_last + _MOST_FOOTNOTES, len(batch))):
        _add_units(batch, list(units_in_title(_cells_of(arrays, index), int(batch.row_numbers[index]))))


def _cells_of(arrays: list[pa.Array], index: int) -> list[str]:
    return [as_shown(cell_text(array[index].as_py())) for array in arrays]


def _add_units(batch: Batch, units: list[TitleUnit]) -> None:
    if units:
        batch.layout.titles += units
        batch.problems.extend(contradictions(batch.origin, batch.layout))


def _mark_repeated_headers(batch: Batch, arrays: list[pa.Array]) -> None:
    layout = batch.layout
    is_header = np.ones(len(batch), bool)
    for place in sorted(layout.places_read, key=layout.number_places.__contains__):  # numbers are slow to look at
        is_header &= as_text(arrays[place]).mapped(as_shown).where(layout.header[place].__eq__)
        if not is_header.any():
            return
    batch.mark(is_header, Reason.NOTE)


def _mark_footnotes(batch: Batch, arrays: list[pa.Array]) -> None:
    """A note is a phrase alone in its row. A name that the column has elsewhere begins a row that was cut short."""
    for index in range(len(batch) - 1, max(len(batch) - 1 - _MOST_FOOTNOTES, 0), -1):
        cells = _cells_of(arrays, index)
        filled = [place for place, cell in enumerate(cells) if cell]
        if len(filled) != 1 or not any(character.isalpha() for character in cells[filled[0]]):
            return
        [place] = filled
        is_a_phrase = " " in cells[place] or ":" in cells[place]
        units = list(units_in_title(cells, int(batch.row_numbers[index])))
        if not (is_a_phrase or units) or cells[place] in as_text(arrays[place][:index]).values:
            return
        batch.mark(np.arange(len(batch)) == index, Reason.NOTE)
        _add_units(batch, units)

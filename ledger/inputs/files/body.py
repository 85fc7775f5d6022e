"""The rows under a header, tidied into a batch.

People leave empty rows in a sheet and put totals under it. Empty rows are dropped. A totals row is refused, since it
would count twice. A wide layout is made long, with a row for each cell, so that no later step needs to know of it.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ledger.inputs import vocabulary
from ledger.inputs.files.arrays import as_text, is_number
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.cells import Mask, Text
from ledger.inputs.files.layout import Layout
from ledger.inputs.files.sheet import Body
from ledger.inputs.options import ReadOptions
from ledger.inputs.problems import Origin
from ledger.inputs.schema import ColumnType

_LONGEST_TOTAL_LABEL = 19  # characters; longer names are spared the test


def batch_of(body: Body, origin: Origin, layout: Layout, options: ReadOptions, is_whole: bool) -> Batch:
    """A part of a sheet is not tidied: an empty or totals row is a fault there, and has the sheet read whole."""
    unfilled = len(layout.header) - len(body.columns)
    arrays = body.columns + [pa.nulls(len(body.row_numbers))] * unfilled
    cells = {name: arrays[place] for name, place in layout.places.items()}
    batch = Batch(origin, layout, options, cells, body.row_numbers, is_whole)
    _report_stray_cells(batch, arrays)
    if not is_whole or not len(batch):
        return batch
    labels = {name: as_text(array) for name, array in cells.items() if not layout.table.column(name).holds_numbers}
    filled = _filled_rows(batch, labels, arrays)
    kept = _without_totals(batch, labels, filled)
    if not kept.all():
        batch.select(kept)
    if layout.across:
        _make_long(batch, {place: arrays[place].filter(pa.array(kept)) for place in layout.across_values})
    return batch


def _report_stray_cells(batch: Batch, arrays: list[pa.Array]) -> None:
    """A leading column without a name is a row number; anywhere else, a value has slipped out of its column."""
    header = batch.layout.header
    first_place = min(batch.layout.places.values())
    for place, array in enumerate(arrays):
        has_name = place < len(header) and header[place]
        if has_name or place < first_place:
            continue
        name = f"{place + 1} (no name)"
        stray = replace(batch, cells={name: array})  # it shares the batch's problems
        remedy = "A separator inside a number or a name needs quotes around it."
        stray.report(as_text(array).where(bool), name, "lies outside the header's columns", remedy)


def _filled_rows(batch: Batch, labels: dict[str, Text], arrays: list[pa.Array]) -> Mask:
    """Numbers are slow to turn into text, so they are looked at only if the labels leave a doubt."""
    filled = np.zeros(len(batch), bool)
    for text in labels.values():
        filled |= text.where(bool)
    if not filled.all():
        for place in (*batch.layout.places.values(), *batch.layout.across_values):
            filled |= as_text(arrays[place]).where(bool)
    return filled


def _without_totals(batch: Batch, labels: dict[str, Text], rows: Mask) -> Mask:
    table = batch.layout.table
    incomplete = np.zeros(len(batch), bool)
    for name in labels.keys() & table.required:
        incomplete |= ~labels[name].where(bool)
    for name, text in labels.items():
        if not any(map(_is_total_label, text.values)):
            continue
        totals = text.where(vocabulary.is_total)
        if table.column(name).type == ColumnType.TEXT:
            totals &= incomplete  # a group may really be called Total
        batch.report(totals & rows, name, "begins a totals row", "Delete the row: it would count twice.")
        rows = rows & ~totals
    return rows


def _is_total_label(value: str) -> bool:
    return len(value) <= _LONGEST_TOTAL_LABEL and vocabulary.is_total(value)


def _make_long(batch: Batch, wide: dict[int, pa.Array]) -> None:
    """One row for each filled cell of the `wide` columns, in reading order."""
    layout = batch.layout
    if all(map(is_number, wide.values())):
        stacked = pa.concat_arrays([array.cast(pa.float64(), safe=False) for array in wide.values()])
        filled = stacked.is_valid().to_numpy(zero_copy_only=False)
    else:
        texts = np.concatenate([as_text(array).expanded() for array in wide.values()])
        stacked = pa.array(texts, pa.string())
        filled = texts != ""
    height = len(batch)
    rows, columns = np.nonzero(filled.reshape(len(wide), height).T)
    batch.select(rows)
    batch.places = np.array(list(wide))[columns]
    batch.cells[layout.table.value] = stacked.take(columns * height + rows)
    batch.cells[layout.across] = pa.array(list(layout.across_values.values())).take(columns)

"""The rows under a header, made into a batch and parsed.

Empty rows are dropped. Totals, and what the mapping leaves out, are marked and passed over once their amounts are
known. A wide layout is made long, with a row for each cell, so that no later step needs to know of it.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ledger.inputs.files import fingerprints, mapped_cells, totals
from ledger.inputs.files.arrays import as_text, is_number
from ledger.inputs.files.batch import Batch, Reason, Sum
from ledger.inputs.files.cells import Mask
from ledger.inputs.files.columns import parse_columns
from ledger.inputs.files.layout import Layout
from ledger.inputs.files.margin_notes import mark_notes, read_notes_beside_the_table
from ledger.inputs.files.sheet import Body, Sheet
from ledger.inputs.files.suspected_totals import find_suspects
from ledger.inputs.options import ReadOptions


def parsed_batch(body: Body, sheet: Sheet, layout: Layout, options: ReadOptions, is_whole: bool) -> Batch:
    """A part of a sheet is not tidied: an empty or totals row is a fault there, and has the sheet read whole."""
    unfilled = len(layout.header) - len(body.columns)
    arrays = body.columns + [pa.nulls(len(body.row_numbers))] * unfilled
    batch = Batch(sheet.origin, layout, options, {}, body.row_numbers, is_whole, sheet.epoch)
    report_stray_cells(batch, arrays)
    report_merged_amounts(batch, body)
    if is_whole and len(batch) and not (filled := _filled_rows(layout, arrays)).all():
        read_notes_beside_the_table(batch, arrays, filled)
        arrays = [array.take(np.flatnonzero(filled)) for array in arrays]
        batch.select(filled)
    if not len(batch):
        return batch
    mapped_cells.fill_in_cells(batch, arrays)
    if is_whole:
        mark_notes(batch, arrays)
    if suspects := find_suspects(batch, arrays):
        batch.mark(suspects.malformed, Reason.TOTAL)  # now, so that their other cells are not blamed
    batch.fingerprints = fingerprints.of_rows(layout, arrays)
    source_rows = _make_long(batch, arrays) if layout.across else None
    if not len(batch):
        return batch
    parse_columns(batch, sheet.point_by_default)
    _count_what_was_read(batch)
    if suspects:
        totals.settle(batch, suspects, np.arange(len(batch)) if source_rows is None else source_rows)
    batch.pass_over_marked()
    return batch


def _count_what_was_read(batch: Batch) -> None:
    """Before any row is passed over, moved or added to another. This is the side of the proof that the sheet gives."""
    batch.rows_read = len(batch)
    for name in filter(batch.has, batch.layout.table.with_control_totals):
        amounts = batch.array(name)
        if np.isnan(total := amounts.sum()):
            amounts = np.nan_to_num(amounts)
            total = amounts.sum()
        largest = max(amounts.max(), -amounts.min())
        batch.amounts_read[name] = Sum(float(total), float(largest) * len(amounts))


def report_stray_cells(batch: Batch, arrays: list[pa.Array]) -> None:
    """A leading column without a name is a row number; anywhere else, a value has slipped out of its column."""
    header = batch.layout.header
    first_place = min(batch.layout.places_read, default=len(arrays))
    for place, array in enumerate(arrays):
        has_name = place < len(header) and header[place]
        if has_name or place < first_place:
            continue
        name = f"{place + 1} (no name)"
        stray = replace(batch, cells={name: array})  # it shares the batch's problems
        remedy = "A separator inside a number or a name needs quotes around it."
        stray.report(as_text(array).where(bool), name, "lies outside the header's columns", remedy)


def report_merged_amounts(batch: Batch, body: Body) -> None:
    """A merged date or rate holds for each of its rows, whereas a merged amount may be theirs together."""
    for place, column in batch.layout.number_places.items():
        if column.is_money and place in body.merged:
            name = batch.layout.header[place]
            merged = replace(batch, cells={name: body.columns[place]})
            remedy = "Unmerge them, and give each its own amount."
            merged.report(body.merged[place], name, "is an amount in merged cells", remedy)


def _filled_rows(layout: Layout, arrays: list[pa.Array]) -> Mask:
    """Numbers are slow to turn into text, so they are looked at last, and only if the labels leave a doubt."""
    numbers = layout.number_places
    used = mapped_cells.places_used(layout)
    filled = np.zeros(len(arrays[0]), bool)
    read = {*layout.places_read, *numbers, *used} or range(len(arrays))  # a mapping may supply every column
    for place in sorted(read, key=numbers.__contains__):
        filled |= as_text(arrays[place]).where(bool)
        if filled.all():
            break
    return filled


def _make_long(batch: Batch, arrays: list[pa.Array]) -> np.ndarray:
    """One row for each filled cell under the headers that are values, in reading order. Returns the row of each."""
    layout = batch.layout
    wide = [arrays[place] for place in layout.across_values]
    if all(map(is_number, wide)):
        stacked = pa.concat_arrays([array.cast(pa.float64(), safe=False) for array in wide])
        filled = stacked.is_valid().to_numpy(zero_copy_only=False)
    else:
        texts = np.concatenate([as_text(array).expanded() for array in wide])
        stacked = pa.array(texts, pa.string())
        filled = texts != ""
    height = len(batch)
    rows, columns = np.nonzero(filled.reshape(len(wide), height).T)
    batch.select(rows)
    batch.places = np.array(list(layout.across_values))[columns]
    batch.cells[layout.table.value] = stacked.take(columns * height + rows)
    batch.cells[layout.across] = pa.array(list(layout.across_values.values())).take(columns)
    return rows

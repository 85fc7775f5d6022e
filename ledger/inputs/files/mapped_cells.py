"""The mapping applied to a batch's cells: its translations, its constants, and the rows that it leaves out.

The cells that it makes are parsed like the user's own, so a constant may be written as any cell could be.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa

from ledger.inputs.files import dates, stand_ins
from ledger.inputs.files.arrays import as_text
from ledger.inputs.files.batch import Batch, Reason
from ledger.inputs.files.cells import SPREADSHEET_ERRORS, UNFIT, Text, as_shown, cell_text
from ledger.inputs.files.errors import WholeSheetNeeded
from ledger.inputs.files.layout import Layout
from ledger.inputs.mapping import IGNORE, PLACEHOLDER, Value, placeholders_in
from ledger.inputs.vocabulary import normalise

OF_THE_ORIGIN = ("file", "sheet")  # the placeholders that are no headers


def headers_needed(layout: Layout) -> list[str]:
    """Those without which the mapping cannot be applied."""
    named = placeholders_in(layout.constants.values())
    return [*(name for name in named if name not in OF_THE_ORIGIN), *layout.mapping.only]


def places_used(layout: Layout) -> list[int]:
    return [place for name in headers_needed(layout) if (place := layout.place_of(name)) is not None]


def fill_in_cells(batch: Batch, arrays: list[pa.Array]) -> None:
    """Give the batch its cells, from all the columns of its sheet."""
    layout = batch.layout
    mapping = layout.mapping
    for name, wanted in mapping.only.items():
        if (place := layout.place_of(name)) is not None:
            keys = {_key(cell_text(value)) for value in wanted}
            batch.mark(~as_text(arrays[place]).mapped(_key).where(keys.__contains__), Reason.IGNORED)
    arrays = list(arrays)
    for name, translations in mapping.values.items():
        if (place := layout.place_of(name)) is not None:
            arrays[place] = _translated(batch, arrays[place], translations)
    batch.cells = {name: arrays[place] for name, place in layout.places.items()}
    batch.unit_cells = {place: arrays[place] for place in layout.unit_places}
    for name, constant in layout.constants.items():
        batch.cells[name] = _as_array(_filled_in(batch, constant, arrays))
        if normalise(name) in mapping.values and layout.place_of(name) is None:
            batch.cells[name] = _translated(batch, batch.cells[name], mapping.values[normalise(name)])
    if layout.constants:
        supplied = ", ".join(f"{name} = {as_shown(cell_text(value))}" for name, value in layout.constants.items())
        batch.say(f"read as {layout.table.name}, and the mapping supplied {supplied}")
    stand_ins.blank_where_not_read(batch)
    if mapping.distinct:
        _mark_repeats(batch, [*batch.cells.values(), *(arrays[place] for place in layout.across_values)])


def _key(cell: str) -> str:
    """Case does not count. Punctuation does, since A-1 and A1 may be two products."""
    return as_shown(cell).casefold()


def _translated(batch: Batch, cells: pa.Array, translations: Mapping[str, Value]) -> pa.Array:
    exactly = {theirs.strip(): cell_text(ours) for theirs, ours in translations.items()}
    in_any_case = {_key(theirs): ours for theirs, ours in exactly.items()}

    def translation(cell: str) -> str | None:
        return exactly.get(as_shown(cell), in_any_case.get(_key(cell)))

    text = as_text(cells)
    batch.mark(text.where(lambda cell: translation(cell) == IGNORE), Reason.IGNORED)
    return _as_array(text.mapped(lambda cell: cell if (ours := translation(cell)) in (None, IGNORE) else str(ours)))


def _filled_in(batch: Batch, constant: Value, arrays: list[pa.Array]) -> Text:
    """A constant for every row, with the row's own cell in the place of each {header}."""
    names = placeholders_in([constant])
    if not names:
        return Text(np.zeros(len(batch), np.int32), [cell_text(constant)])
    columns = {name: _named_cells(batch, name, arrays) for name in names}
    if constant == f"{{{names[0]}}}":  # the column as it is, so that a typed number stays one
        return columns[names[0]]
    combinations, codes = np.unique([text.codes for text in columns.values()], axis=1, return_inverse=True)
    values = []
    for combination in combinations.T.tolist():
        cells = {name: text.values[code] for (name, text), code in zip(columns.items(), combination, strict=True)}
        values.append(_with_cells(str(constant), cells))
    return Text(codes.ravel(), values)


def _with_cells(template: str, cells: dict[str, str]) -> str:
    """Blank if one of them is, for half a name would be another name."""
    if not all(cells.values()):
        return ""
    if unusable := [cell for cell in cells.values() if cell in SPREADSHEET_ERRORS or UNFIT in cell]:
        return unusable[0]  # to be refused
    return PLACEHOLDER.sub(lambda name: dates.without_nil_fraction(as_shown(cells[name[1]])), template)


def _named_cells(batch: Batch, name: str, arrays: list[pa.Array]) -> Text:
    place = batch.layout.place_of(name)
    if place is not None:
        return as_text(arrays[place])
    of_the_origin = Path(batch.origin.file).stem if name == "file" else batch.origin.sheet
    return Text(np.zeros(len(batch), np.int32), [of_the_origin])


def _as_array(text: Text) -> pa.Array:
    return pa.DictionaryArray.from_arrays(text.codes.astype(np.int32), pa.array(text.values, pa.string()))


def _mark_repeats(batch: Batch, arrays: list[pa.Array]) -> None:
    """For what a file gives again on every row, such as an accident year's premium."""
    if not batch.is_whole:
        raise WholeSheetNeeded
    codes = [as_text(cells).distinct_codes() for cells in arrays]
    _, firsts = np.unique([batch.kept, *codes], axis=1, return_index=True)
    batch.mark(~np.isin(np.arange(len(batch)), firsts), Reason.NOT_DISTINCT)

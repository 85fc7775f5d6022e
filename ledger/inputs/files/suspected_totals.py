"""The rows of a sheet that may be totals, by what speaks against each. `totals` decides what becomes of them."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from ledger.inputs import vocabulary
from ledger.inputs.files.arrays import as_text
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.cells import Mask, Text
from ledger.inputs.files.errors import WholeSheetNeeded
from ledger.inputs.files.layout import Layout
from ledger.inputs.files.stand_ins import rows_with_a_stand_in
from ledger.inputs.files.total_words import Wording, what_is_totalled, wording_of, wordings_of
from ledger.inputs.schema import ColumnType

_NUMBERING_COLUMNS = ("contract", "reference")


@dataclass(frozen=True)
class Suspects:
    """Among a batch's rows as they were before a wide layout was made long. No row is of two kinds."""

    arrays: list[pa.Array]
    row_numbers: np.ndarray
    labels: list[Text]  # with a blank for each word of a total
    wordings: dict[int, np.ndarray]  # by place
    malformed: Mask
    numbered_so: Mask
    worded_so: Mask
    unlabelled: Mask  # it has nothing but amounts, which the mapping's constants make complete

    @property
    def rows(self) -> Mask:
        return self.malformed | self.numbered_so | self.worded_so | self.unlabelled


def find_suspects(batch: Batch, arrays: list[pa.Array]) -> Suspects | None:
    layout = batch.layout
    if not batch.is_whole:
        _require_no_suspects(layout, arrays)
        return None
    wordings = {place: found for place, cells in enumerate(arrays) if (found := wordings_of(cells)) is not None}
    labels = {name: as_text(cells) for name, cells in batch.cells.items() if _is_label(layout, name)}
    is_incomplete = _lacks_a_needed_label(batch, labels)
    is_bare = _has_only_amounts(layout, arrays, labels)
    malformed = is_bare & is_incomplete
    for place, found in wordings.items():
        malformed |= (found > Wording.ORDINARY) & (is_incomplete | _is_out_of_place(batch, arrays, place))
    if not wordings and not is_bare.any():
        return None

    numbers = {place: as_text(arrays[place]) for place in range(len(arrays)) if _numbers_the_rows(layout, place)}
    # A column of nothing but totals has no rows to count twice.
    elsewhere = {
        place: found for place, found in wordings.items() if _may_hide_a_total(layout, place) and not found.all()
    }
    numbered_so = _any_of(
        batch, [_is_plainly_a_total(numbers[place], elsewhere[place], labels) for place in numbers.keys() & elsewhere]
    )
    has_own_number = _any_of(batch, [_is_unique(_without_totals(text)) for text in numbers.values()])
    worded_so = _any_of(batch, [found > Wording.ORDINARY for found in elsewhere.values()]) & ~has_own_number
    is_whole = batch.kept & ~malformed
    return Suspects(
        arrays=arrays,
        row_numbers=batch.row_numbers,
        labels=[_without_totals(text) for text in (*labels.values(), *numbers.values())],
        wordings=wordings,
        malformed=malformed & batch.kept,
        numbered_so=numbered_so & is_whole,
        worded_so=worded_so & is_whole & ~numbered_so,
        unlabelled=is_bare & is_whole,
    )


def _require_no_suspects(layout: Layout, arrays: list[pa.Array]) -> None:
    """In a part of a sheet. A malformed row will be a fault there, and so has the sheet read whole in any case."""
    if layout.constants and not any(_is_label(layout, name) and _is_needed(layout, name) for name in layout.places):
        raise WholeSheetNeeded
    for place, cells in enumerate(arrays):
        if _may_hide_a_total(layout, place) and (found := wordings_of(cells)) is not None and not found.all():
            raise WholeSheetNeeded


def _lacks_a_needed_label(batch: Batch, labels: dict[str, Text]) -> Mask:
    needed = {name: text for name, text in labels.items() if _is_needed(batch.layout, name)}
    return _any_of(batch, [~text.where(bool) & ~rows_with_a_stand_in(batch, name) for name, text in needed.items()])


def _any_of(batch: Batch, masks: list[Mask]) -> Mask:
    return np.any([np.zeros(len(batch), bool), *masks], axis=0)


def _name_at(layout: Layout, place: int) -> str:
    """Of the table's column; blank for one that it does not have."""
    if place in layout.across_values:
        return layout.table.value
    return next((name for name, its_place in layout.places.items() if its_place == place), "")


def _is_label(layout: Layout, name: str) -> bool:
    """Whether a column says what a row is about. Of numbers, only those that count time do."""
    column = layout.table.column(name)
    return not column.holds_numbers or bool(column.months_in_unit)


def _is_needed(layout: Layout, name: str) -> bool:
    return layout.is_needed(layout.table.column(name))


def _numbers_the_rows(layout: Layout, place: int) -> bool:
    if name := _name_at(layout, place):
        return name in _NUMBERING_COLUMNS
    return place < len(layout.header) and vocabulary.is_detail(layout.header[place])


def _may_hide_a_total(layout: Layout, place: int) -> bool:
    """In a complete row. A group may really be called Total; if none is, the load says so."""
    name = _name_at(layout, place)
    is_an_address = bool(name) and name in layout.table.address_columns
    return layout.table.has_rows_that_add_up and not is_an_address and layout.table.column(name).type == ColumnType.TEXT


def _is_out_of_place(batch: Batch, arrays: list[pa.Array], place: int) -> Mask:
    """The word stands where a date, a number or a keyword belongs, and is none that the column takes."""
    name = _name_at(batch.layout, place)
    column = batch.layout.table.column(name)
    if column.type in (ColumnType.TEXT, ColumnType.CURRENCY):
        return np.zeros(len(batch), bool)
    known = vocabulary.keywords(column).keys() | batch.layout.mapping.kinds.keys()
    cells = as_text(batch.cells.get(name, arrays[place]))
    return cells.where(lambda cell: bool(wording_of(cell)) and vocabulary.normalise(cell) not in known)


def _has_only_amounts(layout: Layout, arrays: list[pa.Array], labels: dict[str, Text]) -> Mask:
    """Among rows that have more. A row that lacks its one label is only incomplete."""
    own = [text for name, text in labels.items() if name in layout.places]
    is_bare = np.full(len(arrays[0]), layout.table.has_rows_that_add_up and (len(own) > 1 or bool(layout.constants)))
    for text in own:
        is_bare &= ~text.where(bool)
    if is_bare.any() and not own:
        for place in set(range(len(arrays))) - layout.places_read:
            is_bare &= ~as_text(arrays[place]).where(bool)
    return is_bare & (not is_bare.all())


def _is_plainly_a_total(numbers: Text, wordings: np.ndarray, labels: dict[str, Text]) -> Mask:
    is_plain = wordings == Wording.WHOLLY
    for row in np.flatnonzero(wordings == Wording.PARTLY).tolist():
        own_labels = {vocabulary.normalise(text.values[text.codes[row]]) for text in labels.values()} - {""}
        is_plain[row] = what_is_totalled(numbers.values[numbers.codes[row]]) in own_labels
    return is_plain


def _is_unique(numbers: Text) -> Mask:
    codes = numbers.distinct_codes()
    return numbers.where(bool) & (np.bincount(codes)[codes] == 1)


def _without_totals(text: Text) -> Text:
    return text.mapped(lambda label: "" if wording_of(label) else label)

"""Headers that are values: the kinds of cash flow, the months of a projection, the terms of a curve."""

from typing import NamedTuple

from ledger.inputs import vocabulary
from ledger.inputs.files import dates, labels
from ledger.inputs.files.cells import number_text
from ledger.inputs.files.layout import Layout
from ledger.inputs.files.units import NO_UNIT, UNCLEAR, Unit
from ledger.inputs.schema import Column, ColumnType
from ledger.inputs.vocabulary import normalise

FIRST_YEAR = 1900  # a header of this number or more is a calendar year, and no count of months or years


class _Heading(NamedTuple):
    """What a header of a wide layout stands for."""

    cell: str
    unit_of_time: Unit = NO_UNIT
    unit_of_amounts: Unit = NO_UNIT


def look_across(layout: Layout) -> None:
    """Take the unknown headers for the values of whichever absent column explains the most of them."""
    table = layout.table
    present = set(layout.places)
    if not present.isdisjoint(table.one_of):
        present.update(table.one_of)  # one of the alternatives stands for them all
    best: dict[int, _Heading] = {}
    for name in table.across:
        if name in present:
            continue
        meant = {place: _heading(layout, place, table.column(name)) for place in layout.unknown}
        headings = {place: heading for place, heading in meant.items() if heading}
        if len(headings) > len(best):
            layout.across = name
            best = headings
    for place, heading in best.items():
        del layout.unknown[place]
        layout.across_values[place] = heading.cell
        layout.across_units[place] = heading.unit_of_time
        layout.units[place] = heading.unit_of_amounts


def _heading(layout: Layout, place: int, column: Column) -> _Heading | None:
    label = layout.renamed(place)
    if heading := _plain_heading(layout, label, column):
        is_renamed = label != layout.header[place] or normalise(label) in layout.mapping.kinds
        if column.type == ColumnType.KIND and (is_renamed or labels.has_symbol(label)):
            units = (labels.unit_in(text, of_time=False) for text in (label, layout.header[place]))
            return heading._replace(
                unit_of_amounts=next((unit or UNCLEAR for unit in units if unit != NO_UNIT), NO_UNIT)
            )
        if not labels.has_symbol(label):
            return heading
    for name, unit in labels.splits(label, of_time=False):
        if heading := _plain_heading(layout, name, column):
            return heading._replace(unit_of_amounts=unit)
    return None


def _plain_heading(layout: Layout, label: str, column: Column) -> _Heading | None:
    if column.type == ColumnType.KIND:
        renamed = layout.mapping.kinds.get(normalise(label), label)
        kind = vocabulary.keywords(column).get(normalise(renamed))
        return _Heading(kind) if kind else None
    if column.type == ColumnType.DATE:
        return _Heading(label) if dates.meanings(label) or dates.first_year_of_span(label) else None
    count = labels.count_in(label)
    if count is None or count.number >= FIRST_YEAR:
        return None
    return _Heading(number_text(float(count.number)), count.unit)

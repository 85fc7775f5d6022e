"""What each cell of a row would mean, if that row were the header of a given table.

In a long layout, every header names a column. In a wide layout some headers are instead the values of one column, such
as the kinds of cash flow, the months of a projection or the terms of a curve, and the cells under them are the amounts.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ledger.domain.dates import Day
from ledger.domain.terms import TAG_PREFIX
from ledger.inputs import vocabulary
from ledger.inputs.files import dates, labels
from ledger.inputs.files.cells import as_shown, number_text
from ledger.inputs.files.titles import TitleUnit
from ledger.inputs.files.units import NO_UNIT, UNCLEAR, Unit
from ledger.inputs.mapping import IGNORE, SheetMapping, Value, placeholders_in
from ledger.inputs.schema import Column, ColumnType, Table
from ledger.inputs.vocabulary import normalise

_TAG = re.compile(r"tag[.:_ ] *(.+)", re.IGNORECASE)
FIRST_YEAR = 1900  # a header of this number or more is a calendar year, and no count of months or years


class Fit(NamedTuple):
    """How well a row serves as a table's header. The greater fit is the better, and the earlier part decides."""

    is_complete: bool
    recognised: int
    less_unknown: int  # the number of unknown headers, negated


@dataclass
class Layout:
    """A place is the number of a column in the sheet, from 0."""

    table: Table
    row: int  # of the header, from 0
    header: list[str]
    mapping: SheetMapping
    places: dict[str, int] = field(default_factory=dict)  # of the table's columns, by name
    constants: dict[str, Value] = field(default_factory=dict)  # the columns that the mapping supplies, by name
    across: str = ""  # in a wide layout, the column whose values are in the header
    across_values: dict[int, str] = field(default_factory=dict)  # those values, by place
    unknown: dict[int, str] = field(default_factory=dict)  # headers that mean nothing, by place
    repeated: list[str] = field(default_factory=list)  # headers that mean a column which an earlier one meant
    total_places: list[int] = field(default_factory=list)  # in a wide layout, the columns that add up the others

    # What is said of units
    units: dict[int, Unit] = field(default_factory=dict)  # of the cells under a header, by place
    across_units: dict[int, Unit] = field(default_factory=dict)  # of the headers that count time, by place
    unit_places: list[int] = field(default_factory=list)  # of the columns that give each row's currency or scale
    titles: list[TitleUnit] = field(default_factory=list)
    has_row_of_units: bool = False  # just under the header
    as_at: Day | None = None  # the date that a title gives the figures

    @property
    def last_row(self) -> int:
        return self.row + self.has_row_of_units

    @property
    def present(self) -> set[str]:
        present = self.places.keys() | self.constants.keys()
        return present | {self.across, self.table.value} if self.across else present

    @property
    def places_read(self) -> set[int]:
        return {*self.places.values(), *self.across_values}

    @property
    def missing(self) -> list[str]:
        present = self.present
        missing = [name for name in self.table.required if name not in present]
        if self.table.one_of and present.isdisjoint(self.table.one_of):
            missing.append(self.table.one_of[0])
        return missing

    @property
    def fit(self) -> Fit:
        recognised = len(self.places)
        if self.across:
            recognised += 1
        return Fit(not self.missing, recognised, -len(self.unknown))

    @property
    def number_places(self) -> dict[int, Column]:
        columns = {place: self.table.column(name) for name, place in self.places.items()}
        columns |= dict.fromkeys(self.across_values, self.table.column(self.table.value))
        return {place: column for place, column in sorted(columns.items()) if column.holds_numbers}

    def is_needed(self, column: Column) -> bool:
        """Whether every row must fill it in. Of alternatives, that is so if the sheet has no other."""
        return column.required or self.present.intersection(self.table.one_of) == {column.name}


def lay_out(table: Table, row: int, cells: list[str], mapping: SheetMapping) -> Layout:
    """A header that is exactly a column's name goes first, so that `amount` wins over `amount_usd` beside it."""
    layout = Layout(table, row, [as_shown(cell) for cell in cells], mapping)
    for place, label in enumerate(layout.header):
        if label and IGNORE not in (_renamed(layout, place), mapping.kinds.get(normalise(label))):
            layout.unknown[place] = label
    _take(layout, _by_name)
    _take(layout, _by_name_with_unit)
    if (layout.places or mapping.constants) and table.value not in {*layout.places, *mapping.constants}:
        _look_across(layout)
    _supply_constants(layout)
    if layout.missing:
        _take(layout, _by_last_resort)
    _set_aside_what_is_no_fault(layout)
    return layout


def _renamed(layout: Layout, place: int) -> str:
    label = layout.header[place]
    return layout.mapping.columns.get(normalise(label), label)


def _take(layout: Layout, column_meant: Callable[[Layout, str], str | None]) -> None:
    meant = {place: column_meant(layout, _renamed(layout, place)) for place in layout.unknown}
    for place, name in meant.items():
        if not name:
            continue
        label = layout.unknown.pop(place)
        if name in layout.places:
            layout.repeated.append(label)
        elif not _is_template(layout.mapping.constants.get(name)):
            layout.places[name] = place
            _note_unit(layout, place, layout.table.column(name))


def _by_name(layout: Layout, label: str) -> str | None:
    if layout.table.tags and (tag := _TAG.fullmatch(label)):
        return TAG_PREFIX + tag[1].lower()
    return vocabulary.column_names(layout.table).get(normalise(label))


def _by_name_with_unit(layout: Layout, label: str) -> str | None:
    for of_time in (True, False):
        for name, _ in labels.splits(label, of_time):
            meant = _by_name(layout, name)
            if meant and meant not in layout.places:
                column = layout.table.column(meant)
                if column.holds_numbers and bool(column.months_in_unit) == of_time:
                    return meant
    return None


def _by_last_resort(layout: Layout, label: str) -> str | None:
    names = (label, *(split.name for split in labels.splits(label, of_time=True)))
    meant = next(filter(None, (vocabulary.last_resorts(layout.table).get(normalise(name)) for name in names)), None)
    lacking = set(layout.missing)
    if not lacking.isdisjoint(layout.table.one_of):
        lacking.update(layout.table.one_of)
    return meant if meant in lacking else None


def _note_unit(layout: Layout, place: int, column: Column) -> None:
    """A unit that the mapping gives comes before that of the header which it renames."""
    if not column.holds_numbers:
        return
    own = layout.header[place]
    for label in (_renamed(layout, place), own):
        # The header `month` does give its unit. The word in `ra_percent` does not, nor one that the mapping chose.
        if _is_only_a_name(layout, label) and not (column.months_in_unit and label == own):
            continue
        if (unit := _unit_in_label(layout, label, column)) != NO_UNIT:
            layout.units[place] = unit
            return


def _unit_in_label(layout: Layout, label: str, column: Column) -> Unit:
    for of_time in (True, False) if column.months_in_unit else (False,):
        beside_the_name = [unit for name, unit in labels.splits(label, of_time) if _is_only_a_name(layout, name)]
        unit = beside_the_name[0] if beside_the_name else labels.unit_in(label, of_time)
        if unit != NO_UNIT:
            return unit or UNCLEAR
    return NO_UNIT


def _is_only_a_name(layout: Layout, label: str) -> bool:
    return bool(_by_name(layout, label)) and not labels.has_symbol(label)


class _Heading(NamedTuple):
    """What a header of a wide layout stands for."""

    cell: str
    unit_of_time: Unit = NO_UNIT
    unit_of_amounts: Unit = NO_UNIT


def _look_across(layout: Layout) -> None:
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
    label = _renamed(layout, place)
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


def _is_template(constant: Value | None) -> bool:
    return constant is not None and bool(placeholders_in([constant]))


def _supply_constants(layout: Layout) -> None:
    """A constant gives way to the sheet's own column, unless it is made from that."""
    table = layout.table
    mapping = layout.mapping
    for written, constant in mapping.constants.items():
        name = _by_name(layout, written) if written not in table.by_name and _TAG.fullmatch(written) else written
        if not name or name in layout.present or not (name in table.by_name or name.startswith(TAG_PREFIX)):
            continue
        is_lacking = name in table.required or (name in table.one_of and layout.present.isdisjoint(table.one_of))
        replaces_a_column = _is_template(constant) and _is_named(layout, name)
        if is_lacking or replaces_a_column or name not in mapping.only_where_needed:
            layout.constants[name] = constant


def _is_named(layout: Layout, name: str) -> bool:
    return any(_by_name(layout, _renamed(layout, place)) == name for place in range(len(layout.header)))


def _set_aside_what_is_no_fault(layout: Layout) -> None:
    """What is left of the unknown headers is warned of, or in a wide layout refused."""
    used = layout.mapping.headers_used
    has_amounts = any(column.is_money or column.is_exchange_rate for column in layout.number_places.values())
    for place, label in list(layout.unknown.items()):
        if has_amounts and vocabulary.is_unit_column(_renamed(layout, place)):
            layout.unit_places.append(place)
        elif layout.across and (vocabulary.is_total(label) or label == "All"):
            layout.total_places.append(place)
        elif not layout.mapping.ignores_other_columns and normalise(label) not in used:
            continue
        del layout.unknown[place]

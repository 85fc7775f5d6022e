"""A row laid out as the header of a given table: which column each of its cells would name, and in which unit."""

import re
from collections.abc import Callable, Iterable

from ledger.domain.terms import TAG_PREFIX
from ledger.inputs import vocabulary
from ledger.inputs.files import labels
from ledger.inputs.files.cells import FORMATTED, as_shown
from ledger.inputs.files.layout import Layout
from ledger.inputs.files.units import NO_UNIT, UNCLEAR, Unit, unit_of
from ledger.inputs.files.wide_headers import look_across
from ledger.inputs.mapping import IGNORE, SheetMapping, Value, placeholders_in
from ledger.inputs.schema import Column, Table
from ledger.inputs.vocabulary import normalise

_TAG = re.compile(r"tag[.:_ ] *(.+)", re.IGNORECASE)


def lay_out(table: Table, row: int, cells: list[str], mapping: SheetMapping) -> Layout:
    """A header that is exactly a column's name goes first, so that `amount` wins over `amount_usd` beside it."""
    layout = Layout(table, row, [_label(cell) for cell in cells], mapping)
    for place, label in enumerate(layout.header):
        if label and IGNORE not in (layout.renamed(place), mapping.kinds.get(normalise(label))):
            layout.unknown[place] = label
    _take(layout, _by_name)
    _take(layout, _by_name_with_unit)
    if (layout.places or mapping.constants) and table.value not in {*layout.places, *mapping.constants}:
        look_across(layout)
    _supply_constants(layout)
    if layout.missing:
        _take(layout, _by_last_resort)
        _read_as_what_is_lacking(layout)
    _set_aside_what_is_no_fault(layout)
    return layout


def _label(cell: str) -> str:
    """A workbook's header may be the number 1, in a format that shows it as "Year 1"."""
    _, _, shown = cell.partition(FORMATTED)
    return f"{as_shown(cell)} {shown}" if shown and unit_of(shown, of_time=True) else as_shown(cell)


def _take(layout: Layout, column_meant: Callable[[Layout, str], str | None]) -> None:
    meant = {place: column_meant(layout, layout.renamed(place)) for place in layout.unknown}
    for place, name in meant.items():
        if not name or (name in layout.places and _is_only_a_detail(layout, name, meant.values())):
            continue
        label = layout.unknown.pop(place)
        if name in layout.places:
            layout.repeated.append(label)
        elif not _is_template(layout.mapping.constants.get(name)):
            layout.places[name] = place
            _note_unit(layout, place, layout.table.column(name))


def _is_only_a_detail(layout: Layout, name: str, meant: Iterable[str | None]) -> bool:
    """A sheet that gives its groups may well have two columns that number its contracts."""
    return name == layout.table.stand_in and layout.table.owner in {*meant, *layout.mapping.constants}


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


def _read_as_what_is_lacking(layout: Layout) -> None:
    """Alone, "effective date" is the start of a contract. Beside a start date, it is that of an endorsement."""
    for name in list(layout.places):
        lacking = layout.table.column(name).read_as_if_lacking
        if lacking in layout.missing:
            layout.places[lacking] = layout.places.pop(name)


def _note_unit(layout: Layout, place: int, column: Column) -> None:
    """A unit that the mapping gives comes before that of the header which it renames."""
    if not column.holds_numbers:
        return
    own = layout.header[place]
    for label in (layout.renamed(place), own):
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
    return any(_by_name(layout, layout.renamed(place)) == name for place in range(len(layout.header)))


def _set_aside_what_is_no_fault(layout: Layout) -> None:
    """What is left of the unknown headers is warned of, or in a wide layout refused."""
    used = layout.mapping.headers_used
    has_amounts = any(column.is_money or column.is_exchange_rate for column in layout.number_places.values())
    for place, label in list(layout.unknown.items()):
        if has_amounts and vocabulary.is_unit_column(layout.renamed(place)):
            layout.unit_places.append(place)
        elif layout.across and (vocabulary.is_total(label) or label == "All"):
            layout.total_places.append(place)
        elif not layout.mapping.ignores_other_columns and normalise(label) not in used:
            continue
        del layout.unknown[place]

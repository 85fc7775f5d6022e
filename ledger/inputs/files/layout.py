"""What each cell of a row would mean, if that row were the header of a given table.

In a long layout, every header names a column. In a wide layout some headers are instead the values of one column, such
as the kinds of cash flow, the months of a projection or the terms of a curve, and the cells under them are the amounts.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ledger.domain.terms import TAG_PREFIX
from ledger.inputs import vocabulary
from ledger.inputs.files import dates, numbers
from ledger.inputs.files.cells import TYPED, as_shown
from ledger.inputs.options import IGNORE, Renames
from ledger.inputs.schema import Column, ColumnType, Table
from ledger.inputs.vocabulary import normalise

_TAG = re.compile(r"tag[.:_ ] *(.+)", re.IGNORECASE)
_COUNT = re.compile(r"(?:m|t|month|mois|y)?[ _]?(\d+(?:[.,]\d+)?) ?(?:y|years?|ans?)?", re.IGNORECASE)  # M12, 10y
_FIRST_YEAR = 1900  # a header of this number or more is a calendar year, and no count of months or years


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
    places: dict[str, int] = field(default_factory=dict)  # of the table's columns, by name
    across: str = ""  # in a wide layout, the column whose values are in the header
    across_values: dict[int, str] = field(default_factory=dict)  # those values, by place
    unknown: dict[int, str] = field(default_factory=dict)  # headers that mean nothing, by place
    repeated: list[str] = field(default_factory=list)  # headers that mean a column which an earlier one meant

    @property
    def missing(self) -> list[str]:
        present = set(self.places)
        if self.across:
            present |= {self.across, self.table.value}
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


def lay_out(table: Table, row: int, cells: list[str], renames: Renames) -> Layout:
    layout = Layout(table, row, [as_shown(cell) for cell in cells])
    for place, label in enumerate(layout.header):
        renamed = renames.columns.get(normalise(label), label)
        name = _column_meant(table, renamed)
        is_ignored = IGNORE in (renamed, renames.kinds.get(normalise(label)))
        if name in layout.places:
            layout.repeated.append(label)
        elif name:
            layout.places[name] = place
        elif label and not is_ignored:
            layout.unknown[place] = label
    if layout.places and table.value not in layout.places:
        _look_across(layout, renames)
    return layout


def _column_meant(table: Table, label: str) -> str | None:
    if table.tags and (tag := _TAG.fullmatch(label)):
        return TAG_PREFIX + tag[1].lower()
    return vocabulary.column_names(table).get(normalise(label))


def _look_across(layout: Layout, renames: Renames) -> None:
    """Take the unknown headers for the values of whichever absent column explains the most of them."""
    table = layout.table
    present = set(layout.places)
    if not present.isdisjoint(table.one_of):
        present.update(table.one_of)  # one of the alternatives stands for them all
    for name in table.across:
        if name in present:
            continue
        meant = {place: _value_meant(table.column(name), label, renames) for place, label in layout.unknown.items()}
        values = {place: value for place, value in meant.items() if value}
        if len(values) > len(layout.across_values):
            layout.across = name
            layout.across_values = values
    for place in layout.across_values:
        del layout.unknown[place]


def _value_meant(column: Column, label: str, renames: Renames) -> str | None:
    """The cell of `column` that a header stands for, if any."""
    if column.type == ColumnType.KIND:
        renamed = renames.kinds.get(normalise(label), label)
        return vocabulary.keywords(column).get(normalise(renamed))
    if column.type == ColumnType.DATE:
        return label if dates.meanings(label) else None
    counted = _COUNT.fullmatch(label)
    if not counted:
        return None
    count = max(numbers.meanings(counted[1], is_rate=True).values(), default=None)
    if count is None or count >= _FIRST_YEAR:
        return None
    return f"{TYPED}{count:g}"

"""A layout: what each column of a sheet means. `header_columns` makes one from a row and a table.

In a long layout, every header names a column. In a wide layout some headers are instead the values of one column, such
as the kinds of cash flow, the months of a projection or the terms of a curve, and the cells under them are the amounts.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from ledger.domain.dates import Day
from ledger.inputs.files.titles import TitleUnit
from ledger.inputs.files.units import Unit
from ledger.inputs.mapping import SheetMapping, Value
from ledger.inputs.schema import Column, Table
from ledger.inputs.vocabulary import is_detail, normalise, numbers_payments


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
        """In every row, which a stand-in for the group is not."""
        return {*self.places.values(), *self.across_values} - {self.places.get(self.table.stand_in, -1)}

    @property
    def missing(self) -> list[str]:
        present = self.present
        if self.table.stand_in in present:
            present.add(self.table.owner)
        missing = [name for name in self.table.required if name not in present]
        if self.table.one_of and present.isdisjoint(self.table.one_of):
            missing.append(self.table.one_of[0])
        return missing

    @property
    def fit(self) -> Fit:
        recognised = len(self.places)
        if self.across:
            recognised += 1
        has_a_detail = self.table.stand_in in self.places and self.table.owner in self.present
        return Fit(not self.missing, recognised - has_a_detail, -len(self.unknown) - has_a_detail)

    @property
    def number_places(self) -> dict[int, Column]:
        columns = {place: self.table.column(name) for name, place in self.places.items()}
        columns |= dict.fromkeys(self.across_values, self.table.column(self.table.value))
        return {place: column for place, column in sorted(columns.items()) if column.holds_numbers}

    @property
    def detail_places(self) -> dict[str, int]:
        """The columns that number the contracts, claims, payments or vehicles, by their names in order.

        A column that the mapping translates is among them, since two of its values may have become one.
        """
        read = self.places_read
        places = [place for place, label in enumerate(self.header) if place not in read and is_detail(label)]
        if self.table.lists_balances:  # a claim's reserve may be given again with each of its payments
            places = [place for place in places if not numbers_payments(self.header[place])]
        translated = (self.place_of(name) for name in self.mapping.values)
        places += [place for place in translated if place is not None and place in read]
        return dict(sorted((normalise(self.header[place]), place) for place in places))

    def place_of(self, name: str) -> int | None:
        """Of a column that the mapping names, by the user's header or else by our name for it."""
        theirs = {normalise(label): place for place, label in enumerate(self.header) if label}
        ours = {normalise(column): place for column, place in self.places.items()}
        return (ours | theirs).get(normalise(name))

    def is_needed(self, column: Column) -> bool:
        """Whether every row must fill it in. Of alternatives, that is so if the sheet has no other."""
        if column.name == self.table.stand_in:
            return self.table.owner not in self.present
        return column.required or self.present.intersection(self.table.one_of) == {column.name}

    def renamed(self, place: int) -> str:
        """A header as the mapping has it."""
        label = self.header[place]
        return self.mapping.columns.get(normalise(label), label)

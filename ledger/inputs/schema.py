"""How a table is described.

The reader, the template workbook and the documentation all work from these descriptions, so a column is named, typed
and explained in one place. A stored table's rows are divided into records (see `ledger.domain.records`): the owner and
the key say which record a row belongs to, and the identity tells the rows of one record apart.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property
from typing import TypedDict, Unpack

import numpy as np

from ledger.domain.dates import iso
from ledger.domain.formats import FIRST_FORMAT, SECOND_FORMAT
from ledger.domain.kinds import KINDS, Kind
from ledger.domain.money import LARGEST_AMOUNT
from ledger.domain.records import Cell, is_blank, is_filled

YES = "yes"
NO = "no"
DASHES = ("-", "--", "---", "–", "—", "−")  # what people write for nil, or for "not applicable"

# Columns that are stored with a table's rows, and are worked out while reading them
DECIMALS = "decimals"  # of the currency
STEP_ORDER = "order"
ACCIDENT_MONTHS = "accident_months"
DERIVED = (DECIMALS, STEP_ORDER, ACCIDENT_MONTHS)

# A column that goes with the rows until they are added up, and is not stored: see `files.fingerprints`
FINGERPRINT = "fingerprint"


class ColumnType(StrEnum):
    TEXT = auto()
    CHOICE = auto()  # one of the column's keywords
    KIND = auto()  # a keyword of `ledger.domain.kinds`, stored as its number
    CURRENCY = auto()
    DATE = auto()  # a month, quarter or year stands for its last day
    PERIOD = auto()  # a month, quarter or year stands for its first day
    AMOUNT = auto()
    NUMBER = auto()
    RATE = auto()  # a fraction, which may be written as a percentage


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    note: str
    required: bool = False
    choices: tuple[str, ...] = ()
    default: str | float | None = None  # stored as a blank, so that spelling it out changes nothing
    low: float = -LARGEST_AMOUNT
    high: float = LARGEST_AMOUNT
    synonyms: str = ""  # separated by commas; they apply in this table only, beside those of `vocabulary`
    format: int = 1  # of the first release that has it: an earlier one would close a book without it
    second_format_choices: tuple[str, ...] = ()  # those of its keywords that the first format does not have

    # How a sheet may give it
    last_resorts: str = ""  # further synonyms, which count only in a header that would be incomplete without them
    read_as_if_lacking: str = ""  # a required column that its header names instead, in a sheet without that one
    months_in_unit: int = 0  # of a column that counts time: 1 if it is in months, and 12 if in years
    dates_belong_in: str = ""  # the column that it is read as, if it holds dates or calendar years and no counts
    is_weight: bool = False  # only its proportions matter, so it may be in any unit
    is_exchange_rate: bool = False  # it is a price in the reporting currency
    least_percentage: float = 0  # if no value exceeds this, they are fractions even under a header with %
    dash_is_blank: bool = False  # though it is required. Otherwise a dash in a required column of numbers is nil
    blank_is_nil: bool = False  # the two have the same effect, though they are stored differently
    may_be_blank: bool = False  # though it is required: the table's own check says where
    signed_as: Kind | None = None  # for `--signs`, where the table has no column of kinds
    has_either_sign: bool = False  # so that its signs raise no doubt

    @property
    def holds_numbers(self) -> bool:
        return self.type in (ColumnType.AMOUNT, ColumnType.NUMBER, ColumnType.RATE)

    @property
    def is_money(self) -> bool:
        return self.type == ColumnType.AMOUNT and not self.is_weight

    @property
    def holds_dates(self) -> bool:
        return self.type in (ColumnType.DATE, ColumnType.PERIOD)

    def format_needed(self, cells: np.ndarray) -> int:
        """The format that a book must have once it holds these cells. A column that is blank is not stored."""
        if self.format > FIRST_FORMAT and not is_blank(cells).all():
            return self.format
        for keyword in self.second_format_choices:
            if (cells == (KINDS.index(keyword) if self.type == ColumnType.KIND else keyword)).any():
                return SECOND_FORMAT
        return FIRST_FORMAT

    def shown(self, cell: Cell) -> str:
        """A stored value as a user would write it."""
        if not is_filled(cell):
            return "blank" if self.default is None else str(self.default)
        if self.holds_dates:
            return iso(int(cell))
        if self.type == ColumnType.KIND:
            return KINDS[int(cell)]
        if isinstance(cell, float):
            return f"{cell:.15g}"  # as many digits as a float holds exactly
        return str(cell)


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    note: str
    columns: tuple[Column, ...]

    # How its rows make records
    owner: str = ""  # the column that names the group; blank where the whole book shares the table
    key: tuple[str, ...] = ()  # with the owner, what makes one record
    provisional_key: tuple[str, ...] = ()  # keeps rows apart until the load has found their group
    identity: tuple[str, ...] = ()  # what makes one row of a record
    when: str = ""  # the column that dates it
    by_quarter: bool = False  # there is one record for each calendar quarter
    merged: bool = False  # a later load adds rows to a record, instead of replacing it whole
    additive: bool = False  # rows with one identity are added up, from whichever sheets they come
    listed: tuple[str, ...] = ()  # the columns that are added up within one sheet only. Any other rows must agree
    lists_balances: bool = False  # and not payments
    totalled: tuple[str, ...] = ()  # the columns with a control total; a table with kinds has one for each kind

    # How a sheet may lay it out
    across: tuple[str, ...] = ()  # columns whose values may be spread across the header, in a wide layout
    value: str = "amount"  # the column that the cells of a wide layout belong to
    one_of: tuple[str, ...] = ()  # at least one of these columns is needed
    stand_in: str = ""  # a column by which the load finds the group of a row that names none
    keeps_stand_in: str = ""  # a flag by which a row that names its group has that column read too
    tags: bool = False  # it takes the user's own reporting dimensions as further columns
    synonyms: str = ""  # other names of the table, separated by commas
    telltales: tuple[str, ...] = ()  # columns of a similar table, which a sheet must not pass for by misspelling them
    large: bool = False  # it can run to millions of rows, and is read in batches where the file allows

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @property
    def address_columns(self) -> tuple[str, ...]:
        """The columns that say which record a row belongs to. The first is the owner, even where that is blank."""
        return (self.owner, *self.key, *self.provisional_key)

    @property
    def summed(self) -> tuple[str, ...]:
        return (self.value,) if self.additive else self.listed

    @property
    def has_rows_that_add_up(self) -> bool:
        """A table that is given to one command, such as a trial balance, is added up by that command."""
        is_one_list = not self.owner and not self.key
        return bool(self.summed) or (is_one_list and any(column.is_money for column in self.columns))

    @property
    def with_control_totals(self) -> tuple[str, ...]:
        return (self.value,) if self.additive else self.totalled

    @property
    def required(self) -> list[str]:
        return [column.name for column in self.columns if column.required]

    def column(self, name: str) -> Column:
        """Any column that the table does not describe is a tag."""
        return self.by_name.get(name) or Column(name, ColumnType.TEXT, "A reporting dimension")


class _Constraints(TypedDict, total=False):
    choices: tuple[str, ...]
    low: float
    high: float
    synonyms: str
    second_format_choices: tuple[str, ...]
    last_resorts: str
    months_in_unit: int
    is_weight: bool
    is_exchange_rate: bool
    least_percentage: float
    dash_is_blank: bool
    signed_as: Kind
    has_either_sign: bool


def keywords_of(choices: Iterable[str]) -> tuple[str, ...]:
    """The members of an enumeration as plain text, which is what a book stores and a template shows."""
    return tuple(str(keyword) for keyword in choices)


def need(name: str, type: ColumnType, note: str, **constraints: Unpack[_Constraints]) -> Column:
    """A column that every row must fill in."""
    return Column(name, type, note, required=True, **constraints)


def choice(name: str, note: str, default: StrEnum) -> Column:
    """An optional keyword, from the enumeration that its default belongs to."""
    return Column(name, ColumnType.CHOICE, note, choices=keywords_of(type(default)), default=str(default))


def flag(name: str, note: str, default: str = NO) -> Column:
    """An optional yes or no."""
    return Column(name, ColumnType.CHOICE, note, choices=(YES, NO), default=default)


def share(name: str, note: str, default: float | None = None, blank_is_nil: bool = False) -> Column:
    """An optional rate between 0 and 1."""
    return Column(name, ColumnType.RATE, note, default=default, low=0, high=1, blank_is_nil=blank_is_nil)

"""How a table is described. One reader, one template and one loader serve every table from these descriptions."""

import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property, lru_cache

from ledger.domain.money import LARGEST_AMOUNT

YES_NO = ("yes", "no")
NUMERIC = ("amount", "number", "rate")


class ColumnType(StrEnum):
    TEXT = auto()
    CHOICE = auto()
    KIND = auto()
    CURRENCY = auto()
    DATE = auto()
    PERIOD = auto()
    AMOUNT = auto()
    NUMBER = auto()
    RATE = auto()


@lru_cache(4096)
def normalise(text: str) -> str:
    """A header or keyword without its case, accents, spacing and punctuation."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text[:300]) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "", plain.lower())


@dataclass(frozen=True)
class Column:
    name: str
    type: str  # text, choice, kind, currency, date, period (as its first day), amount, number or rate
    note: str
    required: bool = False
    choices: tuple[str, ...] = ()
    default: str | float | None = None  # stored as a blank, so that spelling it out changes nothing
    low: float = -LARGEST_AMOUNT
    high: float = LARGEST_AMOUNT
    synonyms: str = ""  # this table's own, beside the general ones


@dataclass(frozen=True)
class Table:
    name: str
    note: str
    columns: tuple[Column, ...]
    owner: str = ""  # the column that names the group; blank where the whole book shares the table
    key: tuple[str, ...] = ()  # with the owner, what makes one record
    identity: tuple[str, ...] = ()  # what makes one row of a record
    merged: bool = False  # a later load adds rows to a record, instead of replacing it whole
    additive: bool = False  # rows with one identity are added up; otherwise they must agree
    when: str = ""  # the column that dates it
    standing: bool = False  # it holds from its date on, not just for that date
    by_quarter: bool = False  # one record a calendar quarter
    across: tuple[str, ...] = ()  # columns whose values may be spread across the header, in a wide layout
    value: str = "amount"  # what the cells of a wide layout hold
    one_of: tuple[str, ...] = ()  # at least one of these columns is needed
    tags: bool = False
    synonyms: str = ""

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    def column(self, name: str) -> Column:
        return self.by_name.get(name) or Column(name, "text", "A reporting dimension")

    @property
    def required(self) -> list[str]:
        return [column.name for column in self.columns if column.required]

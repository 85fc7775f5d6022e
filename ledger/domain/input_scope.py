"""The scope of an input: the days that it bears on, and the groups that read it.

Two questions have the same answer from opposite ends. Which inputs does a period see? Which closes does a changed input
reach? If they disagreed, a restatement would leave a close standing on inputs that are no longer the book's. So both
are answered from the one table here, `SCOPES`: the first by the functions below, and the second by `input_reach`.
A rule may then pick among the records that it sees, and among their rows, but it cannot see any others.
"""

from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ledger.domain.dates import FOREVER, MONTHS, NO_DATE, Day, add_months, parse_day
from ledger.domain.records import Record, TableName
from ledger.domain.terms import Terms


class Dating(Enum):
    """Which days a record bears on."""

    ALWAYS = auto()  # it has no date, or each of its rows has its own
    FROM_ITS_DATE = auto()
    ON_ITS_DATE = auto()
    IN_ITS_QUARTER = auto()


class Readers(Enum):
    """Which groups are measured from a record."""

    ITS_GROUP = auto()
    ITS_GROUP_OR_PORTFOLIO = auto()  # a record without an owner is for the groups of the portfolio in its key
    ITS_TREATY = auto()
    ITS_TREATY_AND_LAYERS = auto()  # an excess of loss applies to what the portfolio's quota shares leave
    ITS_PORTFOLIO = auto()
    TREATIES_ON_THE_PORTFOLIO = auto()
    USERS_OF_THE_CURVE = auto()
    USERS_OF_THE_PATTERN = auto()
    GROUPS_IN_THE_CURRENCY = auto()
    GROUPS_UNDER_A_SETTING = auto()  # those that are translated, and for the year end those that have claims
    LISTERS_IN_THE_PORTFOLIO = auto()  # its groups with contracts, which read their end dates as it says
    NOBODY = auto()


class Scope(NamedTuple):
    readers: Readers
    dating: Dating = Dating.ALWAYS
    date_in_key: int = 0  # which part of the record's key is its date
    drives_allocations: bool = False  # it can change a group's share of its portfolio's amounts, and so the others'
    read_as_terms: bool = False  # a period gets it as the group's `Terms`, not as rows
    names_patterns: bool = False  # its column `pattern` makes its group a user of that pattern
    holds_actuals: bool = False  # it has dated rows of what really happened


SCOPES: dict[str, Scope] = {
    TableName.GROUPS: Scope(Readers.ITS_GROUP, drives_allocations=True, read_as_terms=True),
    TableName.TRANSITION: Scope(Readers.ITS_GROUP, drives_allocations=True, read_as_terms=True),
    TableName.CASHFLOWS: Scope(Readers.ITS_GROUP, Dating.ON_ITS_DATE),
    TableName.VALUATIONS: Scope(Readers.ITS_GROUP, Dating.ON_ITS_DATE),
    TableName.ACTUALS: Scope(Readers.ITS_GROUP, Dating.IN_ITS_QUARTER, drives_allocations=True, holds_actuals=True),
    TableName.DERECOGNITIONS: Scope(Readers.ITS_GROUP, Dating.ON_ITS_DATE, drives_allocations=True),
    TableName.CONTRACTS: Scope(Readers.ITS_GROUP, drives_allocations=True),
    TableName.ASSUMPTIONS: Scope(Readers.ITS_GROUP_OR_PORTFOLIO, Dating.FROM_ITS_DATE, names_patterns=True),
    TableName.CLAIMS: Scope(
        Readers.ITS_GROUP_OR_PORTFOLIO, Dating.ON_ITS_DATE, drives_allocations=True, names_patterns=True
    ),
    TableName.TRIANGLES: Scope(Readers.ITS_GROUP, drives_allocations=True, holds_actuals=True),
    TableName.DRIVERS: Scope(Readers.ITS_GROUP, Dating.FROM_ITS_DATE, date_in_key=1, drives_allocations=True),
    TableName.REINSURANCE: Scope(Readers.ITS_TREATY),
    TableName.TREATY_TERMS: Scope(Readers.ITS_TREATY_AND_LAYERS, names_patterns=True),
    TableName.LARGE_CLAIMS: Scope(Readers.TREATIES_ON_THE_PORTFOLIO),
    TableName.ALLOCATIONS: Scope(Readers.ITS_PORTFOLIO, Dating.IN_ITS_QUARTER, date_in_key=1, holds_actuals=True),
    TableName.CURVES: Scope(Readers.USERS_OF_THE_CURVE, Dating.FROM_ITS_DATE, date_in_key=1),
    TableName.CURVE_RULES: Scope(Readers.USERS_OF_THE_CURVE, Dating.FROM_ITS_DATE, date_in_key=1),
    TableName.PATTERNS: Scope(Readers.USERS_OF_THE_PATTERN, drives_allocations=True),
    TableName.FX: Scope(Readers.GROUPS_IN_THE_CURRENCY),
    TableName.SETTINGS: Scope(Readers.GROUPS_UNDER_A_SETTING),
    # Its policies act through the rows of `groups` that are made from it.
    TableName.PORTFOLIOS: Scope(Readers.LISTERS_IN_THE_PORTFOLIO, drives_allocations=True),
    TableName.ACCOUNTS: Scope(Readers.NOBODY),
}


class Days(NamedTuple):
    first_day: Day
    last_day: Day


def days_of(table: str, key: tuple[str, ...]) -> Days:
    """The days that a record bears on. They follow from its key, so every version of it has the same."""
    scope = SCOPES[table]
    if scope.dating is Dating.ALWAYS or not key[scope.date_in_key]:
        return Days(NO_DATE, FOREVER)
    return _days_from(key[scope.date_in_key], scope.dating)


@lru_cache(4096)  # a load has many records and few dates
def _days_from(date: str, dating: Dating) -> Days:
    day = parse_day(date)
    if dating is Dating.FROM_ITS_DATE:
        return Days(day, FOREVER)
    if dating is Dating.IN_ITS_QUARTER:
        return Days(day, int(add_months(day, MONTHS["quarter"])) - 1)
    return Days(day, day)


def is_known_by(record: Record, day: Day) -> bool:
    return record.first_day <= day


def is_finished_by(record: Record, day: Day) -> bool:
    return record.last_day <= day


def bears_on_period(record: Record, previous_close: Day, end: Day) -> bool:
    return is_known_by(record, end) and not is_finished_by(record, previous_close)


def known_at_close(records: Iterable[Record], table: TableName, end: Day) -> list[Record]:
    """The records of a table that a close may read."""
    return [record for record in records if record.table == table and is_known_by(record, end)]


def dated_in_period(records: Iterable[Record], table: TableName, previous_close: Day, end: Day) -> list[Record]:
    """Those of them that the previous close had not finished with."""
    return [record for record in records if record.table == table and bears_on_period(record, previous_close, end)]


def latest_known(records: Iterable[Record], table: TableName, day: Day) -> Record | None:
    """Of records that each hold from their date, the one in force on a day."""
    return max(known_at_close(records, table, day), key=lambda record: record.first_day, default=None)


def reads_rows(record: Record, end: Day) -> bool:
    """Whether a period that ends on this day can need the record's rows."""
    return is_known_by(record, end) and not SCOPES[record.table].read_as_terms


def reads_earlier_actuals(records: Iterable[Record], end: Day) -> bool:
    """Whether a period has a review. The first also sees the actuals of closed periods, to find what has been paid."""
    return bool(known_at_close(records, TableName.CLAIMS, end))


def curves_read_by(terms: Terms) -> set[str]:
    return {terms.curve, terms.accretion_curve, terms.crediting_curve}

"""The steps by which a reading enters a book.

The tables that define the groups are stored first, because every other table is read against them. The rest are then
completed, checked against their groups and stored. Last, the book is checked as it now stands. All of this happens in
the caller's transaction, so a refusal at any step leaves nothing behind.

A withdrawal is read against the groups as they were, and so takes out nothing until all of it has been checked.
"""

from collections.abc import Iterable
from typing import NamedTuple

from ledger.domain.errors import Problem, Refused
from ledger.domain.records import TableName
from ledger.inputs import consistency
from ledger.inputs.aggregation import aggregate
from ledger.inputs.comparison import RowCounts
from ledger.inputs.drafts import Reading
from ledger.inputs.signs import settle_signs
from ledger.inputs.tables import TABLES
from ledger.services.catalogue import Catalogue
from ledger.services.load.control_totals import ControlTotal, Tally
from ledger.services.load.versions import Change, VersionWriter
from ledger.storage.transaction import Transaction

_DEFINING_TABLES = (TableName.SETTINGS, TableName.PORTFOLIOS, TableName.GROUPS, TableName.TRANSITION)


class StoredReading(NamedTuple):
    before: Catalogue
    after: Catalogue
    changes: list[Change]
    counts: dict[str, RowCounts]  # by table
    control_totals: list[ControlTotal]


def store_reading(
    transaction: Transaction, reading: Reading, *, replace: bool = False, withdraw: bool = False
) -> StoredReading:
    """Check a reading and record what it changes, whether or not that reaches a close. The reading is used up."""
    problems = reading.problems
    if not problems.count and not reading.has_any(*TABLES):
        raise Refused("There was nothing to load: no table with rows was found.")
    before = Catalogue(transaction.at(transaction.position))
    writer = VersionWriter(transaction, problems, replace=replace, withdraw=withdraw)

    defined = before
    if not withdraw:
        _write_tables(writer, reading, _DEFINING_TABLES)
        defined = _catalogue_now(transaction, before, reading.has_any(*_DEFINING_TABLES))
    if not reading.failed.isdisjoint(_DEFINING_TABLES):
        problems.refuse_if_any()  # every other row would only be blamed for an unknown group
    defined = _aggregate_contracts(transaction, writer, reading, defined)

    consistency.complete_keys(reading, defined.groups)
    settle_signs(reading, defined.groups)
    problems.extend(consistency.problems_with_groups(reading, defined.groups))
    problems.refuse_if_any()

    remaining = [name for name in TABLES if name not in _DEFINING_TABLES]
    in_order_stored = list(TABLES) if withdraw else [*_DEFINING_TABLES, *remaining]
    if withdraw:
        _write_tables(writer, reading, in_order_stored)
        writer.withdraw_inputs_of(before.groups.keys() - Catalogue(transaction).groups.keys())
    else:
        _write_tables(writer, reading, remaining)
    after = _catalogue_now(transaction, defined, groups_may_differ=withdraw)

    _check_book(transaction, reading, before, after)
    tally = Tally()
    for name in in_order_stored:
        tally.add(TABLES[name], reading.of(name), defined.groups)
    return StoredReading(before, after, writer.changes, writer.counts, tally.totals(after.groups))


def _write_tables(writer: VersionWriter, reading: Reading, names: Iterable[str]) -> None:
    for name in names:
        writer.write(TABLES[name], reading.of(name))


def _catalogue_now(transaction: Transaction, earlier: Catalogue, groups_may_differ: bool) -> Catalogue:
    catalogue = Catalogue(transaction)
    if not groups_may_differ:
        catalogue.groups = earlier.groups  # which are slow to read, in a book of thousands
    return catalogue


def _aggregate_contracts(
    transaction: Transaction, writer: VersionWriter, reading: Reading, catalogue: Catalogue
) -> Catalogue:
    """Returns the catalogue with the groups that are made from portfolios."""
    changed_portfolios = [
        change.draft
        for change in writer.changes
        if change.draft and change.record.table == TableName.PORTFOLIOS and not change.is_new
    ]
    if not changed_portfolios and not reading.has_any(TableName.CONTRACTS):
        return catalogue
    groups = aggregate(reading, catalogue, changed_portfolios)
    if writer.withdraw:
        return catalogue
    writer.write(TABLES[TableName.GROUPS], groups, made_by_the_load=True)
    return Catalogue(transaction)


def _check_book(transaction: Transaction, reading: Reading, before: Catalogue, after: Catalogue) -> None:
    posted_in = before.settings.reporting_currency
    has_posted = transaction.book.closes or transaction.book.exports
    if posted_in and has_posted and after.settings.reporting_currency != posted_in:
        message = f"the book has posted in {posted_in}, so its reporting currency cannot change"
        reading.problems.add(Problem(message, "Keep it."))
    reading.problems.extend(consistency.problems_with_book(reading, after))
    consistency.warn_against_book(reading, after)
    reading.problems.refuse_if_any()

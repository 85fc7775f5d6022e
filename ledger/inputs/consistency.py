"""The checks that need more than one table, or what the book already has.

Each table's own rules stand with the table. This module applies them, in two rounds. The first comes once the load's
groups are known, and sets each draft against its group's terms. The second comes once everything has been stored in
the load's transaction, and looks at the book as it would then stand.
"""

from collections.abc import Iterator, Mapping
from itertools import islice

from ledger.domain.errors import Problem, nearest
from ledger.domain.records import TableName
from ledger.domain.terms import Terms
from ledger.inputs import vocabulary
from ledger.inputs.drafts import Address, Draft, Key, Reading
from ledger.inputs.schema import DASHES
from ledger.inputs.stored_table import BookInputs
from ledger.inputs.tables import TABLES, tables_with_first

_MOST_GROUPS_SUGGESTED_FROM = 2000  # comparing names is slow, and is done for each draft of an unknown group

# A refusal lists the faults of these tables in this order, and then those of any other.
_REPORTED_FIRST = (
    TableName.CASHFLOWS,
    TableName.REINSURANCE,
    TableName.DERECOGNITIONS,
    TableName.CONTRACTS,
    TableName.CURVE_RULES,
    TableName.PATTERNS,
)


def complete_keys(reading: Reading, book: BookInputs) -> None:
    """Drafts whose keys turn out to be the same become one. Rows that depend on the book are completed first."""
    for table in TABLES.values():
        if table.complete_rows and (drafts := reading.of(table.name)):
            table.complete_rows(drafts, book)
        if table.complete_key:
            drafts = reading.take_out(table.name)
            stored = _keys_with_a_dash(book, table.name, {draft.owner for draft in drafts})
            for draft in drafts:
                key = table.complete_key(draft.key, book.groups.get(draft.owner))
                reading.add(table, draft.owner, stored.get((draft.owner, key), key), draft.parts)


def _keys_with_a_dash(book: BookInputs, table: str, owners: set[str]) -> dict[Address, Key]:
    """The first release took a dash for a step's name. The same file must find that record, and not add another."""
    stored = {(record.owner, record.key) for record in book.view.records([table], owners)} if owners else set()
    with_blanks = {
        (owner, tuple("" if part in DASHES else part for part in key)): key
        for owner, key in stored
        if not set(key).isdisjoint(DASHES)
    }
    return {address: key for address, key in with_blanks.items() if address not in stored}


def problems_with_groups(reading: Reading, groups: Mapping[str, Terms], is_withdrawal: bool) -> Iterator[Problem]:
    """What is being withdrawn need not be sound: that may be the reason."""
    for table in TABLES.values():
        if not table.owner or table.name == TableName.GROUPS:
            continue
        for draft in reading.of(table.name):
            if draft.portfolio:
                continue  # `portfolio_conflicts` checks these
            if draft.owner not in groups:
                yield _unknown_group(draft, groups)
            elif not is_withdrawal:
                for check in filter(None, (table.check_against_group, table.check_on_arrival)):
                    yield from check(draft, groups[draft.owner])


def _unknown_group(draft: Draft, groups: Mapping[str, Terms]) -> Problem:
    hint = nearest(draft.owner, islice(groups, _MOST_GROUPS_SUGGESTED_FROM))
    remedy = f"{hint} A new group needs a row in `groups`.".strip()
    if vocabulary.is_total(draft.owner):
        remedy = "Delete the totals row."
    return draft.problem("is an unknown group", remedy, column=draft.table.owner, value=draft.owner)


def problems_with_book(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    for table in tables_with_first(_REPORTED_FIRST):
        if table.check_against_book:
            yield from table.check_against_book(reading, book)


def warn_against_book(reading: Reading, book: BookInputs) -> None:
    for table in TABLES.values():
        if table.warn_against_book:
            table.warn_against_book(reading, book)

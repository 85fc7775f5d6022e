"""The outcome of a load: the book before it, the book as it would then stand, and the records that differ.

Two inputs may be sound by themselves and still not stand together, and either may be the one that arrives last. The
checks therefore see a record that the book already has as a draft too. A fault in it is reported at the row of the
load that brought the fault about.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ledger.domain import records
from ledger.domain.dates import Day
from ledger.domain.errors import Problem
from ledger.domain.records import BOOK_WIDE, Columns, Record, TableName
from ledger.inputs.drafts import Draft, Part
from ledger.inputs.extracts.register import stored_histories
from ledger.inputs.problems import Origin
from ledger.inputs.stored_table import BookInputs
from ledger.inputs.tables import TABLES

_RECORDS_TOGETHER = 200  # bounds the blobs in memory
_THE_BOOK = Origin(file="", sheet="", digest="")
TABLES_OF_TERMS = (TableName.GROUPS, TableName.TRANSITION)


class Change(NamedTuple):
    """An `InputChange`, with the draft that made it. An input that left with its group has none."""

    record: Record
    since: Day
    is_new: bool
    draft: Draft | None


@dataclass
class StoredDraft(Draft):
    """A record of the book, and the draft for the sake of which it is looked at again."""

    cause: Draft | None = None

    @classmethod
    def of(cls, record: Record, columns: Columns, cause: Draft | None) -> "StoredDraft":
        part = Part(_THE_BOOK, range(records.length(columns)), columns)
        return cls(TABLES[record.table], record.owner, record.key, [part], cause)

    def problem(
        self, message: str, remedy: str = "", index: int = 0, *, column: str = "", value: str | None = None
    ) -> Problem:
        fault = " ".join(words for words in (column, repr(value) if value else "", message) if words)
        message = f"conflicts with the book's {self.label}: {fault}"
        remedy = f"{remedy} Or take that out of the book first, with --withdraw.".lstrip()
        return self.cause.problem(message, remedy) if self.cause else Problem(f"the load {message}", remedy)


class Outcome:
    def __init__(self, before: BookInputs, after: BookInputs, changes: Iterable[Change], is_withdrawal: bool) -> None:
        self.before = before
        self.after = after
        self._is_withdrawal = is_withdrawal
        self._changes: dict[str, list[Change]] = defaultdict(list)
        for change in changes:
            self._changes[change.record.table].append(change)

    def changes(self, *tables: str) -> list[Change]:
        return [change for table in tables for change in self._changes[table]]

    def loaded(self, *tables: str) -> list[Draft]:
        """The drafts that have added or replaced rows."""
        if self._is_withdrawal:
            return []
        return [change.draft for change in self.changes(*tables) if change.draft]

    def causes(self, *tables: str) -> dict[str, Draft | None]:
        """The groups of the book for which a record of these tables has changed, each with the draft that did it."""
        changes = self.changes(*tables)
        return {change.record.owner: change.draft for change in changes if change.record.owner in self.after.groups}

    def with_other_terms(self) -> dict[str, Draft | None]:
        """The same, of the groups that the book had before under other terms."""
        earlier = self.before.groups if self.changes(*TABLES_OF_TERMS) else {}
        return {
            group: cause
            for group, cause in self.causes(*TABLES_OF_TERMS).items()
            if group in earlier and earlier[group] != self.after.groups[group]
        }

    def stored(self, tables: Collection[str], causes: Mapping[str, Draft | None]) -> Iterator[Draft]:
        """These groups' records, apart from any that are wholly the load's."""
        if not causes:
            return
        from_the_load = {
            (change.record.table, change.record.owner, change.record.key)
            for change in self.changes(*tables)
            if not self._is_withdrawal and (change.is_new or not TABLES[change.record.table].merged)
        }
        found = [
            record
            for record in self.after.view.records(tables, causes)
            if (record.table, record.owner, record.key) not in from_the_load
        ]
        whole = [record for record in found if record.table != TableName.CONTRACTS]
        for record, columns in self.after.view.contents_in_turn(whole, _RECORDS_TOGETHER):
            yield StoredDraft.of(record, columns, causes[record.owner])
        listing = {record.owner: record._replace(key=()) for record in found if record.table == TableName.CONTRACTS}
        for group, history in stored_histories(self.after.view, listing):  # a later instalment may void an earlier one
            yield StoredDraft.of(listing[group], history, causes[group])

    def loaded_and_stored(self, tables: Collection[str], causes: Mapping[str, Draft | None]) -> Iterator[Draft]:
        yield from self.loaded(*tables)
        yield from self.stored(tables, causes)

    def owners_of(self, *tables: str) -> set[str]:
        """The groups that would have a record of these tables."""
        return {record.owner for record in self.after.view.records(tables)} - {BOOK_WIDE}

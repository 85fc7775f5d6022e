"""From drafts to new versions of records.

Each draft is put in its canonical form and compared with the version that the book has. One that changes nothing is
only counted. One that would change a stored value is a fault, unless the user has asked to replace. Any other goes to
the aggregate that owns the record, and its rows go to the blobs.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.events.inputs import InputChanged, Source
from ledger.domain.formats import SECOND_FORMAT
from ledger.domain.input_scope import days_of
from ledger.domain.notices import progress
from ledger.domain.records import BOOK_WIDE, Columns, Record
from ledger.inputs import comparison, likeness
from ledger.inputs.canonical import Canonical, canonical
from ledger.inputs.comparison import Difference, RowCounts
from ledger.inputs.drafts import Address, Draft, Reading
from ledger.inputs.extracts.instalments import Instalment
from ledger.inputs.outcome import Change
from ledger.inputs.step_places import Place
from ledger.inputs.stored_table import StoredTable
from ledger.services.load.control_totals import Tally
from ledger.services.load.row_proof import RowProof
from ledger.services.step_order import with_steps_placed
from ledger.storage.bulk import chunks
from ledger.storage.transaction import Transaction
from ledger.valuation.contract_history import TERM

_RECORDS_IN_A_FLUSH = 500  # their blobs and events are in memory together
_NOT_YET_STORED = 0  # a record's position, until the log has given it one


class _Content(NamedTuple):
    """A record's rows. Without any, it has no blob and no digest."""

    columns: Columns
    blob: bytes
    digest: str

    @classmethod
    def of(cls, columns: Columns) -> "_Content":
        if not columns:
            return cls(columns, b"", "")
        blob = records.encode(columns)
        return cls(columns, blob, records.digest_of(blob))


class _Candidate(NamedTuple):
    """A draft that is ready to be stored, and the version that it would follow."""

    table: StoredTable
    draft: Draft
    content: _Content
    place: Place
    stored: Record | None


class VersionWriter:
    def __init__(
        self, transaction: Transaction, reading: Reading, *, replace: bool, withdraw: bool, settled: Day = NO_DATE
    ) -> None:
        """New business that is dated up to `settled` keeps its place, even with `replace`."""
        self.changes: list[Change] = []
        self.counts: dict[str, RowCounts] = {}  # by table
        self.tally = Tally()
        self.proof = RowProof(withdraw)
        self._transaction = transaction
        self._reading = reading
        self._problems = reading.problems
        self._replace = replace
        self._withdraw = withdraw
        self._movable_after = settled if replace else FOREVER
        self._blobs: dict[str, bytes] = {}

    def write(self, table: StoredTable, drafts: list[Draft]) -> None:
        if not drafts:
            return
        may_replace = self._replace or table.replaced_freely
        stored = self._stored_versions(table, drafts)
        places = {}
        if table.place_records and not self._withdraw:
            places = table.place_records(drafts, stored, self._movable_after)
        done = 0
        likenesses: list[likeness.Likeness] = []
        for chunk in chunks(drafts, _RECORDS_IN_A_FLUSH):
            self._transaction.groups({draft.owner for draft in chunk} - {BOOK_WIDE})  # together, which is quicker
            for draft in chunk:
                rows = canonical(table, draft, self._reading.details)
                self._problems.extend(rows.problems)
                likenesses += rows.likenesses
                if not rows.problems:
                    place = places.get(draft.address, Place())
                    candidate = _Candidate(table, draft, _Content.of(rows.columns), place, stored.get(draft.address))
                    self._write_one(candidate, rows, may_replace)
            self._flush()
            done += len(chunk)
            progress(f"Storing {table.name}", done, len(drafts))
        self._make_room(table, drafts, places, stored)
        likeness.warn_of(likenesses)

    def _make_room(
        self, table: StoredTable, drafts: list[Draft], places: Mapping[Address, Place], stored: Mapping[Address, Record]
    ) -> None:
        """Store again, with its new place, each record that the load has moved and does not itself have."""
        for address in sorted(places.keys() - {draft.address for draft in drafts}):
            record = stored[address]
            moved = record._replace(order=places[address].order)
            if moved != record:
                self._require_format_of_place(table, moved)
                rows = records.length(self._rows_of(record))
                self._transaction.receive(moved, record.first_day, rows, self._sources_of(record))
                self._flush()

    def _require_format_of_place(self, table: StoredTable, record: Record) -> None:
        if table.format_of_place and record.digest:
            self._transaction.require_format(table.format_of_place(record.key, record.order))

    def write_made(self, table: StoredTable, drafts: list[Draft]) -> list[Change]:
        """What the load made itself replaces an earlier version without being asked, even in a withdrawal."""
        maker = VersionWriter(self._transaction, self._reading, replace=True, withdraw=False)
        if not self._withdraw:  # whose counts are all of rows taken out
            maker.counts = self.counts
        maker.write(table, drafts)
        self.changes += maker.changes
        return maker.changes

    def write_instalment(
        self, table: StoredTable, draft: Draft, instalment: Instalment, sources: tuple[Source, ...]
    ) -> None:
        """A further record of a group's contracts. With its last contract, all its records go instead."""
        group, earlier, columns, since = instalment
        if columns:
            content = _Content.of(columns)
            self._blobs[content.digest] = content.blob
            key = (str(len(earlier) + 1),) if earlier else ()
            self._transaction.require_format(SECOND_FORMAT if TERM in columns else table.format_needed(columns))
            versions = [
                Record(_NOT_YET_STORED, str(table.name), group, key, *days_of(table.name, key), 0, content.digest)
            ]
        else:
            versions = [record._replace(digest="") for record in earlier]
        for record in versions:
            self._transaction.receive(record, since, records.length(columns), sources)
        self.changes.append(Change(versions[0], since, is_new=not earlier, draft=draft))
        self._flush()

    def withdraw_inputs_of(self, groups: Collection[str]) -> None:
        """A withdrawn group takes its inputs with it."""
        for record in self._transaction.records(owners=groups):
            withdrawn = record._replace(digest="")
            self._transaction.receive(withdrawn, record.first_day, rows=0, sources=())
            self.changes.append(Change(withdrawn, NO_DATE, is_new=False, draft=None))
        self._flush()

    def _stored_versions(self, table: StoredTable, drafts: list[Draft]) -> dict[Address, Record]:
        """The steps of one date are in the order in which they apply."""
        found = self._transaction.records([table.name], {draft.owner for draft in drafts})
        places = {record.position: record.order for record in with_steps_placed(self._transaction, found)}
        found.sort(key=lambda record: places[record.position])
        return {(record.owner, record.key): record for record in found}

    def _flush(self) -> None:
        self._transaction.keep_blobs(self._blobs)
        self._transaction.flush()
        self._blobs = {}

    def _write_one(self, candidate: _Candidate, rows: Canonical, may_replace: bool) -> None:
        table, draft, _, place, stored = candidate
        if self._withdraw and stored is None:
            self._problems.add(draft.problem(f"the {draft.label} is not in the book", "Leave it out."))
            return
        difference = self._compare(candidate)
        counts = difference.counts
        self.counts[table.name] = self.counts.get(table.name, RowCounts()).plus(counts)
        written = None
        if self._withdraw and counts.added:
            for row in difference.conflicts:
                self._problems.add(
                    draft.problem(f"a row of the {draft.label} is not in the book: {row}", "Leave it out.")
                )
        elif difference.conflicts and not may_replace:
            self._report_conflicts(table, draft, difference)
        elif counts.added or counts.changed or (stored and stored.order != place.order):
            written = self._record(candidate, difference)
        self.tally.add(draft, rows)
        self.proof.add(draft, rows, difference, written)

    def _compare(self, candidate: _Candidate) -> Difference:
        table, _, content, place, stored = candidate
        if stored is None:
            return comparison.as_new(table, content.columns)
        if self._withdraw and table.merged:
            return comparison.as_withdrawn_rows(table, self._rows_of(stored), content.columns)
        if self._withdraw:
            return comparison.as_withdrawn_whole(self._rows_of(stored), content.columns)
        if stored.digest == content.digest:
            return comparison.as_repeated(content.columns, place.conflict)
        if table.merged:
            return comparison.as_merged(table, self._rows_of(stored), content.columns)
        return comparison.as_replaced(table, self._rows_of(stored), content.columns)

    def _report_conflicts(self, table: StoredTable, draft: Draft, difference: Difference) -> None:
        advice = table.advise_on_conflict(difference.columns) if table.advise_on_conflict else ""
        remedy = f"{advice} Use --replace if the period is open, or `ifrs17 restate` if it is closed.".lstrip()
        for conflict in difference.conflicts:
            self._problems.add(draft.problem(f"the {draft.label} differs from the book. {conflict}", remedy))

    def _record(self, candidate: _Candidate, difference: Difference) -> Columns:
        """Returns the rows of the record's new version."""
        table, draft, loaded, place, stored = candidate
        content = loaded if difference.columns is loaded.columns else _Content.of(difference.columns)
        if content.digest:
            self._blobs[content.digest] = content.blob
            self._transaction.require_format(table.format_needed(content.columns))
        sources = draft.sources()
        if stored and table.merged:
            sources = tuple(dict.fromkeys([*self._sources_of(stored), *sources]))
        first_day, last_day = days_of(table.name, draft.key)
        name = str(table.name)
        record = Record(_NOT_YET_STORED, name, draft.owner, draft.key, first_day, last_day, place.order, content.digest)
        self._require_format_of_place(table, record)
        day = max(difference.since, first_day)
        if table.takes_effect:
            day = loaded.columns[table.takes_effect].item(0)
        self._transaction.receive(record, day, records.length(content.columns), sources)
        self.changes.append(Change(record, difference.since, stored is None, draft))
        return content.columns

    def _rows_of(self, record: Record) -> Columns:
        [(_, columns)] = self._transaction.contents([record])
        return columns

    def _sources_of(self, record: Record) -> tuple[Source, ...]:
        event = self._transaction.events_at([record.position])[record.position].event
        assert isinstance(event, InputChanged)
        return event.sources

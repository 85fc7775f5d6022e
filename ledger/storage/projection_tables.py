"""The projections' tables in one open book, each brought up to date before it is read.

A table is out of date if another release wrote the book: it may be missing, be of another version, or lack the latest
events. To tell, every command notes in `projection_versions` which versions it folded, and up to which position.

A writer folds such a table again, in its own transaction. A reader never writes, and some writers may not create
tables: they fold it into memory instead. Either way, whoever asks gets the same rows.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property

from sqlalchemy import BigInteger, Column, Connection, Integer, MetaData, NullPool, Table, Text, create_engine, select

from ledger.domain.events.base import Event, RecordedEvent
from ledger.domain.notices import NoticeCode, notify, progress
from ledger.storage import bulk, privileges, schema
from ledger.storage.application import Subledger
from ledger.storage.projection import TABLES_OF_THE_FIRST_RELEASE, Projection
from ledger.storage.recorder import ChainedRecorder

SLOW_TO_FOLD = 10_000  # events, which take about half a second: from here on the user is told how to avoid the wait

versions = Table(
    "projection_versions",
    MetaData(),
    Column("position", BigInteger, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("version", Integer, nullable=False),
)


class ProjectionTables:
    def __init__(
        self, connection: Connection, projections: Sequence[Projection], writing: bool, resources: ExitStack
    ) -> None:
        self.projections = projections
        self.connection = connection
        self._writing = writing
        self._resources = resources  # closes the database in memory with the book's own connection
        self._in_memory: dict[Projection, Connection] = {}

    @cached_property
    def in_book(self) -> list[Projection]:
        """Those whose table in the book is up to date, and which this connection may use."""
        usable = privileges.usable_tables(self.connection, self._writing)
        folded: set[tuple[str, int]] = set()
        if versions.name in usable:
            end = ChainedRecorder(self.connection).position
            query = select(versions.c.name, versions.c.version).where(versions.c.position == end)
            folded = set(self.connection.execute(query).tuples())
        return [
            projection
            for projection in self.projections
            if projection.is_kept_by_every_release
            or ((projection.name, projection.version) in folded and projection.name in usable)
        ]

    def connection_to(self, projection: Projection) -> Connection:
        """Where to read a projection's table."""
        if projection in self.in_book:
            return self.connection
        if projection not in self._in_memory:
            self._in_memory[projection] = self._fold_into_memory(projection)
        return self._in_memory[projection]

    def follow(self, events: Sequence[RecordedEvent[Event]]) -> None:
        """Fold events that have just been appended."""
        for projection in self.in_book:
            _fold(self.connection, projection, events)
        for projection, memory in self._in_memory.items():
            _fold(memory, projection, events)

    def forget_those_in_memory(self) -> None:
        """After events have been rolled back. They are folded again when they are next read."""
        self._in_memory.clear()

    def note_folded(self, position: int) -> None:
        """Record that the tables in the book have followed the log to its end."""
        self._note(self.in_book, position)

    def bring_up_to_date(self) -> None:
        """What a writer does first. If it lacks the right to, the tables stay as they are."""
        out_of_date = [projection for projection in self.projections if projection not in self.in_book]
        if out_of_date:
            with privileges.if_permitted(self.connection):
                self._refold(out_of_date)
                self.in_book = list(self.projections)

    def rebuild(self) -> int:
        """Fold every table again from the events alone. Returns the number of events."""
        end = self._refold(self.projections)
        self.in_book = list(self.projections)
        return end

    def _refold(self, projections: Sequence[Projection]) -> int:
        connection = self.connection
        privileges.create_if_missing(connection, versions)
        for projection in projections:
            self._empty(projection)
            schema.raise_format(connection, projection.format)
        log = Subledger(ChainedRecorder(connection))
        for events in _replay(log, "Rebuilding"):
            for projection in projections:
                _fold(connection, projection, events)
        self._note(projections, log.recorder.position)
        return log.recorder.position

    def _empty(self, projection: Projection) -> None:
        """A table of the same version is emptied and not dropped, so that readers need not wait and grants survive."""
        connection = self.connection
        of_this_table = versions.c.name == projection.name
        stored_version = connection.scalar(select(versions.c.version).where(of_this_table).limit(1))
        if stored_version is None and projection.name in TABLES_OF_THE_FIRST_RELEASE:
            stored_version = 1
        if stored_version != projection.version:
            projection.table.drop(connection, checkfirst=True)
        privileges.create_if_missing(connection, projection.table)
        connection.execute(projection.table.delete())
        connection.execute(versions.delete().where(of_this_table))

    def _note(self, projections: Sequence[Projection], position: int) -> None:
        rows = [
            (position, projection.name, projection.version)
            for projection in projections
            if not projection.is_kept_by_every_release
        ]
        bulk.insert(self.connection, versions, rows)

    def _fold_into_memory(self, projection: Projection) -> Connection:
        log = Subledger(ChainedRecorder(self.connection))
        if log.recorder.position >= SLOW_TO_FOLD:
            notify(
                NoticeCode.PROJECTIONS_OUT_OF_DATE,
                "Another release wrote this book, so its figures are first folded from its events. "
                "`ifrs17 rebuild` stores them, and makes reports quick again.",
            )
        memory = self._resources.enter_context(create_engine("sqlite://", poolclass=NullPool).connect())
        projection.table.create(memory)
        for events in _replay(log, "Reading the log"):
            _fold(memory, projection, events)
        return memory


def _replay(log: Subledger, task: str) -> Iterator[list[RecordedEvent[Event]]]:
    for events in log.replay():
        yield events
        progress(task, events[-1].position, log.recorder.position)


def _fold(connection: Connection, projection: Projection, events: Sequence[RecordedEvent[Event]]) -> None:
    bulk.insert(connection, projection.table, list(projection.fold(events)))

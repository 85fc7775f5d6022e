"""One command's transaction: a view of the book that can also record what the aggregates decide.

It numbers and stamps each decision's events and folds them into their aggregate at once. They reach the log and the
projections at the next `flush`, and from then on the transaction reads them like any others.
"""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager

from sqlalchemy import Connection, NestedTransaction

from ledger import __version__
from ledger.domain.book import BookOfAccounts
from ledger.domain.dates import Day
from ledger.domain.errors import Refused
from ledger.domain.events.base import Decision, Event, RecordedEvent, Stamp
from ledger.domain.events.book import ChangeCommitted, FormatRaised
from ledger.domain.events.inputs import Source
from ledger.domain.formats import FIRST_FORMAT
from ledger.domain.group import GroupOfContracts
from ledger.domain.market_data import MarketData
from ledger.domain.records import BOOK_WIDE, Record
from ledger.storage import blobs, schema
from ledger.storage.application import AggregateType, Subledger
from ledger.storage.group_snapshots import groups_from_snapshots
from ledger.storage.projection_tables import ProjectionTables
from ledger.storage.recorder import ChainedRecorder
from ledger.storage.view import BookView

# Folding a group costs time for each event that it has, and a snapshot does not. So only a few are folded.
MOST_GROUPS_FOLDED = 3


class Transaction(BookView):
    def __init__(self, connection: Connection, tables: ProjectionTables, actor: str) -> None:
        super().__init__(connection, tables)
        self._actor = actor
        self._begin_command()

    def _begin_command(self) -> None:
        self._stamp = Stamp(self.position + 1, self._time_now(), self._actor, __version__)
        self._format_found = schema.format_of(self.connection)
        self._pending: list[RecordedEvent[Event]] = []
        self._groups: dict[str, GroupOfContracts] = {}
        self._closes_since = self.book.last_close  # the next close follows from it, so earlier ones need not be read
        self._market_data: MarketData | None = None

    def _time_now(self) -> dt.datetime:
        """A clock that was set back must not reorder the log's times."""
        now = dt.datetime.now(dt.UTC)
        if not self.book.changes:
            return now
        return max(now, self.book.changes[-1].recorded_at + dt.timedelta(microseconds=1))

    @property
    def has_recorded(self) -> bool:
        return bool(self._pending) or self.position >= self._stamp.change

    def end_command(self, command: str, reason: str) -> None:
        """What is recorded from here on is another command in the log, though the two are committed together."""
        if self.has_recorded:
            self._keep_earlier_releases_out()
            self.record_for_book(Decision([ChangeCommitted(command=command, reason=reason)]))
            self.tables.note_folded(self.position)
            self._begin_command()

    def _keep_earlier_releases_out(self) -> None:
        """Every release reads the book's own events first, and asks to be upgraded if it does not know one."""
        self.flush()
        format = schema.format_of(self.connection) or FIRST_FORMAT
        if format != self._format_found and schema.lists_an_earlier_format(self.connection):
            self.record_for_book(Decision([FormatRaised(format=format)]))

    @contextmanager
    def undone_if_refused(self) -> Iterator[None]:
        """At the start of a command. After a refusal within, the transaction can go on as if nothing was recorded."""
        savepoint = self.connection.begin_nested()
        try:
            yield
        except Refused:
            self._undo(savepoint)
            raise
        savepoint.commit()

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """At the start of a command. Whatever is recorded within is undone."""
        savepoint = self.connection.begin_nested()
        try:
            yield
        except Refused:
            self._undo(savepoint)
            raise
        self._undo(savepoint)

    def _undo(self, savepoint: NestedTransaction) -> None:
        savepoint.rollback()
        self.tables.forget_those_in_memory()
        self.log = Subledger(ChainedRecorder(self.connection))
        self.book = self.log.fold(BookOfAccounts())
        self._begin_command()

    def before(self) -> BookView:
        """The book as this command found it."""
        return self.at(self._stamp.change - 1)

    def look_back_to(self, close: Day) -> None:
        """Before reopening the closes after this one. Each group must then know those, and this one too."""
        self.flush()
        self._closes_since = close
        self._groups.clear()

    def groups(self, names: Collection[str]) -> dict[str, GroupOfContracts]:
        """The aggregates, with all that this command has recorded so far."""
        missing = [name for name in names if name not in self._groups]
        if len(missing) > MOST_GROUPS_FOLDED:
            self._groups |= groups_from_snapshots(self, missing, self._closes_since)
        else:
            self._groups |= {name: self.log.fold(GroupOfContracts.named(name)) for name in missing}
        return {name: self._groups[name] for name in names}

    def record_for_group(self, group: GroupOfContracts, decision: Decision) -> None:
        if group is not self._groups[group.group]:
            raise ValueError(f"{group.group} has recorded other events since it took this decision.")
        self._groups[group.group] = self._record(group, decision)

    def record_for_book(self, decision: Decision) -> None:
        self.book = self._record(self.book, decision)
        self.flush()

    def receive(self, record: Record, day: Day, rows: int, sources: tuple[Source, ...]) -> None:
        """Give a version of an input to the aggregate that owns it. For many groups, ask for `groups` beforehand."""
        if record.owner == BOOK_WIDE:
            market_data = self._market_data or self.log.fold(MarketData())
            self._market_data = self._record(market_data, market_data.receive(record, day, rows, sources))
        else:
            group = self.groups([record.owner])[record.owner]
            self.record_for_group(group, group.receive(record, day, rows, sources))

    def keep_blobs(self, data: Mapping[str, bytes]) -> None:
        blobs.keep(self.connection, data)

    def require_format(self, format: int) -> None:
        schema.raise_format(self.connection, format)

    def flush(self) -> None:
        if not self._pending:
            return
        self.require_format(max(recorded.event.format_needed() for recorded in self._pending))
        self.log.append(self._pending)
        self.tables.follow(self._pending)
        self._pending = []

    def _record(self, aggregate: AggregateType, decision: Decision) -> AggregateType:
        position = self.position + len(self._pending)
        identity = aggregate.id
        version = aggregate.version
        events = [
            RecordedEvent(
                position + count, identity, version + count, self._stamp, decision.day, aggregate.group, event
            )
            for count, event in enumerate(decision.events, start=1)
        ]
        self._pending += events
        return aggregate.after(events)

"""The store: one transaction a command, in which events, blobs, snapshots and projections commit together."""

import datetime as dt
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, bindparam, func, select

from ledger import __version__
from ledger.aggregates import BOOK_ID, Aggregate, GroupOfContracts, stream_id
from ledger.domain import events
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.notices import progress
from ledger.storage import schema
from ledger.storage.database import Database
from ledger.storage.snapshots import SNAPSHOTS, Follower, follow
from ledger.storage.view import View, chunks

_VERSION = select(func.max(schema.events.c.originator_version)).where(schema.events.c.originator_id == bindparam("id"))


class Transaction(View):
    """A view that can append. What it appends is visible to it after `flush`."""

    def __init__(self, connection: Connection, followers: Sequence[Follower], actor: str) -> None:
        super().__init__(connection)
        self.followers, self.first = followers, self.position + 1
        # A clock set back must not reorder the log's times.
        times = [change.recorded_at + dt.timedelta(microseconds=1) for change in self.book.changes[-1:]]
        now = max([dt.datetime.now(dt.UTC), *times])
        self._stamp = {"change": self.first, "recorded_at": now, "recorded_by": actor, "software": __version__}
        self._pending: list[events.Event] = []
        self._book = Aggregate(BOOK_ID, self.book.version, self._stamp, self._pending)
        self._groups: dict[str, GroupOfContracts] = {}
        self._version_query = str(_VERSION.compile(connection))

    @cached_property
    def _appender(self) -> Any:
        from ledger.storage.recorder import Appender  # only writers pay for importing eventsourcing

        return Appender(self.connection, self.position, self.seal)

    def group(self, name: str) -> GroupOfContracts:
        if name not in self._groups:
            identity = stream_id(name)
            cursor = self.connection.connection.cursor()
            sqlite = self.connection.dialect.name == "sqlite"
            cursor.execute(self._version_query, (identity.bytes,) if sqlite else {"id": identity.bytes})
            version = (cursor.fetchone() or (0,))[0] or 0
            self._groups[name] = GroupOfContracts(identity, version, self._stamp | {"group": name}, self._pending)
        return self._groups[name]

    def record(self, kind: type[events.Event], day: Day = NO_DATE, **fields: Any) -> None:
        """Append one of the book's own events."""
        event = self._book.trigger(kind, day, **fields)
        self.flush()
        self.book.apply(self.position, event)

    def keep_blobs(self, blobs: dict[str, bytes]) -> None:
        for chunk in chunks(blobs):
            held = set(self.connection.scalars(select(schema.blobs.c.digest).where(schema.blobs.c.digest.in_(chunk))))
            schema.insert(self.connection, schema.blobs, [(d, blobs[d]) for d in chunk if d not in held])

    def flush(self) -> None:
        if self._pending:
            positions = self._appender.append(self._pending)
            follow(self.connection, self.followers, list(zip(positions, self._pending, strict=True)))
            self.position, self.seal = self._appender.recorder.position, self._appender.recorder.seal
            self._pending.clear()


class Store:
    def __init__(self, location: str | os.PathLike[str], projections: Iterable[Follower]) -> None:
        self.database = Database(location)
        self.followers = (*SNAPSHOTS, *projections)

    @contextmanager
    def read(self, known_at: Any = None) -> Iterator[View]:
        with self.database.reading() as connection:
            yield View(connection).as_known_at(known_at)

    @contextmanager
    def write(
        self, command: str, actor: str, reason: str = "", *, create: bool = False, dry_run: bool = False
    ) -> Iterator[Transaction]:
        """A dry run is the real path, rolled back. A command that appends nothing leaves no trace."""
        with self.database.writing(create, keep=not dry_run) as (connection, new):
            if new:
                for follower in self.followers:
                    follower.table.create(connection, checkfirst=True)
            transaction = Transaction(connection, self.followers, actor)
            if new:
                transaction.record(events.BookCreated, format=schema.FORMAT)
            yield transaction
            transaction.flush()
            if transaction.position >= transaction.first:
                transaction.record(events.ChangeCommitted, command=command, reason=reason)

    def rebuild(self) -> int:
        """Fold every snapshot and projection again from the events alone. Returns the number of events."""
        with self.database.writing(create=False, keep=True) as (connection, _):
            return self.refold(connection)

    def refold(self, connection: Connection) -> int:
        for follower in self.followers:
            # Emptied rather than dropped, so that grants to read-only roles survive.
            follower.table.create(connection, checkfirst=True)
            connection.execute(follower.table.delete())
        view = View(connection)
        for recorded in view.replay():
            follow(connection, self.followers, recorded)
            progress("Rebuilding", recorded[-1][0] if recorded else 0, view.position)
        return view.position

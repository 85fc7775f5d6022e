"""The log: eventsourcing's recorder, over the table `events`.

It is our own, and not the library's adapter for SQLAlchemy, for three reasons. It chains each event to the one before.
It inserts in bulk, several times faster. And it is bound to one connection and one position, where the adapter's
transaction is a global that would mix up two open books.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, NoReturn
from uuid import UUID

from eventsourcing.persistence import ApplicationRecorder, Notification, StoredEvent
from sqlalchemy import ColumnElement, Connection, select

from ledger.storage import bulk, codec
from ledger.storage.schema import events

ROWS_IN_MEMORY = 5000  # of a pass over the whole log
_UUID_BYTES = 16


class LogRow(NamedTuple):
    """A row of `events`, unchecked: `verify` and `backup` read these."""

    position: int
    originator: bytes
    version: int
    topic: str
    state: bytes
    hash: bytes

    def follows(self, previous_hash: bytes) -> bool:
        """Whether its hash is that of its contents and of the event before it."""
        if not isinstance(self.state, bytes) or not isinstance(self.originator, bytes):
            return False  # an edit in SQLite can leave text in any column
        expected = codec.chain(previous_hash, self.position, self.originator, self.version, self.topic, self.state)
        return self.hash == expected


class ChainedRecorder(ApplicationRecorder):
    """The log up to one position, by default its end. Appending moves that position on."""

    def __init__(self, connection: Connection, position: int | None = None) -> None:
        self.connection = connection
        query = select(events.c.id, events.c.hash).order_by(events.c.id.desc()).limit(1)
        if position is not None:
            query = query.where(events.c.id <= position)
        last = connection.execute(query).first()
        self.position: int = last.id if last else 0
        self.last_hash = bytes(last.hash) if last else codec.GENESIS

    def insert_events(self, stored_events: Sequence[StoredEvent], **_: object) -> None:
        """The writer holds the book's lock, so it numbers events itself and leaves no gaps."""
        rows = []
        for event in stored_events:
            self.position += 1
            row = self.position, _as_bytes(event.originator_id), event.originator_version, event.topic, event.state
            self.last_hash = codec.chain(self.last_hash, *row)
            rows.append((*row, self.last_hash))
        bulk.insert(self.connection, events, rows)

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> list[Notification]:
        conditions = [events.c.originator_id == _as_bytes(originator_id)]
        if gt is not None:
            conditions.append(events.c.originator_version > gt)
        if lte is not None:
            conditions.append(events.c.originator_version <= lte)
        found = self._select(*conditions)
        if desc:
            found.reverse()
        return found[:limit]

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> list[Notification]:
        first = start or 0
        conditions = [events.c.id >= first if inclusive_of_start else events.c.id > first]
        if stop is not None:
            conditions.append(events.c.id <= stop)
        if topics:
            conditions.append(events.c.topic.in_(topics))
        return self._select(*conditions, limit=limit)

    def select_at(self, positions: Sequence[int]) -> list[Notification]:
        return [found for chunk in bulk.chunks(positions) for found in self._select(events.c.id.in_(chunk))]

    def max_notification_id(self) -> int:
        return self.position

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> NoReturn:
        raise NotImplementedError("Projections follow the log inside the writer's transaction, not by subscription.")

    def rows(self) -> Iterator[LogRow]:
        query = select(events).where(events.c.id <= self.position).order_by(events.c.id)
        return map(LogRow._make, self.connection.execute(query, execution_options={"yield_per": ROWS_IN_MEMORY}))

    def position_of(self, hash: bytes) -> int | None:
        return self.connection.scalar(select(events.c.id).where(events.c.hash == hash))

    def _select(self, *conditions: ColumnElement[bool], limit: int | None = None) -> list[Notification]:
        query = select(events.c.id, events.c.originator_id, events.c.originator_version, events.c.topic, events.c.state)
        query = query.where(events.c.id <= self.position, *conditions).order_by(events.c.id).limit(limit)
        return [
            Notification(_as_uuid(originator, topic), version, topic, state, position)
            for position, originator, version, topic, state in self.connection.execute(query).all()
        ]


def _as_bytes(originator_id: UUID | str) -> bytes:
    return originator_id.bytes if isinstance(originator_id, UUID) else UUID(originator_id).bytes


def _as_uuid(originator: bytes, topic: str) -> UUID:
    if not isinstance(originator, bytes) or len(originator) != _UUID_BYTES:
        raise codec.UnreadableEvent(topic)
    return UUID(bytes=originator)

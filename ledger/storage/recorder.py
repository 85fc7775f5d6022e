"""The eventsourcing event store, over a recorder that numbers and chains what it appends.

The adapter's own transaction is a global context variable, which would send a save to whichever book opened one
first. This recorder is bound to one connection instead, and never asks for that transaction.
"""

from collections.abc import Sequence
from typing import Any, cast
from uuid import UUID

from eventsourcing.persistence import EventStore, JSONTranscoder, Mapper, StoredEvent
from eventsourcing_sqlalchemy.datastore import SQLAlchemyDatastore
from eventsourcing_sqlalchemy.recorders import SQLAlchemyApplicationRecorder
from sqlalchemy import Connection
from sqlalchemy.orm import Session, sessionmaker

from ledger.storage import mapper, schema


class PydanticMapper(Mapper[UUID]):
    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        event = domain_event
        return StoredEvent(event.originator_id, event.originator_version, event.TOPIC, mapper.to_state(event))

    def to_domain_event(self, stored_event: StoredEvent) -> Any:
        originator = cast(UUID, stored_event.originator_id).bytes
        return mapper.to_event(originator, stored_event.originator_version, stored_event.topic, stored_event.state)


class ChainedRecorder(SQLAlchemyApplicationRecorder):
    def __init__(self, connection: Connection, position: int, seal: bytes) -> None:
        datastore = SQLAlchemyDatastore(session_maker=sessionmaker(bind=connection))
        super().__init__(datastore, events_table_name=schema.events.name)
        self.connection, self.position, self.seal = connection, position, seal

    def _insert_stored_events(self, session: Session, stored_events: Sequence[StoredEvent], **_: Any) -> Sequence[int]:
        """The writer holds the book's lock, so it numbers events itself and leaves no gaps."""
        rows, first = [], self.position + 1
        for position, event in enumerate(stored_events, first):
            row = position, cast(UUID, event.originator_id).bytes, event.originator_version, event.topic, event.state
            self.position, self.seal = position, mapper.chain(self.seal, *row)
            rows.append((*row, self.seal))
        schema.insert(session.get_bind(), schema.events, rows)  # type: ignore[arg-type]
        return range(first, self.position + 1)


class Appender:
    def __init__(self, connection: Connection, position: int, seal: bytes) -> None:
        self.recorder = ChainedRecorder(connection, position, seal)
        self._store = EventStore(PydanticMapper(JSONTranscoder()), self.recorder)
        self._session = Session(bind=connection)

    def append(self, events: Sequence[Any]) -> list[int]:
        return [recording.notification.id for recording in self._store.put(events, session=self._session)]

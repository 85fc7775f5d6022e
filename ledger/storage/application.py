"""The eventsourcing application of one open book: the way to its aggregates and its log.

Its repository folds an aggregate from that aggregate's own events, and its event store appends new ones. It lives as
long as one connection, and sees the log up to one position.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar
from uuid import UUID

from eventsourcing.application import Application
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import Mapper, Notification, StoredEvent
from eventsourcing.utils import Environment, EnvType

from ledger.domain.aggregate import Aggregate
from ledger.domain.events.accounting import AccountingEvent
from ledger.domain.events.base import Event, RecordedEvent
from ledger.storage import codec
from ledger.storage.recorder import ROWS_IN_MEMORY, ChainedRecorder

AggregateType = TypeVar("AggregateType", bound=Aggregate)


class EventMapper(Mapper[UUID]):
    def to_stored_event(self, domain_event: DomainEventProtocol[UUID]) -> StoredEvent:
        assert isinstance(domain_event, RecordedEvent)
        state = codec.encode(domain_event)
        return StoredEvent(domain_event.originator_id, domain_event.originator_version, domain_event.event.TOPIC, state)

    def to_domain_event(self, stored_event: StoredEvent) -> RecordedEvent[Event]:
        assert isinstance(stored_event, Notification) and isinstance(stored_event.originator_id, UUID)
        return codec.decode(
            stored_event.id,
            stored_event.originator_id,
            stored_event.originator_version,
            stored_event.topic,
            stored_event.state,
        )


class Subledger(Application[UUID]):
    mapper: EventMapper
    recorder: ChainedRecorder

    def __init__(self, recorder: ChainedRecorder) -> None:
        self.recorder = recorder
        super().__init__()

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        """Empty. The library would read the process's, where a variable could send events elsewhere or encrypt them."""
        return Environment(name, {})

    def construct_mapper(self) -> EventMapper:
        return EventMapper(self.construct_transcoder())

    def construct_recorder(self) -> ChainedRecorder:
        return self.recorder

    def fold(self, new: AggregateType) -> AggregateType:
        """An aggregate as its events leave it, starting from its value before it has any."""

        def project(_: AggregateType | None, events: Iterable[RecordedEvent[Event]]) -> AggregateType:
            return new.after(events)

        return self.repository.get(new.id, projector_func=project)

    def append(self, events: Sequence[RecordedEvent[Event]]) -> None:
        """Straight to the event store: `save` would test each event against a protocol, which is far slower."""
        self.events.put(events)

    def events_at(self, positions: Sequence[int]) -> list[RecordedEvent[Event]]:
        return [self.mapper.to_domain_event(stored) for stored in self.recorder.select_at(positions)]

    def events_from(self, first: int, last: int) -> list[RecordedEvent[Event]]:
        found = self.recorder.select_notifications(first, limit=max(last - first + 1, 0), stop=last)
        return [self.mapper.to_domain_event(stored) for stored in found]

    def replay(self) -> Iterator[list[RecordedEvent[Event]]]:
        """The whole log, in batches. None ends within a group's close or reversal, so a fold needs no memory."""
        batch: list[RecordedEvent[Event]] = []
        for first in range(1, self.recorder.position + 1, ROWS_IN_MEMORY):
            batch += self.events_from(first, first + ROWS_IN_MEMORY - 1)
            end = len(batch)
            while end and isinstance(batch[end - 1].event, AccountingEvent):
                end -= 1
            if end:
                yield batch[:end]
                batch = batch[end:]
        if batch:  # only a log that was cut off ends so
            yield batch

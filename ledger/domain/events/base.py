"""What every event has in common.

An `Event` says what happened, and nothing of where it stands in the log: the accounting makes events without knowing
of any book. A `RecordedEvent` is one that an aggregate has accepted, with its place, its date and who recorded it.

A book stores an event's `TOPIC` and its fields, leaving out those at their default. Names and defaults are therefore
part of the format. An event whose shape changes gets a new topic, and an upcaster in `ledger.storage.codec`.
"""

import datetime as dt
from collections.abc import Sequence
from typing import ClassVar, Generic, NamedTuple, TypeGuard, TypeVar
from uuid import UUID

from pydantic import BaseModel, ConfigDict

from ledger.domain.dates import NO_DATE, Day, to_date

BY_TOPIC: dict[str, type["Event"]] = {}
BY_NAME: dict[str, type["Event"]] = {}


class StoredModel(BaseModel):
    """A part of the stored schema. Its validator is built on first use, so that a command pays only for its own."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    FORMAT: ClassVar[int] = 1  # the first format whose releases can read it


class Event(StoredModel):
    TOPIC: ClassVar[str]

    def __init_subclass__(cls, topic: str = "") -> None:
        super().__init_subclass__()
        if topic:
            cls.TOPIC = topic
            BY_TOPIC[topic] = cls
            BY_NAME[cls.__name__] = cls

    def format_needed(self) -> int:
        """The format that a book must have once it holds this very event."""
        return self.FORMAT


class Stamp(NamedTuple):
    """What all the events of one command share."""

    change: int  # the position of the command's first event
    recorded_at: dt.datetime
    recorded_by: str
    software: str  # the release


EventType_co = TypeVar("EventType_co", bound=Event, covariant=True)


class RecordedEvent(NamedTuple, Generic[EventType_co]):
    position: int  # in the book's log, from 1 and without gaps
    originator_id: UUID  # its aggregate
    originator_version: int  # its number within that aggregate
    stamp: Stamp
    day: Day  # when it takes effect; NO_DATE if it has no such day
    group: str  # blank unless its aggregate is a group of contracts
    event: EventType_co

    @property
    def date(self) -> dt.date | None:
        return None if self.day == NO_DATE else to_date(self.day)

    @property
    def name(self) -> str:
        return type(self.event).__name__


def holds(recorded: RecordedEvent[Event], kind: type[EventType_co]) -> TypeGuard[RecordedEvent[EventType_co]]:
    """Whether a recorded event is of a kind, said so that the type checker follows it."""
    return isinstance(recorded.event, kind)


class Decision(NamedTuple):
    """What an aggregate's rule answers: the events to record, and the day on which they take effect."""

    events: Sequence[Event]
    day: Day = NO_DATE

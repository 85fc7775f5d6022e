"""The events that bring an input into the book and take it out again. The rows themselves are in a blob."""

from typing import NamedTuple, Self

from pydantic import Field

from ledger.domain.events.base import Event, RecordedEvent
from ledger.domain.records import Record


class Source(NamedTuple):
    """Where an input's rows were read from."""

    file: str
    sheet: str
    digest: str  # of the whole file
    rows: str  # as the user's editor numbers them


class InputChanged(Event):
    table: str = Field(description="The input table")
    key: tuple[str, ...] = Field((), description="What tells the record from the group's others in that table")
    first_day: int = Field(description="The first day that it bears on")
    last_day: int = Field(description="The last day that it bears on")
    order: int = Field(0, description="Its place among the steps of one date")
    digest: str = Field("", description="The blob that holds its rows")
    rows: int = Field(0, description="How many rows it has")
    sources: tuple[Source, ...] = Field((), description="Each file's name, sheet, SHA-256 and rows")

    @classmethod
    def of(cls, record: Record, rows: int, sources: tuple[Source, ...]) -> Self:
        return cls(
            table=record.table,
            key=record.key,
            first_day=record.first_day,
            last_day=record.last_day,
            order=record.order,
            digest=record.digest,
            rows=rows,
            sources=sources,
        )


class InputReceived(InputChanged, topic="input-received.1"):
    """A record is new, or replaces the one with its table and key."""


class InputWithdrawn(InputChanged, topic="input-withdrawn.1"):
    """A record no longer applies."""


def record_of(recorded: RecordedEvent[InputChanged]) -> Record:
    event = recorded.event
    return Record(
        position=recorded.position,
        table=event.table,
        owner=recorded.group,
        key=event.key,
        first_day=event.first_day,
        last_day=event.last_day,
        order=event.order,
        digest=event.digest,
    )

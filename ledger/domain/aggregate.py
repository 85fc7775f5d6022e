"""What the aggregates have in common.

An aggregate is an immutable value, folded from its own events by `after`. Its other methods are its rules. Each checks
a request against the state, and either refuses it or returns a `Decision`; none changes anything. The transaction
records the decision's events, and folds them into the next value of the aggregate.
"""

from collections.abc import Iterable
from typing import Protocol, Self
from uuid import NAMESPACE_URL, UUID, uuid5

from ledger.domain.dates import Day
from ledger.domain.events.base import Decision, Event, RecordedEvent
from ledger.domain.events.inputs import InputReceived, InputWithdrawn, Source
from ledger.domain.records import Record


class Aggregate(Protocol):
    @property
    def id(self) -> UUID: ...

    @property
    def version(self) -> int:
        """How many events it has."""

    @property
    def group(self) -> str:
        """The name that its events carry: blank unless it is a group of contracts."""

    def after(self, events: Iterable[RecordedEvent[Event]]) -> Self: ...


def owner_id(owner: str) -> UUID:
    """The identity of the aggregate that owns a record. Books store it, so the name that it comes from is frozen."""
    return uuid5(NAMESPACE_URL, f"ifrs17:group:{owner}")


def change_of_input(record: Record, day: Day, rows: int, sources: tuple[Source, ...]) -> Decision:
    """A record without rows is withdrawn. `day` is the first that the change affects."""
    kind = InputReceived if record.digest else InputWithdrawn
    return Decision([kind.of(record, rows, sources)], day)

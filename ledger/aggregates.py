"""The aggregates: one for each group of contracts, and one for the book itself.

A group's state is its inputs and what its last close carried forward; the store keeps both as snapshots, so an
aggregate here needs only its version to decide and number its next events.
"""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar
from uuid import NAMESPACE_URL, UUID, uuid5

from ledger.domain import events
from ledger.domain.dates import NO_DATE, Day, from_date, iso, to_date
from ledger.domain.errors import Refused
from ledger.domain.events import Event, Measured
from ledger.domain.records import Record
from ledger.measurement.measure import Outcome

E = TypeVar("E", bound=Event)
BOOK_ID = uuid5(NAMESPACE_URL, "ifrs17:book")


def stream_id(group: str) -> UUID:
    """Inputs that the whole book shares have the stream of the group without a name."""
    return uuid5(NAMESPACE_URL, f"ifrs17:group:{group}")


@dataclass
class Aggregate:
    id: UUID
    version: int
    stamp: dict[str, Any]  # who, when and in which change
    pending: list[Event]  # shared by every aggregate of a transaction

    def trigger(self, kind: type[E], day: Day = NO_DATE, **fields: Any) -> E:
        self.version += 1
        date = None if day == NO_DATE else to_date(day)
        event = kind(originator_id=self.id, originator_version=self.version, date=date, **self.stamp, **fields)
        self.pending.append(event)
        return event


class GroupOfContracts(Aggregate):
    def receive(self, record: Record, day: Day, rows: int, sources: tuple[events.Source, ...]) -> None:
        kind = events.InputReceived if record.digest else events.InputWithdrawn
        self.trigger(
            kind,
            day,
            table=record.table,
            key=record.key,
            first_day=record.first_day,
            last_day=record.last_day,
            order=record.order,
            digest=record.digest,
            rows=rows,
            sources=sources,
        )

    def close_period(self, outcome: Outcome) -> None:
        day = outcome.state.closed
        for fact in outcome.facts:
            entries = [(name, amount, fact.translated.get(name)) for name, amount in fact.entries.items()]
            kind = events.BY_NAME[fact.event]
            self.trigger(kind, day, entries=entries, step=fact.step, workings=fact.workings, inputs=fact.inputs)
        warnings = tuple(dict.fromkeys(outcome.warnings))
        count = len(outcome.facts)
        self.trigger(
            events.PeriodClosed, day, state=outcome.state, events=count, inputs=outcome.inputs, warnings=warnings
        )

    def reopen_period(self, day: Day, measured: Iterable[tuple[int, Measured]]) -> None:
        for position, event in measured:
            if event.entries:
                entries = [(name, -amount, other and -other) for name, amount, other in event.entries]
                self.trigger(events.Reversed, day, entries=entries, step=event.step, reverses=position)
        self.trigger(events.PeriodReopened, day)


class Change(NamedTuple):
    """One command that was stored."""

    first: int
    last: int
    recorded_at: dt.datetime
    recorded_by: str
    command: str
    reason: str


@dataclass
class BookState:
    """The book's own stream, folded."""

    version: int = 0
    closes: list[Day] = field(default_factory=list)
    locked: Day = NO_DATE
    labels: dict[str, int] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    exports: list[events.JournalExported] = field(default_factory=list)

    @property
    def last_close(self) -> Day:
        return self.closes[-1] if self.closes else NO_DATE

    def close_before(self, day: Day) -> Day:
        return max((close for close in self.closes if close < day), default=NO_DATE)

    def apply(self, position: int, event: Event) -> None:
        self.version = event.originator_version
        day = from_date(event.date) if event.date else NO_DATE
        match event:
            case events.BookClosed():
                self.closes.append(day)
            case events.BookReopened():
                self.closes.remove(day)
            case events.BookLocked():
                self.locked = day
            case events.BookUnlocked():
                self.locked = min(self.locked, self.close_before(day))
            case events.PositionLabelled():
                self.labels[event.label] = event.position
            case events.JournalExported():
                self.exports.append(event)
            case events.ChangeCommitted():
                who = event.recorded_at, event.recorded_by
                self.changes.append(Change(event.change, position, *who, event.command, event.reason))

    def refuse_if_locked(self, close: Day) -> None:
        if close <= self.locked:
            raise Refused(
                f"The close of {iso(close)} is locked. Run `ifrs17 unlock {iso(close)} --reason TEXT` first; "
                "the trail will show it."
            )

"""A book as it was known at one position in its log."""

import datetime as dt
import json
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import Any

from sqlalchemy import ColumnElement, Connection, select

from ledger.aggregates import BOOK_ID, BookState
from ledger.domain import records
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.errors import BookError, Refused, nearest
from ledger.domain.events import Event, Measured, PeriodClosed
from ledger.domain.notices import NoticeCode, notify
from ledger.domain.records import Columns, Record
from ledger.storage import mapper
from ledger.storage.schema import blobs, closings, events, inputs
from ledger.storage.snapshots import Summary

CHUNK = 900  # names in one query
_EVENT = events.c.id, events.c.originator_id, events.c.originator_version, events.c.topic, events.c.state


def chunks(items: Iterable[Any], size: int = CHUNK) -> Iterator[list[Any]]:
    items = list(items)
    return (items[start : start + size] for start in range(0, len(items), size))


class View:
    def __init__(self, connection: Connection, position: int | None = None) -> None:
        self.connection = connection
        query = select(events.c.id, events.c.hash).order_by(events.c.id.desc()).limit(1)
        head = connection.execute(query if position is None else query.where(events.c.id <= position)).first()
        self.position: int = head[0] if head else 0
        self.seal: bytes = bytes(head[1]) if head else mapper.GENESIS

    @cached_property
    def book(self) -> BookState:
        state = BookState()
        for position, event in self.events(events.c.originator_id == BOOK_ID.bytes):
            state.apply(position, event)
        return state

    def as_known_at(self, point: Any) -> "View":
        """A label, a position or a time. Commands are whole, so the view ends with the last that had finished."""
        if point is None:
            return self
        text, changes = (point.isoformat() if isinstance(point, dt.date) else str(point)).strip(), self.book.changes
        if text in self.book.labels:
            return View(self.connection, self.book.labels[text])
        if text.isascii() and text.isdigit():
            if len(text) > 18 or int(text) > self.position:
                raise Refused(f"The log ends at position {self.position}; there is no position {text}.")
            finished = [change.last for change in changes if change.last <= int(text)]
            if finished and finished[-1] != int(text):
                notify(
                    NoticeCode.POSITION_WITHIN_COMMAND,
                    f"Position {text} lies within a command; the book is shown as known at {finished[-1]}, before it.",
                )
        else:
            moment = _moment(text, self.book.labels)
            finished = [change.last for change in changes if change.recorded_at <= moment]
        if not finished:
            first = changes[0]
            raise Refused(
                f"Nothing was known at {text}: the first command ends at position {first.last}, "
                f"at {first.recorded_at:%Y-%m-%d %H:%M:%S} UTC."
            )
        return View(self.connection, finished[-1])

    def events(self, *conditions: ColumnElement[bool]) -> Iterator[tuple[int, Event]]:
        query = select(*_EVENT).where(events.c.id <= self.position, *conditions).order_by(events.c.id)
        for position, *stored in self.connection.execute(query).all():
            yield position, mapper.to_event(*stored)

    def events_at(self, positions: Iterable[int]) -> dict[int, Any]:
        return {p: event for chunk in chunks(positions) for p, event in self.events(events.c.id.in_(chunk))}

    def replay(self, size: int = 5000) -> Iterator[list[tuple[int, Event]]]:
        for start in range(0, self.position, size):
            yield list(self.events(events.c.id > start, events.c.id <= start + size))

    def records(
        self, tables: Collection[str] | None = None, owners: Collection[str] | None = None, after: Day = NO_DATE
    ) -> list[Record]:
        """The standing version of each input; with `after`, only those that bear on later days."""
        query = select(inputs).where(inputs.c.position <= self.position, inputs.c.last_day > after)
        if tables is not None:
            query = query.where(inputs.c.table_name.in_(tables))
        queries = [query] if owners is None else [query.where(inputs.c.owner.in_(chunk)) for chunk in chunks(owners)]
        rows = sorted(tuple(row) for query in queries for row in self.connection.execute(query).all())
        latest = {row[1:4]: row for row in rows}
        keys = {key: tuple(json.loads(key)) for key in {row[3] for row in rows}}
        return [Record(*row[:3], keys[row[3]], *row[4:]) for row in latest.values() if row[-1]]  # type: ignore[call-arg]

    def has_inputs(self, table: str, by: Day) -> bool:
        query = select(inputs.c.position).where(inputs.c.table_name == table, inputs.c.first_day <= by)
        return self.connection.scalar(query.where(inputs.c.position <= self.position).limit(1)) is not None

    def blobs(self, digests: Iterable[str]) -> dict[str, bytes]:
        wanted = set(digests)
        found: dict[str, bytes] = {}
        for chunk in chunks(wanted):
            found.update(self.connection.execute(select(blobs).where(blobs.c.digest.in_(chunk))).tuples().all())
        if missing := wanted - set(found):
            raise BookError(f"The book lacks the input {min(missing)}. Run `ifrs17 verify`.")
        return found

    def contents(self, found: list[Record]) -> list[tuple[Record, Columns]]:
        data = self.blobs(record.digest for record in found)
        return [(record, records.decode(data[record.digest])) for record in found]

    def _standing(self, day: Day, groups: Collection[str] | None) -> dict[str, tuple[int, str]]:
        query = select(closings.c.owner, closings.c.position, closings.c.summary)
        query = query.where(closings.c.day == day, closings.c.position <= self.position)
        if groups is not None and len(groups) <= CHUNK:
            query = query.where(closings.c.owner.in_(groups))
        rows = self.connection.execute(query.order_by(closings.c.owner, closings.c.position)).all()
        latest = {owner: (position, summary) for owner, position, summary in rows}
        return {owner: row for owner, row in latest.items() if row[1] and (groups is None or owner in groups)}

    def closings(self, day: Day, groups: Collection[str] | None = None) -> dict[str, tuple[int, PeriodClosed]]:
        """Each group's standing close of a date, with its position."""
        positions = {owner: position for owner, (position, _) in self._standing(day, groups).items()}
        found = self.events_at(positions.values())
        return {owner: (position, found[position]) for owner, position in positions.items()}

    def summaries(self, day: Day, groups: Collection[str]) -> dict[str, Summary]:
        standing = self._standing(day, groups)
        found = json.loads(f"[{','.join(text for _, text in standing.values())}]")
        return dict(zip(standing, map(Summary._make, found), strict=True))

    def measured(self, position: int, closed: PeriodClosed) -> list[tuple[int, Measured]]:
        """The events of one close of one group."""
        found = self.events(events.c.id >= position - closed.events, events.c.id < position)
        return [(at, event) for at, event in found if isinstance(event, Measured)]


def _moment(text: str, labels: Iterable[str]) -> dt.datetime:
    try:
        moment = dt.datetime.fromisoformat(text)
    except ValueError:
        hint = nearest(text, labels)
        raise Refused(f"{text!r} is no label, position or time (such as 2025-01-31T18:00Z). {hint}".strip()) from None
    if len(text) <= 10:
        moment = dt.datetime.combine(moment, dt.time.max)
    return moment if moment.tzinfo else moment.replace(tzinfo=dt.UTC)

"""Followers of the log: tables that are folded from the events, in the transaction that appends them."""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table

from ledger.domain.dates import from_date
from ledger.domain.events import Event, InputReceived, InputWithdrawn, PeriodClosed, PeriodReopened
from ledger.storage import schema

Row = tuple[Any, ...]


class Follower(NamedTuple):
    """A table, and the rows that an event adds to it. Rows are never changed, so any past position can be read."""

    table: Table
    rows: Callable[[int, Event], Iterable[Row]]


class Summary(NamedTuple):
    """The part of a close's state that the table `closings` repeats, so that a report need not read the event."""

    recognised: bool
    balances: dict[str, int]
    translated: dict[str, int]
    claims_paid: dict[str, int]
    claims_outstanding: dict[str, int]


def follow(connection: Connection, followers: Iterable[Follower], recorded: list[tuple[int, Event]]) -> None:
    for table, rows in followers:
        schema.insert(connection, table, [row for position, event in recorded for row in rows(position, event)])


def _inputs(position: int, e: Any) -> Iterator[Row]:
    if type(e) in (InputReceived, InputWithdrawn):  # isinstance is slow on pydantic's classes
        yield position, e.table, e.group, json.dumps(e.key), e.first_day, e.last_day, e.order, e.digest


def _closings(position: int, e: Any) -> Iterator[Row]:
    if type(e) is PeriodClosed and e.date:
        yield from_date(e.date), e.group, position, json.dumps([getattr(e.state, name) for name in Summary._fields])
    elif type(e) is PeriodReopened and e.date:
        yield from_date(e.date), e.group, position, ""


SNAPSHOTS = (Follower(schema.inputs, _inputs), Follower(schema.closings, _closings))

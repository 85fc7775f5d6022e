"""Snapshots of the aggregates, so that a command over ten thousand groups need not fold each from its events.

`inputs` has every version of every record, and `closings` every close and reversal of every group. Both are
projections, so they are versioned, verified and rebuilt like any other. `verify` also checks the groups that are
loaded from them against the aggregate's own fold.
"""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import BigInteger, Column, Index, Integer, MetaData, Table, Text

from ledger.domain.events.base import Event, RecordedEvent
from ledger.domain.events.inputs import InputChanged
from ledger.domain.events.periods import PeriodClosed, PeriodReopened
from ledger.storage.bulk import Row
from ledger.storage.projection import Projection
from ledger.storage.schema import Position

inputs = Table(
    "inputs",
    MetaData(),
    Column("position", Position, primary_key=True, autoincrement=False),
    Column("table_name", Text, nullable=False),
    Column("owner", Text, nullable=False),
    Column("key", Text, nullable=False),  # JSON
    Column("first_day", Integer, nullable=False),
    Column("last_day", Integer, nullable=False),
    Column("step_order", Integer, nullable=False),
    Column("digest", Text, nullable=False),  # blank where the record was withdrawn
    Index("inputs_by_owner", "owner", "last_day"),
    Index("inputs_by_table", "table_name"),
)
closings = Table(
    "closings",
    MetaData(),
    Column("day", Integer, primary_key=True),
    Column("owner", Text, primary_key=True),
    Column("position", BigInteger, primary_key=True),
    Column("summary", Text, nullable=False),  # a CloseSummary as a JSON array; blank where the close was reversed
    sqlite_with_rowid=False,
)


class CloseSummary(NamedTuple):
    """The part of a `PeriodClosed` that is wanted for many groups at once. Changing it is a new version of CLOSINGS."""

    recognised: bool
    balances: dict[str, int]
    translated: dict[str, int]
    claims_paid: dict[str, int]
    claims_outstanding: dict[str, int]


def _fold_inputs(events: Sequence[RecordedEvent[Event]]) -> Iterator[Row]:
    for recorded in events:
        event = recorded.event
        if isinstance(event, InputChanged):
            key = json.dumps(event.key)
            yield (
                recorded.position,
                event.table,
                recorded.group,
                key,
                event.first_day,
                event.last_day,
                event.order,
                event.digest,
            )


def _fold_closings(events: Sequence[RecordedEvent[Event]]) -> Iterator[Row]:
    for recorded in events:
        event = recorded.event
        if isinstance(event, PeriodClosed):
            state = event.state
            summary = CloseSummary(
                state.recognised, state.balances, state.translated, state.claims_paid, state.claims_outstanding
            )
            yield recorded.day, recorded.group, recorded.position, json.dumps(summary)
        elif isinstance(event, PeriodReopened):
            yield recorded.day, recorded.group, recorded.position, ""


INPUTS = Projection(inputs, version=1, fold=_fold_inputs)
CLOSINGS = Projection(closings, version=1, fold=_fold_closings)
SNAPSHOTS = (INPUTS, CLOSINGS)

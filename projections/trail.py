"""The trail: an index of the events, by which an auditor finds them by date, group, name, actor and command.

It has one row for each event and none of the event's content, which is read from the log at the row's position.
"""

from collections.abc import Iterator, Sequence

from sqlalchemy import BigInteger, Column, Integer, MetaData, Table, Text

from ledger.domain.dates import NO_DATE
from ledger.domain.events.base import Event, RecordedEvent
from ledger.storage.bulk import Row
from ledger.storage.projection import Projection
from ledger.storage.schema import Position

table = Table(
    "trail",
    MetaData(),
    Column("position", Position, primary_key=True, autoincrement=False),
    Column("day", Integer),
    Column("owner", Text, nullable=False),
    Column("event", Text, nullable=False),
    Column("actor", Text, nullable=False),
    Column("change", BigInteger, nullable=False),
)


def _fold(events: Sequence[RecordedEvent[Event]]) -> Iterator[Row]:
    for recorded in events:
        day = None if recorded.day == NO_DATE else recorded.day
        stamp = recorded.stamp
        yield recorded.position, day, recorded.group, recorded.name, stamp.recorded_by, stamp.change


TRAIL = Projection(table, version=1, fold=_fold)

"""An index of the events, to find them by date, group, name, actor and command."""

from collections.abc import Iterator

from sqlalchemy import BigInteger, Column, Integer, MetaData, Table, Text

from ledger.domain.dates import from_date
from ledger.domain.events import Event
from ledger.storage.schema import Position
from ledger.storage.snapshots import Follower, Row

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


def _rows(position: int, event: Event) -> Iterator[Row]:
    yield (
        position,
        event.date and from_date(event.date),
        event.group,
        type(event).__name__,
        event.recorded_by,
        event.change,
    )


TRAIL = Follower(table, _rows)

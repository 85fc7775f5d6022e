"""An index of the events, to find them by date, group, name, actor and command."""

from sqlalchemy import BigInteger, Column, Integer, MetaData, Table, Text

from ledger.domain.dates import NO_DATE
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


def _rows(events):
    for x in events:
        yield x.position, None if x.day == NO_DATE else x.day, x.group, x.name, x.stamp.recorded_by, x.stamp.change


TRAIL = Projection(table, 1, _rows)

"""The postings: one row for each movement of each event. Every statement, note and journal is a pivot of them."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import BigInteger, Column, Integer, MetaData, Select, Table, Text, func, select

from ledger.domain.dates import NO_DATE, Day
from ledger.domain.events.accounting import AccountingEvent
from ledger.storage.bulk import NAMES_IN_A_QUERY as CHUNK
from ledger.storage.projection import Projection
from ledger.storage.view import BookView

table = Table(
    "postings",
    MetaData(),
    Column("day", Integer, primary_key=True),
    Column("owner", Text, primary_key=True),
    Column("position", BigInteger, primary_key=True),
    Column("movement", Text, primary_key=True),
    Column("step", Text, nullable=False),
    Column("amount", BigInteger, nullable=False),
    Column("translated", BigInteger, nullable=False),
    sqlite_with_rowid=False,
)


class Posting(NamedTuple):
    day: Day
    group: str
    position: int
    movement: str
    step: str
    amount: int
    translated: int


def _rows(events):
    for x in events:
        if isinstance(x.event, AccountingEvent):
            for movement, amount, translated in x.event.entries:
                yield (
                    x.day,
                    x.group,
                    x.position,
                    movement,
                    x.event.step,
                    amount,
                    amount if translated is None else translated,
                )


POSTINGS = Projection(table, 1, _rows)


def _within(query: Select, view: BookView, after: Day, through: Day, groups: Collection[str] | None) -> Select:
    query = query.where(table.c.day > after, table.c.day <= through, table.c.position <= view.position)
    return query.where(table.c.owner.in_(groups)) if groups is not None and len(groups) <= CHUNK else query


def totals(view: BookView, after: Day, through: Day, groups: Collection[str], by_step: bool = False) -> list[Posting]:
    """Amounts by group and movement, over the closes after one day and up to another."""
    c, closes = table.c, [day for day in view.book.closes if after < day <= through]
    keys = (c.owner, c.movement, c.step) if by_step else (c.owner, c.movement)
    query = select(func.sum(c.amount), func.sum(c.translated), *keys).group_by(*keys)
    if len(closes) == 1:  # nothing to add up, so spare the database its sort
        query = select(c.amount, c.translated, *keys)
    # Naming the closes lets a few groups be found without reading every group's rows.
    rows = view.connection.execute(_within(query, view, after, through, groups).where(c.day.in_(closes))).all()
    return [
        Posting(through, row[2], 0, row[3], row[4] if by_step else "", int(row[0]), int(row[1]))
        for row in rows
        if row[2] in groups
    ]


def postings(view: BookView, after: Day, through: Day, groups: Collection[str] | None, since: int = 0) -> list[Posting]:
    """Every posting, in the order recorded; with `since`, only those after that position."""
    query = _within(select(table), view, max(after, NO_DATE), through, groups).where(table.c.position > since)
    rows = [Posting(*row) for row in view.connection.execute(query) if groups is None or row[1] in groups]
    return sorted(rows, key=lambda posting: (posting.position, posting.movement))

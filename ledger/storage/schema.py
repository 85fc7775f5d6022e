"""The tables of a book, and the guards that make its log append-only."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from sqlalchemy import BigInteger, Column, Connection, Index, Integer, LargeBinary, MetaData, Table, Text

FORMAT = 1
ROWS_A_STATEMENT = 100
Position = BigInteger().with_variant(Integer(), "sqlite")
log = MetaData()
snapshots = MetaData()

book_format = Table("ifrs17_format", log, Column("version", Integer, primary_key=True, autoincrement=False))
events = Table(
    "events",
    log,
    Column("id", Position, primary_key=True, autoincrement=False),
    Column("originator_id", LargeBinary, nullable=False),
    Column("originator_version", BigInteger, nullable=False),
    Column("topic", Text, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Column("hash", LargeBinary, nullable=False),
    Index("events_by_aggregate", "originator_id", "originator_version", unique=True),
)
blobs = Table("blobs", log, Column("digest", Text, primary_key=True), Column("data", LargeBinary, nullable=False))

# Snapshots of the aggregates: a cache, which `rebuild` folds again from the events.
inputs = Table(
    "inputs",
    snapshots,
    Column("position", Position, primary_key=True, autoincrement=False),
    Column("table_name", Text, nullable=False),
    Column("owner", Text, nullable=False),
    Column("key", Text, nullable=False),
    Column("first_day", Integer, nullable=False),
    Column("last_day", Integer, nullable=False),
    Column("step_order", Integer, nullable=False),
    Column("digest", Text, nullable=False),
    Index("inputs_by_owner", "owner", "last_day"),
    Index("inputs_by_table", "table_name"),
)
closings = Table(
    "closings",
    snapshots,
    Column("day", Integer, primary_key=True),
    Column("owner", Text, primary_key=True),
    Column("position", BigInteger, primary_key=True),
    Column("summary", Text, nullable=False),  # JSON; blank where the close was reversed
    sqlite_with_rowid=False,
)

_REFUSAL = "a book is append-only"
# INSERT OR REPLACE gets past SQLite's update and delete triggers, so inserts are guarded too.
_CLASHES = {
    "events": "id = NEW.id OR (originator_id = NEW.originator_id AND originator_version = NEW.originator_version)",
    "blobs": "digest = NEW.digest OR rowid = NEW.rowid",
}


def create(connection: Connection) -> None:
    log.create_all(connection)
    snapshots.create_all(connection)
    connection.execute(book_format.insert().values(version=FORMAT))
    run = connection.exec_driver_sql
    if connection.dialect.name == "sqlite":
        abort = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
        for table, clash in _CLASHES.items():
            for verb in ("update", "delete"):
                run(f"CREATE TRIGGER {table}_no_{verb} BEFORE {verb} ON {table} {abort}")
            exists = " OR ".join(f"EXISTS (SELECT 1 FROM {table} WHERE {part})" for part in clash.split(" OR "))
            run(f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} WHEN {exists} {abort}")
    else:
        body = f"BEGIN RAISE EXCEPTION '{_REFUSAL}'; END"
        run(f"CREATE FUNCTION ifrs17_append_only() RETURNS trigger LANGUAGE plpgsql AS $$ {body} $$")
        run("ALTER TABLE blobs ALTER COLUMN data SET STORAGE EXTERNAL")  # arrays of floats hardly compress
        for table in _CLASHES:
            when = f"BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} FOR EACH STATEMENT"
            run(f"CREATE TRIGGER {table}_append_only {when} EXECUTE FUNCTION ifrs17_append_only()")


def insert(connection: Connection, table: Table, rows: Sequence[tuple[Any, ...]]) -> None:
    """Rows in the table's column order, through the driver: several times faster than through SQLAlchemy."""
    if not rows:
        return
    if connection.dialect.name == "sqlite":
        marks = f"({','.join('?' * len(table.columns))})"
        if table is blobs:  # large values gain nothing from sharing a statement
            connection.exec_driver_sql(f"INSERT INTO {table.name} VALUES {marks}", list(rows))
            return
        for start in range(0, len(rows), ROWS_A_STATEMENT):
            some = rows[start : start + ROWS_A_STATEMENT]
            values = tuple(chain.from_iterable(some))
            connection.exec_driver_sql(f"INSERT INTO {table.name} VALUES {','.join([marks] * len(some))}", values)
        return
    with connection.connection.cursor() as cursor, cursor.copy(f"COPY {table.name} FROM STDIN") as copy:  # type: ignore[attr-defined]
        for row in rows:
            copy.write_row(row)

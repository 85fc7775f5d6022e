"""The tables that are a book, and the guards that make them append-only.

The log and the blobs are all that a book is: every other table is folded from them, and can be made again.

A book has a format number, and a release opens every format up to its own. A book is created in the first format. Its
number rises only with the first write that an earlier release would misread, which then refuses the book clearly.
"""

from sqlalchemy import BigInteger, Column, Connection, Index, Integer, LargeBinary, MetaData, Table, Text, func, select

from ledger.domain.formats import FIRST_FORMAT, SECOND_FORMAT
from ledger.storage.bulk import is_sqlite
from ledger.storage.privileges import if_permitted

LATEST_FORMAT = SECOND_FORMAT  # the highest that this release reads

Position = BigInteger().with_variant(Integer(), "sqlite")  # only INTEGER makes SQLite keep the rows in this order
_tables = MetaData()

book_format = Table("ifrs17_format", _tables, Column("version", Integer, primary_key=True, autoincrement=False))
events = Table(
    "events",
    _tables,
    Column("id", Position, primary_key=True, autoincrement=False),
    Column("originator_id", LargeBinary, nullable=False),
    Column("originator_version", BigInteger, nullable=False),
    Column("topic", Text, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Column("hash", LargeBinary, nullable=False),
    Index("events_by_aggregate", "originator_id", "originator_version", unique=True),
)
blobs = Table("blobs", _tables, Column("digest", Text, primary_key=True), Column("data", LargeBinary, nullable=False))

_REFUSAL = "a book is append-only"
# INSERT OR REPLACE gets past SQLite's update and delete triggers, so an insert that would replace a row is refused too.
_WOULD_REPLACE = {
    events.name: ("id = NEW.id", "(originator_id = NEW.originator_id AND originator_version = NEW.originator_version)"),
    blobs.name: ("digest = NEW.digest", "rowid = NEW.rowid"),
}


def create(connection: Connection) -> None:
    _tables.create_all(connection)
    connection.execute(book_format.insert().values(version=FIRST_FORMAT))
    guards = _sqlite_guards() if is_sqlite(connection) else _postgresql_guards()
    for statement in guards:
        connection.exec_driver_sql(statement)


def _sqlite_guards() -> list[str]:
    abort = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
    statements = []
    for table, conditions in _WOULD_REPLACE.items():
        replaces = " OR ".join(f"EXISTS (SELECT 1 FROM {table} WHERE {condition})" for condition in conditions)
        statements += [
            f"CREATE TRIGGER {table}_no_update BEFORE update ON {table} {abort}",
            f"CREATE TRIGGER {table}_no_delete BEFORE delete ON {table} {abort}",
            f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} WHEN {replaces} {abort}",
        ]
    return statements


def _postgresql_guards() -> list[str]:
    body = f"BEGIN RAISE EXCEPTION '{_REFUSAL}'; END"
    statements = [
        f"CREATE FUNCTION ifrs17_append_only() RETURNS trigger LANGUAGE plpgsql AS $$ {body} $$",
        "ALTER TABLE blobs ALTER COLUMN data SET STORAGE EXTERNAL",  # arrays of floats hardly compress
    ]
    for table in (events.name, blobs.name):
        when = f"BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} FOR EACH STATEMENT"
        statements.append(f"CREATE TRIGGER {table}_append_only {when} EXECUTE FUNCTION ifrs17_append_only()")
    return statements


def format_of(connection: Connection) -> int | None:
    return connection.scalar(select(func.max(book_format.c.version)))


def lists_an_earlier_format(connection: Connection) -> bool:
    """The first release reads whichever number comes first, so this table alone would not keep it out."""
    return connection.scalar(select(func.min(book_format.c.version))) != format_of(connection)


def is_readable(format: object) -> bool:
    return format in range(FIRST_FORMAT, LATEST_FORMAT + 1)


def raise_format(connection: Connection, needed: int) -> None:
    """Called with what a write needs, in that write's transaction. The number never falls.

    A PostgreSQL writer may only insert, and then leaves the earlier number beside the new one.
    """
    if needed > FIRST_FORMAT and needed > (format_of(connection) or FIRST_FORMAT):
        connection.execute(book_format.insert().values(version=needed))
        with if_permitted(connection):
            connection.execute(book_format.delete().where(book_format.c.version < needed))

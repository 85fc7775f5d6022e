"""Many rows at once: inserting them through the driver, and asking for them a chunk at a time."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, TypeVar, cast

from sqlalchemy import Connection, Table

if TYPE_CHECKING:
    import psycopg

Item = TypeVar("Item")
Row = tuple[int | str | bytes | None, ...]  # in the order of its table's columns

NAMES_IN_A_QUERY = 900  # builds of SQLite before 3.32 allow 999 parameters
ROWS_IN_A_STATEMENT = 100  # beyond this, a longer statement is no faster


def chunks(items: Iterable[Item], size: int = NAMES_IN_A_QUERY) -> Iterator[list[Item]]:
    listed = list(items)
    return (listed[start : start + size] for start in range(0, len(listed), size))


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def insert(connection: Connection, table: Table, rows: Sequence[Row], large_values: bool = False) -> None:
    """Several times faster than through SQLAlchemy. Large values gain nothing from sharing a statement."""
    if not rows:
        return
    if not is_sqlite(connection):
        _copy(connection, table, rows)
        return
    placeholders = f"({','.join('?' * len(table.columns))})"
    if large_values:
        connection.exec_driver_sql(f"INSERT INTO {table.name} VALUES {placeholders}", list(rows))
        return
    for chunk in chunks(rows, ROWS_IN_A_STATEMENT):
        statement = f"INSERT INTO {table.name} VALUES {','.join([placeholders] * len(chunk))}"
        connection.exec_driver_sql(statement, tuple(chain.from_iterable(chunk)))


def _copy(connection: Connection, table: Table, rows: Sequence[Row]) -> None:
    driver = cast("psycopg.Connection[Row]", connection.connection.driver_connection)
    with driver.cursor() as cursor, cursor.copy(f"COPY {table.name} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)

"""What a connection may do with a book's tables.

On PostgreSQL a team gives its readers SELECT and its writers INSERT, table by table. A later release that adds a table
must not lock them out, so a new table takes the grants that the log has, and one that cannot be used is done without.
SQLite has no grants: whoever can open the file for writing may do anything.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import Connection, Table, inspect, text

from ledger.storage.bulk import is_sqlite
from ledger.storage.failures import INSUFFICIENT_PRIVILEGE, cause_of, sqlstate_of

_TABLES = text("""
    SELECT relname, has_table_privilege(oid, 'SELECT') AND (NOT :writing OR has_table_privilege(oid, 'INSERT'))
    FROM pg_class WHERE relkind = 'r' AND pg_table_is_visible(oid)
""")
# The server writes each statement, since it knows how to quote a role's name. Grantee 0 is PUBLIC.
_GRANTS_LIKE_THE_LOGS = text("""
    SELECT format('GRANT %s ON %I TO %s', privilege_type, CAST(:name AS text),
                  CASE WHEN grantee = 0 THEN 'PUBLIC' ELSE CAST(CAST(grantee AS regrole) AS text) END)
    FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner)))
    WHERE oid = CAST('events' AS regclass) AND privilege_type IN ('SELECT', 'INSERT', 'DELETE')
""")


class Tables(NamedTuple):
    usable: set[str]
    forbidden: set[str]


def tables(connection: Connection, writing: bool) -> Tables:
    """The names of the tables that exist."""
    if is_sqlite(connection):
        return Tables(usable=set(inspect(connection).get_table_names()), forbidden=set())
    found = connection.execute(_TABLES, {"writing": writing}).all()
    return Tables(
        usable={name for name, permitted in found if permitted},
        forbidden={name for name, permitted in found if not permitted},
    )


def create_if_missing(connection: Connection, table: Table) -> None:
    if inspect(connection).has_table(table.name):
        return
    table.create(connection)
    if not is_sqlite(connection):
        for grant in connection.scalars(_GRANTS_LIKE_THE_LOGS, {"name": table.name}).all():
            connection.exec_driver_sql(grant.replace("%", "%%"))  # the driver takes a lone % for a parameter


@contextmanager
def if_permitted(connection: Connection) -> Iterator[None]:
    """Do all of a block or, if the role lacks a privilege, none of it. The transaction goes on either way."""
    if is_sqlite(connection):
        yield
        return
    try:
        with connection.begin_nested():
            yield
    except Exception as error:
        if sqlstate_of(cause_of(error)) != INSUFFICIENT_PRIVILEGE:
            raise

"""What a connection may do with a book's tables.

On PostgreSQL a team gives its readers SELECT and its writers INSERT, table by table. A later release that adds a table
must not lock them out, so a new table takes the owner and the grants that the log has, and one that cannot be used is
done without. SQLite has no grants: whoever can open the file for writing may do anything.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, Table, inspect, text

from ledger.storage.bulk import is_sqlite
from ledger.storage.failures import INSUFFICIENT_PRIVILEGE, cause_of, sqlstate_of

_USABLE_TABLES = text("""
    SELECT relname FROM pg_class WHERE relkind = 'r' AND pg_table_is_visible(oid)
    AND has_table_privilege(oid, 'SELECT') AND (NOT :writing OR has_table_privilege(oid, 'INSERT'))
""")
# The server writes each statement, since it knows how to quote a role's name. Grantee 0 is PUBLIC.
_OWNER_LIKE_THE_LOGS = text("""
    SELECT format('ALTER TABLE %I OWNER TO %s', CAST(:name AS text), CAST(relowner AS regrole))
    FROM pg_class WHERE oid = CAST('events' AS regclass)
""")
_GRANTS_LIKE_THE_LOGS = text("""
    SELECT format('GRANT %s ON %I TO %s', privilege_type, CAST(:name AS text),
                  CASE WHEN grantee = 0 THEN 'PUBLIC' ELSE CAST(CAST(grantee AS regrole) AS text) END)
    FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner)))
    WHERE oid = CAST('events' AS regclass) AND privilege_type IN ('SELECT', 'INSERT', 'DELETE')
""")


def usable_tables(connection: Connection, writing: bool) -> set[str]:
    """The names of the tables that exist, and that this connection may read, or also add to."""
    if is_sqlite(connection):
        return set(inspect(connection).get_table_names())
    return set(connection.scalars(_USABLE_TABLES, {"writing": writing}))


def create_if_missing(connection: Connection, table: Table) -> None:
    """The server refuses a role that cannot act as the log's owner, which could otherwise edit what reports read."""
    if inspect(connection).has_table(table.name):
        return
    table.create(connection)
    if is_sqlite(connection):
        return
    for statements in (_OWNER_LIKE_THE_LOGS, _GRANTS_LIKE_THE_LOGS):
        for statement in connection.scalars(statements, {"name": table.name}).all():
            connection.exec_driver_sql(statement.replace("%", "%%"))  # the driver takes a lone % for a parameter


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

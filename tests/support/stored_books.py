"""A book of one group, the commands that write to it, and a way into its database from outside the product."""

import sqlite3
import uuid
from collections import Counter
from contextlib import contextmanager

from sqlalchemy import make_url

from ifrs17 import Book, BookError
from support.helpers import YEARS, actuals, estimate, group, rows

TABLES = {"groups": group(), "cashflows": estimate(premium=900, claim=[200] * 3), "actuals": actuals(premium=900)}
CORRECTION = estimate(premium=900, claim=[200, 200, 250])


def perform(location, command):
    book = Book(location)
    {
        "first load": lambda: book.load(TABLES),
        "load": lambda: book.load(actuals=actuals(claim={"2024-03-31": 5}), cashflows=estimate(YEARS[1], claim=[1])),
        "close": lambda: book.close(*YEARS[1:]),
        "restate": lambda: book.restate(cashflows=CORRECTION, reason="correction"),
    }[command]()


@contextmanager
def database(location, unguarded=False):
    """The book as its administrator could reach it."""
    if "://" in location:
        import psycopg

        connection = psycopg.connect(location, autocommit=True)
        guards = ["SET session_replication_role = replica"]
    else:
        connection = sqlite3.connect(location, isolation_level=None)
        guards = [
            f"DROP TRIGGER {name}"
            for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        ]
    for statement in guards if unguarded else ():
        connection.execute(statement)
    yield connection
    connection.close()


def state(location):
    """The figures, once the book has verified; None where there is no book."""
    book = Book(location)
    try:
        checks = book.verify()
    except BookError as error:
        assert "There is no book" in str(error)
        return None
    return checks["detail"][0], rows(book.journal(2023, 2025))


def contents(location):
    """Every row of every table, to show that a book was left untouched."""
    tables = "SELECT name FROM sqlite_master WHERE type = 'table'"
    if "://" in location:
        tables = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
    with database(location) as connection:
        names = [name for (name,) in connection.execute(tables).fetchall()]
        return {name: Counter(connection.execute(f"SELECT * FROM {name}").fetchall()) for name in names}


def as_role(url, privileges):
    """The URL of a new PostgreSQL role, which has these privileges on the tables that exist now, and no others."""
    role = f"{make_url(url).database}_{uuid.uuid4().hex[:8]}"  # named after its database, and dropped with it
    with database(url) as connection:
        connection.execute(f"CREATE ROLE {role} LOGIN PASSWORD '{role}'")
        connection.execute("REVOKE CREATE ON SCHEMA public FROM PUBLIC")  # granted by default before PostgreSQL 15
        connection.execute(f"GRANT {privileges} ON ALL TABLES IN SCHEMA public TO {role}")
    return make_url(url).set(username=role, password=role).render_as_string(hide_password=False)

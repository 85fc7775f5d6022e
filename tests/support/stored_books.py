"""A book of one group, the commands that write to it, and a way into its database from outside the product."""

import sqlite3
from contextlib import contextmanager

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

"""A database's failures, in the user's words and without the password.

The drivers' codes tell one failure from another, since a server's messages are in its own language.
"""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import URL
from sqlalchemy.exc import DBAPIError

from ledger.domain.errors import BookError

# PostgreSQL's SQLSTATE codes
INSUFFICIENT_PRIVILEGE = "42501"
_QUOTED_STATEMENT = re.compile(r"\nLINE \d+:.*", re.DOTALL)  # PostgreSQL adds our SQL, which tells a user nothing
_UNDEFINED_TABLE = "42P01"
_LOCK_NOT_AVAILABLE = "55P03"

_PRIMARY_CODE = 0xFF  # SQLite adds detail to a result code in its higher bits


class NoBook(BookError):
    def __init__(self, name: str) -> None:
        super().__init__(f"There is no book at {name}. Check --book, or create one with `ifrs17 load`.")


def cause_of(error: Exception) -> BaseException:
    """The driver's own error, whether or not it came through SQLAlchemy."""
    if isinstance(error, DBAPIError) and error.orig is not None:
        return error.orig
    return error


def sqlstate_of(cause: BaseException) -> str | None:
    return getattr(cause, "sqlstate", None)


@contextmanager
def explained(name: str, url: URL | None) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        cause = cause_of(error)
        from_postgresql = hasattr(cause, "sqlstate")  # psycopg is optional, so its classes cannot be named
        if not from_postgresql and not isinstance(cause, sqlite3.Error | OSError):
            raise
        raise BookError(_in_words(name, url, cause)) from None


def _in_words(name: str, url: URL | None, cause: BaseException) -> str:
    text = _QUOTED_STATEMENT.sub("", getattr(cause, "strerror", None) or str(cause))
    text = re.sub(r"\s+", " ", text).strip()
    if url and url.password:
        text = text.replace(str(url.password), "***")
    sqlite_code = getattr(cause, "sqlite_errorcode", 0) & _PRIMARY_CODE
    if sqlite_code == sqlite3.SQLITE_NOTADB:
        return f"{name} is not a book. It was left untouched."
    if sqlite_code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED) or sqlstate_of(cause) == _LOCK_NOT_AVAILABLE:
        return f"{name} is being written by another command. Try again when that has finished."
    # SQLite has no code of its own for a missing table, but its messages are never translated.
    if "no such table" in text or sqlstate_of(cause) == _UNDEFINED_TABLE:
        return f"{name} lacks a table ({text}). Run `ifrs17 rebuild`."
    return f"{name} cannot be used: {text}. Nothing was stored."

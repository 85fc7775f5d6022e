"""Connections to a book's database: a SQLite file, or a PostgreSQL URL.

Each transaction has a connection of its own, so two books never share one and a book that is not in use holds none.
There is one writer at a time. Readers never wait, and see the book before a command or after it.
"""

import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy import URL, Connection, NullPool, create_engine, inspect, make_url
from sqlalchemy.exc import ArgumentError

from ledger.domain.errors import BookError
from ledger.storage import schema
from ledger.storage.failures import NoBook, explained

WAIT_SECONDS = 60  # for another writer: longer than most commands take
CONNECT_SECONDS = 15  # for a server that does not answer
_WRITERS_LOCK = 170017  # the number of PostgreSQL's advisory lock; every release must use the same
_PAGE_BYTES = 16384  # four times SQLite's default, which suits blobs of cash flows
_CACHE_KIBIBYTES = 65536  # holds the indexes that a large close writes to


class Database:
    def __init__(self, location: str | os.PathLike[str]) -> None:
        text = os.fspath(location).removeprefix("sqlite:///")
        self.path = Path(text)
        self.url: URL | None = None
        self.name = text  # what messages call it: never with a password
        if "://" in text or "password=" in text.lower():
            url = _postgresql_url(text)
            self.url = url.set(drivername="postgresql+psycopg")
            public = URL.create("postgresql", url.username, None, url.host, url.port, url.database)
            self.name = public.render_as_string()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view, whatever is written meanwhile."""
        with explained(self.name, self.url), self._connect(self.path, write=False) as connection:
            if self.url:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            else:
                connection.exec_driver_sql("BEGIN")
            if self._is_empty(connection):
                raise NoBook(self.name)
            yield connection

    @contextmanager
    def writing(self, create: bool, keep: bool) -> Iterator[tuple[Connection, bool]]:
        """The only writer's transaction, and whether the book is new. Without `keep` it is rolled back."""
        with (
            explained(self.name, self.url),
            self._file_to_write(create, keep) as path,
            self._connect(path, write=True) as connection,
        ):
            self._take_writers_lock(connection)
            is_new = self._is_empty(connection)
            if is_new and not create:
                raise NoBook(self.name)
            if is_new:
                schema.create(connection)
            yield connection, is_new
            if keep:
                connection.commit()
                if is_new and not self.url:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")

    @contextmanager
    def _file_to_write(self, create: bool, keep: bool) -> Iterator[Path]:
        """A new book is built beside its place, so that a first load that is refused or killed leaves no book."""
        if self.url or self.path.exists() or not create:
            yield self.path
            return
        with tempfile.TemporaryDirectory(".tmp", ".ifrs17-", self.path.parent if keep else None) as folder:
            draft = Path(folder) / "book.db"
            draft.touch()
            yield draft
            if keep:
                self._put_in_place(draft)

    def _put_in_place(self, draft: Path) -> None:
        with suppress(OSError):  # some file systems have no links
            os.link(draft, self.path)
            return
        if self.path.exists():
            raise BookError(f"Another command created {self.name} meanwhile. Run this one again.")
        draft.rename(self.path)

    def _take_writers_lock(self, connection: Connection) -> None:
        if self.url:
            connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{WAIT_SECONDS}s'")
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
        else:
            connection.exec_driver_sql(f"PRAGMA page_size = {_PAGE_BYTES}")  # takes effect only in an empty file
            connection.exec_driver_sql("BEGIN IMMEDIATE")

    def _connect(self, path: Path, write: bool) -> Connection:
        if self.url:
            return _connect_to_postgresql(self.url)
        if not path.is_file():
            raise NoBook(self.name)
        return create_engine("sqlite://", creator=lambda: _open_sqlite(path, write), poolclass=NullPool).connect()

    def _is_empty(self, connection: Connection) -> bool:
        """Refuses a database that holds anything but a book that this release can read."""
        tables = inspect(connection).get_table_names()
        if not tables:
            return True
        if schema.book_format.name not in tables:
            raise BookError(f"{self.name} is a database, but not a book. It was left untouched.")
        format = schema.format_of(connection)
        if not schema.is_readable(format):
            raise BookError(
                f"{self.name} has format {format}, and this release reads format {schema.LATEST_FORMAT}. "
                "Upgrade ifrs17-ledger; the book was left untouched."
            )
        return False


def _postgresql_url(text: str) -> URL:
    with suppress(ArgumentError, ValueError):
        url = make_url(text)
        part_of_the_password_in_the_host = "@" in (url.host or "")
        if url.get_backend_name() in ("postgresql", "postgres") and not part_of_the_password_in_the_host:
            return url
    raise BookError(
        "A book is a file's path, or a URL such as postgresql://user@host/database. "
        "Special characters in a password must be percent-encoded."
    )


def _connect_to_postgresql(url: URL) -> Connection:
    try:
        return create_engine(url, poolclass=NullPool, connect_args={"connect_timeout": CONNECT_SECONDS}).connect()
    except ImportError:
        raise BookError('PostgreSQL needs the extra `postgres`: pip install ".[postgres]"') from None


def _open_sqlite(path: Path, write: bool) -> sqlite3.Connection:
    uri = f"{path.resolve().as_uri()}?mode={_sqlite_mode(path, write)}"
    connection = sqlite3.connect(uri, uri=True, isolation_level=None, timeout=WAIT_SECONDS)
    connection.execute(f"PRAGMA cache_size = -{_CACHE_KIBIBYTES}")
    connection.execute("PRAGMA temp_store = MEMORY")
    return connection


def _sqlite_mode(path: Path, write: bool) -> str:
    if write or (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)):
        return "rw"
    if Path(f"{path}-wal").exists():
        return "ro"
    return "ro&immutable=1"  # without a write-ahead log beside it, a read-only book is whole and needs no lock files

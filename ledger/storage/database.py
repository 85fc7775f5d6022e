"""Connections to a book's database, and its failures in the user's words."""

import os
import re
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy import URL, Connection, NullPool, create_engine, inspect, make_url, select
from sqlalchemy.exc import ArgumentError, DBAPIError

from ledger.domain.errors import BookError
from ledger.storage import schema

WAIT_SECONDS = 60  # for another writer
_WRITERS_LOCK = 170017


class Database:
    """A SQLite file, or a PostgreSQL URL. Each transaction has its own connection, so two books never share one."""

    def __init__(self, location: str | os.PathLike[str]) -> None:
        text = os.fspath(location).removeprefix("sqlite:///")
        self.url: URL | None = None
        self.path, self.name = Path(text), text
        if "://" not in text and "password=" not in text.lower():
            return
        try:
            url = make_url(text)
        except (ArgumentError, ValueError):
            url = None
        if url is None or url.get_backend_name() not in ("postgresql", "postgres") or "@" in (url.host or ""):
            raise BookError(
                "A book is a file's path, or a URL such as postgresql://user@host/database. "
                "Special characters in a password must be percent-encoded."
            )
        self.url = url.set(drivername="postgresql+psycopg")
        self.name = URL.create("postgresql", url.username, None, url.host, url.port, url.database).render_as_string()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view, whatever is written meanwhile."""
        with self._explained(), self._connect(self.path, write=False) as connection:
            if self.url:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            else:
                connection.exec_driver_sql("BEGIN")
            self._require_book(connection, may_be_empty=False)
            yield connection

    @contextmanager
    def writing(self, create: bool, keep: bool) -> Iterator[tuple[Connection, bool]]:
        """The only writer's transaction, and whether the book is new. Without `keep` it is rolled back."""
        with self._explained():
            if self.url or self.path.exists() or not create:
                with self._transaction(self.path, create, keep) as opened:
                    yield opened
                return
            # A new book is built beside its place, so that a refused or killed first load leaves no book.
            with tempfile.TemporaryDirectory(".tmp", ".ifrs17-", self.path.parent if keep else None) as folder:
                draft = Path(folder) / "book.db"
                draft.touch()
                with self._transaction(draft, create, keep) as opened:
                    yield opened
                if keep:
                    self._put_in_place(draft)

    def _put_in_place(self, draft: Path) -> None:
        with suppress(OSError):  # some file systems have no links
            os.link(draft, self.path)
            return
        if self.path.exists():
            raise BookError(f"Another command created {self.name} meanwhile. Run this one again.")
        draft.rename(self.path)

    @contextmanager
    def _transaction(self, path: Path, create: bool, keep: bool) -> Iterator[tuple[Connection, bool]]:
        with self._connect(path, write=True) as connection:
            run = connection.exec_driver_sql
            if self.url:
                run(f"SET LOCAL lock_timeout = '{WAIT_SECONDS}s'")
                run(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
            else:
                run("PRAGMA page_size = 16384")
                run("BEGIN IMMEDIATE")
            new = not self._require_book(connection, may_be_empty=create)
            if new:
                schema.create(connection)
            yield connection, new
            if keep:
                connection.commit()
                if new and not self.url:
                    run("PRAGMA journal_mode = WAL")

    def _connect(self, path: Path, write: bool) -> Connection:
        if self.url:
            try:
                return create_engine(self.url, poolclass=NullPool, connect_args={"connect_timeout": 15}).connect()
            except ImportError:
                raise BookError('PostgreSQL needs the extra `postgres`: pip install ".[postgres]"') from None
        if not path.is_file():
            raise self._missing()

        def connect() -> sqlite3.Connection:
            mode = "rw"
            if not write and not (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)):
                # Without a log beside it, a read-only book is whole, and needs no lock files.
                mode = "ro" if Path(f"{path}-wal").exists() else "ro&immutable=1"
            uri = f"{path.resolve().as_uri()}?mode={mode}"
            connection = sqlite3.connect(uri, uri=True, isolation_level=None, timeout=WAIT_SECONDS)
            connection.execute("PRAGMA cache_size = -65536")
            connection.execute("PRAGMA temp_store = MEMORY")
            return connection

        return create_engine("sqlite://", creator=connect, poolclass=NullPool).connect()

    def _missing(self) -> BookError:
        return BookError(f"There is no book at {self.name}. Check --book, or create one with `ifrs17 load`.")

    def _require_book(self, connection: Connection, may_be_empty: bool) -> bool:
        tables = inspect(connection).get_table_names()
        if not tables:
            if may_be_empty:
                return False
            raise self._missing()
        if schema.book_format.name not in tables:
            raise BookError(f"{self.name} is a database, but not a book. It was left untouched.")
        version = connection.scalar(select(schema.book_format.c.version))
        if version != schema.FORMAT:
            raise BookError(
                f"{self.name} has format {version}, and this release reads format {schema.FORMAT}. "
                "Upgrade ifrs17-ledger; the book was left untouched."
            )
        return True

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            if not isinstance(cause, sqlite3.Error | OSError) and not type(cause).__module__.startswith("psycopg"):
                raise
            raise BookError(self._in_words(cause)) from None

    def _in_words(self, cause: object) -> str:
        text = re.sub(r"\s+", " ", getattr(cause, "strerror", None) or str(cause)).strip()
        if self.url and self.url.password:
            text = text.replace(str(self.url.password), "***")
        if "not a database" in text:
            return f"{self.name} is not a book. It was left untouched."
        if "is locked" in text or "lock timeout" in text:
            return f"{self.name} is being written by another command. Try again when that has finished."
        if "no such table" in text or ("relation" in text and "does not exist" in text):
            return f"{self.name} lacks a table ({text}). Run `ifrs17 rebuild`."
        return f"{self.name} cannot be used: {text}. Nothing was stored."

"""The fixtures of every kind of test: empty books, empty databases and the demo's book.

unit/           one rule at a time, without a file or a database
integration/    a book through the Python API, on SQLite and where it matters on PostgreSQL
cli/            an input, a command and the expected output
cases/          published examples, each a folder of inputs and expected figures
properties/     what holds for every book, tried on seeded random ones
compatibility/  what earlier releases gave, stored and promised
fuzz/           a coverage-guided search for texts that break the parsers
support/        what these share
"""

import itertools
import os
import shutil
import uuid

import pytest
from hypothesis import HealthCheck, settings
from support.helpers import missing

from ifrs17 import Book
from ifrs17.demo.sample import write_sample

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_environment(monkeypatch):
    monkeypatch.delenv("IFRS17_BOOK", raising=False)
    monkeypatch.delenv("IFRS17_ACTOR", raising=False)
    monkeypatch.delenv("COLUMNS", raising=False)  # a table that is too wide for it would be split


@pytest.fixture
def new_book(tmp_path):
    numbers = itertools.count()
    return lambda: Book(tmp_path / f"book-{next(numbers)}.db")


@pytest.fixture
def book(new_book):
    return new_book()


@pytest.fixture
def new_postgres():
    """Makes empty databases on the server that IFRS17_TEST_POSTGRES names, and drops them afterwards."""
    server = os.environ.get("IFRS17_TEST_POSTGRES") or missing("PostgreSQL (set IFRS17_TEST_POSTGRES to its URL)")
    import psycopg

    names = []
    with psycopg.connect(server, autocommit=True) as admin:

        def create():
            names.append(f"ifrs17_test_{uuid.uuid4().hex}")
            admin.execute(f"CREATE DATABASE {names[-1]}")
            return f"{server.rpartition('/')[0]}/{names[-1]}"

        yield create
        for name in names:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
            for (role,) in admin.execute(
                "SELECT rolname FROM pg_roles WHERE starts_with(rolname, %s)", [name]
            ).fetchall():
                admin.execute(f"DROP ROLE {role}")


@pytest.fixture(params=["sqlite", "postgresql"])
def new_location(request, tmp_path):
    if request.param == "postgresql":
        return request.getfixturevalue("new_postgres")
    return lambda: str(tmp_path / f"{uuid.uuid4().hex}.db")


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The demo's book. Tests that change it take `own_sample`."""
    folder = tmp_path_factory.mktemp("sample")
    book = Book(folder / "output" / "book.db", actor="controller")
    book.load(write_sample(folder))
    book.close(every="quarter", until="2024-12-31")
    return book


@pytest.fixture
def own_sample(sample, tmp_path):
    return Book(shutil.copy(sample.location, tmp_path / "sample.db"))

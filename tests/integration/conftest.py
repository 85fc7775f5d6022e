"""A small closed book on each kind of database."""

import shutil

import pytest
from support.helpers import YEARS
from support.stored_books import TABLES
from support.typed_files import BASE, Desk, write

from ifrs17 import Book


@pytest.fixture
def location(new_location):
    location = new_location()
    Book(location).load(TABLES)
    Book(location).close(YEARS[0])
    return location


@pytest.fixture(scope="session")
def book_with_groups(tmp_path_factory):
    folder = tmp_path_factory.mktemp("desk")
    Book(folder / "book.db").load(write(folder / "base", BASE))
    return folder / "book.db"


@pytest.fixture
def desk(book_with_groups, tmp_path, caplog):
    return Desk(Book(shutil.copy(book_with_groups, tmp_path / "desk.db")), tmp_path, caplog)

"""A small closed book on each kind of database."""

import pytest
from support.helpers import YEARS
from support.stored_books import TABLES

from ifrs17 import Book


@pytest.fixture
def location(new_location):
    location = new_location()
    Book(location).load(TABLES)
    Book(location).close(YEARS[0])
    return location

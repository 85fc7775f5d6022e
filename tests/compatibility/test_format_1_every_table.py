"""A book that the release c6ec873 stored from every input table opens whole, wherever it is kept and whoever reads it.

Never make these files again: stored_book.py says what they are.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.helpers import ROOT, TESTS, missing, python_path
from support.stored_books import as_role, contents, database

from compatibility.stored_book import balances_and_income, figures, keep_further, unpacked
from ifrs17 import Book, BookError

FOLDER = Path(__file__).parent / "format_1" / "every_table"
SEAL = (FOLDER / "seal.txt").read_text().strip()
FIGURES = unpacked(FOLDER / "figures.txt.xz").decode().splitlines()
LATER_FIGURES = unpacked(FOLDER / "later_figures.txt.xz").decode().splitlines()
TABLES_OF_FORMAT_1 = {
    *("groups", "cashflows", "actuals", "curves", "curve_rules", "reinsurance", "valuations", "transition"),
    *("derecognitions", "portfolios", "contracts", "assumptions", "patterns", "claims", "triangles", "allocations"),
    *("drivers", "fx", "settings", "accounts"),
}
READER = """
import os, sys
from compatibility.stored_book import figures
from ifrs17 import Book, BookError
assert not os.access(sys.argv[1], os.W_OK)
book = Book(sys.argv[1])
print(book.verify(reperform=True)["detail"].iloc[-1])
print(figures(book), end="")
try:
    book.label("refused")
except BookError as refusal:
    print(refusal)
"""


def as_stored(location):
    """The release's own tables and rows, on either database."""
    if "://" in location:
        with database(location) as connection:
            connection.execute(unpacked(FOLDER / "postgresql.sql.xz"))
    else:
        Path(location).write_bytes(unpacked(FOLDER / "book.db.xz"))
    return location


def assert_whole(book):
    assert book.verify(seal=SEAL, reperform=True)["detail"].iloc[-1] == SEAL
    assert figures(book).splitlines() == FIGURES


def assert_can_be_kept_further(book):
    keep_further(book, FOLDER)
    assert balances_and_income(book).splitlines() == LATER_FIGURES
    book.verify(seal=SEAL)


def test_it_uses_every_input_table(tmp_path):
    with database(as_stored(str(tmp_path / "book.db"))) as connection:
        assert {name for (name,) in connection.execute("SELECT table_name FROM inputs")} == TABLES_OF_FORMAT_1


def test_reading_gives_its_figures_and_leaves_it_untouched(new_location):
    location = as_stored(new_location())
    before = contents(location)
    assert_whole(Book(location))
    assert contents(location) == before


def test_it_can_be_closed_further_and_restated_and_stays_in_its_format(new_location):
    location = as_stored(new_location())
    assert_can_be_kept_further(Book(location))
    assert list(contents(location)["ifrs17_format"]) == [(1,)]


def test_rebuilding_gives_the_rows_that_the_release_stored(new_location):
    location = as_stored(new_location())
    before = contents(location)
    Book(location).rebuild()
    after = contents(location)
    assert [name for name in before if after[name] != before[name]] == []


def test_its_archive_is_restored_whole(new_location):
    book = Book(new_location())
    assert book.restore(FOLDER / "archive.zip") == SEAL
    assert_whole(book)
    assert_can_be_kept_further(book)


def without_roots_right_to_write():
    """The words that run a command bound by a file's permissions, as every user but root already is."""
    if os.geteuid() != 0:
        return []
    words = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    if not shutil.which("setpriv") or subprocess.run([*words, "true"], capture_output=True).returncode:
        missing("setpriv, with which root gives up writing to read-only files,")
    return words


def test_a_file_that_may_not_be_written_gives_the_same_figures(tmp_path):
    path = Path(as_stored(str(tmp_path / "book.db")))
    before = path.read_bytes()
    command = [*without_roots_right_to_write(), sys.executable, "-B", "-c", READER, path]
    path.chmod(0o444)
    tmp_path.chmod(0o555)
    try:
        reader = subprocess.run(command, env=python_path(ROOT, TESTS), capture_output=True, text=True)
    finally:
        tmp_path.chmod(0o755)
    assert reader.returncode == 0, reader.stderr
    seal, *reported, refusal = reader.stdout.splitlines()
    assert (seal, reported) == (SEAL, FIGURES) and "Nothing was stored" in refusal
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == before


def test_a_role_that_may_only_select_gets_the_same_figures(new_postgres, tmp_path):
    url = as_stored(new_postgres())
    before = contents(url)
    reader = Book(as_role(url, "SELECT"))
    assert_whole(reader)
    assert reader.backup(tmp_path / "archive.zip") == SEAL
    with pytest.raises(BookError, match="permission denied"):
        reader.label("refused")
    assert contents(url) == before


def test_a_role_that_may_only_select_and_insert_can_keep_it_further(new_postgres):
    """These are the grants that the release told teams to give their writers."""
    url = as_stored(new_postgres())
    assert_can_be_kept_further(Book(as_role(url, "SELECT, INSERT")))
    assert balances_and_income(Book(url)).splitlines() == LATER_FIGURES

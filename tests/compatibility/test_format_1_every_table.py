"""A book that the release c6ec873 stored from every input table opens whole, wherever it is kept and whoever reads it.

Never make these files again: stored_book.py says what they are.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.helpers import ROOT, TESTS, missing, python_path
from support.stored_books import as_role, contents, database

from compatibility.stored_book import (
    YEAR_END,
    amounts,
    as_stored,
    figures,
    keep_further,
    read_sections,
    recalculate,
    restored,
)
from ifrs17 import Book, BookError
from ledger.storage.schema import LATEST_FORMAT

FOLDER = Path(__file__).parent / "format_1" / "every_table"
SEAL = (FOLDER / "seal.txt").read_text().strip()
FIGURES = read_sections(FOLDER / "figures.txt.xz")
TABLES_OF_FORMAT_1 = {
    *("groups", "cashflows", "actuals", "curves", "curve_rules", "reinsurance", "valuations", "transition"),
    *("derecognitions", "portfolios", "contracts", "assumptions", "patterns", "claims", "triangles", "allocations"),
    *("drivers", "fx", "settings", "accounts"),
}
READER = """
import json, os, sys
from compatibility.stored_book import figures
from ifrs17 import Book, BookError
assert not os.access(sys.argv[1], os.W_OK)
book = Book(sys.argv[1])
print(book.verify(reperform=True)["detail"].iloc[-1])
print(json.dumps(figures(book)))
try:
    book.label("refused")
except BookError as refusal:
    print(refusal)
"""


@pytest.fixture(scope="module")
def under_todays_rules(tmp_path_factory):
    """The closing balances that the book would come to, had it always been kept under today's rules."""
    book = restored(FOLDER / "archive.zip", tmp_path_factory.mktemp("recalculated") / "book.db")
    recalculate(book)
    book.lock(YEAR_END)
    keep_further(book, FOLDER)
    return amounts(book.trial_balance(by="group", translate=True))


def assert_as_reported(reported):
    assert reported == {name: FIGURES[name] for name in reported}


def assert_whole(book):
    assert book.verify(seal=SEAL, reperform=True)["detail"].iloc[-1] == SEAL
    assert_as_reported(figures(book))


def assert_can_be_kept_further(book, under_todays_rules):
    keep_further(book, FOLDER)
    assert amounts(book.trial_balance(by="group", translate=True)) == under_todays_rules
    book.verify(seal=SEAL, reperform=True)


def test_it_uses_every_input_table(tmp_path):
    with database(as_stored(FOLDER, str(tmp_path / "book.db"))) as connection:
        assert {name for (name,) in connection.execute("SELECT table_name FROM inputs")} == TABLES_OF_FORMAT_1


def test_reading_gives_its_figures_and_leaves_it_untouched(new_location):
    location = as_stored(FOLDER, new_location())
    before = contents(location)
    assert_whole(Book(location))
    assert contents(location) == before


def test_it_can_be_closed_further_and_restated_which_raises_its_format(new_location, under_todays_rules):
    location = as_stored(FOLDER, new_location())
    assert_can_be_kept_further(Book(location), under_todays_rules)
    assert list(contents(location)["ifrs17_format"]) == [(LATEST_FORMAT,)]
    assert Book(location).trail(event="FormatRaised").empty


def test_rebuilding_gives_the_rows_that_the_release_stored(new_location):
    location = as_stored(FOLDER, new_location())
    before = contents(location)
    Book(location).rebuild()
    after = contents(location)
    assert [name for name in before if after[name] != before[name]] == []


def test_its_archive_is_restored_whole(new_location, under_todays_rules):
    book = Book(new_location())
    assert book.restore(FOLDER / "archive.zip") == SEAL
    assert_whole(book)
    assert_can_be_kept_further(book, under_todays_rules)


def without_roots_right_to_write():
    """The words that run a command bound by a file's permissions, as every user but root already is."""
    if os.geteuid() != 0:
        return []
    words = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    if not shutil.which("setpriv") or subprocess.run([*words, "true"], capture_output=True).returncode:
        missing("setpriv, with which root gives up writing to read-only files,")
    return words


def test_a_file_that_may_not_be_written_gives_the_same_figures(tmp_path):
    path = Path(as_stored(FOLDER, str(tmp_path / "book.db")))
    before = path.read_bytes()
    command = [*without_roots_right_to_write(), sys.executable, "-B", "-c", READER, path]
    path.chmod(0o444)
    tmp_path.chmod(0o555)
    try:
        reader = subprocess.run(command, env=python_path(ROOT, TESTS), capture_output=True, text=True)
    finally:
        tmp_path.chmod(0o755)
    assert reader.returncode == 0, reader.stderr
    seal, reported, refusal = reader.stdout.splitlines()
    assert seal == SEAL and "Nothing was stored" in refusal
    assert_as_reported(json.loads(reported))
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == before


def test_a_role_that_may_only_select_gets_the_same_figures(new_postgres, tmp_path):
    url = as_stored(FOLDER, new_postgres())
    before = contents(url)
    reader = Book(as_role(url, "SELECT"))
    assert_whole(reader)
    assert reader.backup(tmp_path / "archive.zip") == SEAL
    with pytest.raises(BookError, match="permission denied"):
        reader.label("refused")
    assert contents(url) == before


def test_a_role_that_may_only_select_and_insert_can_keep_it_further(new_postgres, under_todays_rules):
    """These are the grants that the release told teams to give their writers."""
    url = as_stored(FOLDER, new_postgres())
    assert_can_be_kept_further(Book(as_role(url, "SELECT, INSERT")), under_todays_rules)
    assert amounts(Book(url).trial_balance(by="group", translate=True)) == under_todays_rules
    # The first release would read the number 1, but it refuses an event that it does not know.
    assert sorted(contents(url)["ifrs17_format"]) == [(1,), (LATEST_FORMAT,)]
    assert len(Book(url).trail(event="FormatRaised")) == 1

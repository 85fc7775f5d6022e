"""The books stored in format 2 open whole. Its archives are tested with all the others."""

import json
import zipfile

from compatibility.stored_book import HERE, as_stored, figures, read_sections
from ifrs17 import Book
from ledger.domain.events.base import BY_TOPIC

FOLDER = HERE / "format_2" / "every_table"
SEAL = (FOLDER / "seal.txt").read_text().strip()


def test_a_book_with_closes_under_two_versions_of_the_rules_gives_its_figures(new_location):
    book = Book(as_stored(FOLDER, new_location()))
    assert book.verify(seal=SEAL, reperform=True)["detail"].iloc[-1] == SEAL
    assert figures(book) == read_sections(FOLDER / "figures.txt.xz")


def test_its_archive_is_restored_with_the_same_seal(book):
    assert book.restore(FOLDER / "archive.zip") == SEAL


def test_the_books_use_every_event_that_the_format_added():
    stored = set()
    for archive in FOLDER.parent.rglob("*.zip"):
        stored |= {json.loads(line)["topic"] for line in zipfile.Path(archive, "events.jsonl").read_text().splitlines()}
    assert {topic for topic, event in BY_TOPIC.items() if event.FORMAT == 2} <= stored

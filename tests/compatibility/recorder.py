"""The recorded books, and the recording of one of them. Only the public API and the `events` table are used."""

import csv
import shutil
import tempfile
import traceback
from contextlib import chdir
from functools import cache, partial
from pathlib import Path

from support.random_books import RandomBook
from support.random_histories import RandomHistory

from compatibility import entry_points, sections
from compatibility.transcript import Transcript
from ifrs17 import Book

CASES = Path(__file__).parents[1] / "cases"
RANDOM_BOOKS = 36
RANDOM_NAMES = tuple(f"random-{seed:02}" for seed in range(RANDOM_BOOKS))
LONG_HISTORIES = 9
CRASHED = "CRASHED: "
CURRENCIES = (("EUR",), ("EUR", "USD", "JPY"), ("EUR",), ("KWD", "EUR"), ("JPY", "KWD"))
THROUGH_ENTRY_POINTS = ("demo", "random-01", "random-02", "random-03")
WITHOUT_A_BOOK = {"help": entry_points.help_texts, "actuarial": entry_points.actuarial}


def keep_demo(book, transcript):
    entry_points.run(transcript, "demo sample")


def keep_case(folder, book, transcript):
    shutil.copytree(folder / "input", "input")
    expected = csv.DictReader((folder / "expected.csv").read_text().splitlines())
    transcript.call(book.load, "input")
    transcript.call(book.close, *sorted({row["close"] for row in expected}), by="group")


def rich_book(seed):
    models = ("GMM", "VFA", "PAA")
    return RandomBook(seed, models=models, currencies=CURRENCIES[seed % len(CURRENCIES)], rich=True)


def keep_random_book(seed, book, transcript):
    def call(method, *arguments, **options):
        return transcript.call(getattr(book, method), *arguments, **options)

    history = RandomHistory(rich_book(seed), call)
    if seed < LONG_HISTORIES:
        history.play()
    else:
        history.play_briefly()


def keep_frames(book, transcript):
    """Loaded from DataFrames, and never corrected."""
    inputs = RandomBook(RANDOM_BOOKS, currencies=("EUR", "USD"), runs_off=True)
    transcript.call(book.load, **inputs.tables)
    transcript.call(book.close, *inputs.closes)


BOOKS = {
    "demo": keep_demo,
    **{case.parent.name: partial(keep_case, case.parent) for case in sorted(CASES.glob("*/expected.csv"))},
    **{name: partial(keep_random_book, seed) for seed, name in enumerate(RANDOM_NAMES)},
    "frames": keep_frames,
}
NAMES = (*BOOKS, *WITHOUT_A_BOOK)


def reports_of(name):
    reports = list(sections.REPORTS)
    if name in THROUGH_ENTRY_POINTS:
        reports += [entry_points.command_line, entry_points.web_view]
    return {report.__name__: report for report in reports}


def record(name, wanted=None):
    """The text of each section. A book always has `commands` and `events`; `wanted` narrows the others."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder), Transcript().listening() as transcript:
        transcript.masks[str(Path.cwd())] = "<folder>"
        if name in WITHOUT_A_BOOK:
            _write_section(transcript, name, WITHOUT_A_BOOK[name], transcript)
        else:
            _record_book(name, wanted, transcript)
        return transcript.texts()


def _record_book(name, wanted, transcript):
    book = Book("book.db", actor="recorder")
    if not _write_section(transcript, "commands", BOOKS[name], book, transcript):
        return
    _write_section(transcript, "events", sections.events, book, transcript)
    last_hash = sections.stored_events(book.location)[-1][-1]
    transcript.masks[last_hash.lower()] = "<seal>"
    reports = {section: report for section, report in reports_of(name).items() if wanted is None or section in wanted}
    subject = cache(partial(sections.Subject, book, transcript))
    for section, report in reports.items():
        _write_section(transcript, section, lambda report=report: report(subject()))


def _write_section(transcript, section, write, *arguments):
    """A crash is written into the section, where it shows as a difference, and the other sections go on."""
    transcript.section = section
    try:
        write(*arguments)
    except Exception:
        transcript.write(CRASHED + traceback.format_exc())
        return False
    return True

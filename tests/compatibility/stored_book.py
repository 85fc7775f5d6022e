"""The books that releases stored, and the questions whose answers must never change.

Each format has a folder, written by the first release that stored it, and never made again after that release:

    every_table/book.db.xz, postgresql.sql.xz   a book that uses every input table, with that release's own tables
    every_table/archive.zip, seal.txt           its backup
    every_table/figures.txt.xz                  its reports
    every_table/later_closes.txt                the closes that its inputs still allow
    archives/*.zip                              backups of more books
    archives/reports.txt.xz                     their reports

The archives of format 1 are the demo, five random books, and a small book for each mistake of the first rules.
Beside them, `unsplit.zip` is a book whose movements today's rules would only split, and `wide_cohort.zip` has a
group whose contracts were issued more than a year apart.
"""

import lzma
import re
from collections import Counter
from decimal import Decimal
from pathlib import Path

from support.helpers import actuals, rows
from support.stored_books import database

from ifrs17 import Book

HERE = Path(__file__).parent
FIRST_YEAR, YEAR_END = 2022, "2023-12-31"
BEFORE_ANY_BOOK = 2000
# The other notes, like an accrual, are calculated by the release that is run.
BOOKED_NOTES = ("lrc-lic", "components", "revenue", "new-business", "finance", "claims-development")


def archives():
    """By a name such as `format_1/demo`."""
    return {f"{path.parts[-3]}/{path.stem}": path for path in sorted(HERE.glob("format_*/archives/*.zip"))}


def restored(archive, location):
    book = Book(location)
    book.restore(archive)
    return book


def as_stored(folder, location):
    """The release's own tables and rows, on either database."""
    if "://" in location:
        with database(location) as connection:
            connection.execute(unpacked(folder / "postgresql.sql.xz"))
    else:
        Path(location).write_bytes(unpacked(folder / "book.db.xz"))
    return location


def unpacked(path):
    return lzma.decompress(path.read_bytes())


def closes_of(book):
    standing = Counter(book.trail(event="BookClosed")["date"])
    standing.subtract(book.trail(event="BookReopened")["date"])
    return sorted(+standing)


def unlock_all(book):
    if dict(book.status().values)["locked through"] != "none":
        book.unlock(closes_of(book)[0], reason="To apply today's rules")


def recalculate(book):
    unlock_all(book)
    return book.restate(recalculate=True, reason="Today's rules")


def keep_further(book, folder):
    book.close(*(folder / "later_closes.txt").read_text().split())
    book.unlock(YEAR_END, reason="An invoice was found")
    book.restate(actuals=actuals("G0", expense={YEAR_END: 123.45}).assign(reference="found"), reason="An invoice")


# Reports as text. They hold only money, so they are the same on every machine.


def figures(book):
    """Of a book in `every_table`: the lines of each report."""
    last_close = closes_of(book)[-1]
    reports = {
        "balances": book.balances([YEAR_END, last_close], by="group"),
        "as first reported": book.balances(YEAR_END, by="group", known_at="first-report"),
        "income": book.income(FIRST_YEAR, last_close, every="close", by="group", translate=True),
        "journal": book.journal(FIRST_YEAR, last_close).loc[:, :"gl_name"],  # later columns were added after these
        "trial balance": book.trial_balance(translate=True),
        **{note: book.disclose(note, FIRST_YEAR, last_close, translate=True) for note in BOOKED_NOTES},
        "trail": book.trail()[["position", "group", "event"]],
    }
    return {name: _lines_of(frame) for name, frame in reports.items()}


def booked_reports(book):
    """Of a book in `archives`: each amount that is not nil, so that a later release may add lines and columns."""
    closes = closes_of(book)
    since = (BEFORE_ANY_BOOK, closes[-1])
    reports = {
        "balances": book.balances(closes, by="group", booked=True),
        "income": book.income(*since, every="close", by="group", booked=True),
        "trial balance": book.trial_balance(by="group"),
        "statements": book.statements(*since, booked=True),
        "journal": book.journal(*since, summarise=True).drop(columns="description"),
        **{note: book.disclose(note, *since, booked=True) for note in BOOKED_NOTES},
    }
    return {name: [f"{key} {amount}" for key, amount in amounts(frame).items()] for name, frame in reports.items()}


def amounts(frame):
    """Those that are not nil, by the words of their row and the name of their column."""
    found = Counter()
    for row in rows(frame.astype(object).where(frame.notna(), "")):
        words = [str(cell) for name, cell in row.items() if name != "from" and cell and not isinstance(cell, Decimal)]
        found.update({"|".join([*words, name]): cell for name, cell in row.items() if isinstance(cell, Decimal)})
    return {key: amount for key, amount in found.items() if amount}


def _lines_of(frame):
    cells = rows(frame.astype(object).where(frame.notna(), ""))
    return ["|".join(frame.columns), *("|".join(map(str, row.values())) for row in cells)]


def write_sections(path, sections):
    text = "".join(f"{line}\n" for name, lines in sections.items() for line in (f"[{name}]", *lines))
    path.write_bytes(lzma.compress(text.encode()) if path.suffix == ".xz" else text.encode())


def read_sections(path):
    text = unpacked(path).decode() if path.suffix == ".xz" else path.read_text("utf-8")
    _, *parts = re.split(r"^\[(.+)\]\n", text, flags=re.MULTILINE)
    return {name: lines.splitlines() for name, lines in zip(parts[::2], parts[1::2], strict=True)}


def record_reports(folder, scratch):
    """What this release reports from each archive of a folder."""
    sections = {}
    for archive in sorted(folder.glob("*.zip")):
        book = restored(archive, scratch / f"{archive.stem}.db")
        sections |= {f"{archive.stem}: {name}": lines for name, lines in booked_reports(book).items()}
    write_sections(folder / "reports.txt.xz", sections)

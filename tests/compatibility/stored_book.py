"""A book that uses every input table, as one release stored it, with what that release reported from it.

Each release that stores something new adds a folder, which is never made again. With the release in OLD, and an empty
PostgreSQL database at URL:

    PYTHONPATH=OLD:tests python -P -m compatibility.stored_book FOLDER URL

    book.db.xz, postgresql.sql.xz   the book, with that release's own tables, on each database
    archive.zip, seal.txt           its backup
    figures.txt.xz                  its reports
    later_closes.txt                the closes that its inputs still allow
    later_figures.txt.xz            its balances and income after `keep_further`
"""

import lzma
import re
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from support import rich_tables
from support.helpers import actuals, rows
from support.random_books import RandomBook
from support.random_histories import write_table

from ifrs17 import Book

SEED = 0
FIRST_YEAR, YEAR_END = 2022, "2023-12-31"
NOTES = ("lrc-lic", "components", "revenue", "new-business", "csm-release", "finance", "claims-development")


def balances_and_income(book):
    last_close = book.balances()["date"][0]
    return _as_text(
        {
            "balances": book.balances([YEAR_END, last_close], by="group"),
            "as first reported": book.balances(YEAR_END, by="group", known_at="first-report"),
            "income": book.income(FIRST_YEAR, last_close, every="close", by="group", translate=True),
        }
    )


def figures(book):
    """Money only, so the text is the same on every machine."""
    last_close = book.balances()["date"][0]
    return balances_and_income(book) + _as_text(
        {
            "accrued": book.balances("2024-05-15", by="group"),
            "journal": book.journal(FIRST_YEAR, last_close),
            "trial balance": book.trial_balance(translate=True),
            **{note: book.disclose(note, FIRST_YEAR, last_close, translate=True) for note in NOTES},
            "trail": book.trail()[["position", "group", "event"]],
        }
    )


def _as_text(reports):
    lines = []
    for name, frame in reports.items():
        cells = rows(frame.astype(object).where(frame.notna(), ""))
        lines += [f"[{name}]", "|".join(frame.columns), *("|".join(map(str, row.values())) for row in cells)]
    return "\n".join(lines) + "\n"


def keep_further(book, folder):
    book.close(*(folder / "later_closes.txt").read_text().split())
    book.unlock(YEAR_END, reason="An invoice was found")
    book.restate(actuals=actuals("G0", expense={YEAR_END: 123.45}).assign(reference="found"), reason="An invoice")


def unpacked(path):
    return lzma.decompress(path.read_bytes())


def _inputs():
    inputs = RandomBook(SEED, models=("GMM", "VFA", "PAA"), currencies=("EUR", "USD"), rich=True)
    for feature in (rich_tables.add_reserving, rich_tables.add_valuations, rich_tables.add_quota_shares):
        feature(inputs)
    inputs.rows["fx"].clear()
    inputs.add_exchange_rates()
    return inputs


def _keep(book, inputs, closes):
    for table, found in inputs.rows.items():
        write_table(f"inputs/{table}.csv", found)
    book.load("inputs", signs="natural")
    book.close(*closes)
    book.label("first-report")
    book.export("batch-1.csv", summarise=True)
    late = actuals("G1", expense={YEAR_END: 40}).assign(reference="late")
    book.restate(actuals=late, reason="An invoice was missed")
    book.restate(actuals=late, reason="It was not ours", withdraw=True)
    book.lock(YEAR_END, reason="Audited")


def _dump(url):
    """As plain SQL, without psql's own commands and the settings that only some servers know."""
    command = ["pg_dump", "--no-owner", "--no-privileges", "--rows-per-insert=500", url]
    dump = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return re.sub(r"^(\\|SET |SELECT pg_catalog.set_config|--).*\n", "", dump, flags=re.MULTILINE)


def make(folder, url):
    folder.mkdir()
    inputs = _inputs()
    closes = [day for day in inputs.closes if day.year < 2025]
    (folder / "later_closes.txt").write_text("".join(f"{day}\n" for day in inputs.closes[len(closes) :][:2]))
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        book = Book("book.db", actor="controller")
        _keep(book, inputs, closes)
        (folder / "seal.txt").write_text(book.backup(folder / "archive.zip") + "\n")
        Book(url).restore(folder / "archive.zip")
        files = {"book.db": Path("book.db").read_bytes(), "postgresql.sql": _dump(url).encode()}
        files["figures.txt"] = figures(book).encode()
        keep_further(book, folder)
        files["later_figures.txt"] = balances_and_income(book).encode()
    for name, data in files.items():
        (folder / f"{name}.xz").write_bytes(lzma.compress(data))


if __name__ == "__main__":
    make(Path(sys.argv[1]).resolve(), sys.argv[2])

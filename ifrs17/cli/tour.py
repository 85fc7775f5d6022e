"""The demo: a sample insurer from its files to its journal."""

import os
import sys
from contextlib import suppress
from pathlib import Path

from ifrs17.book import Book
from ifrs17.cli.app import Call
from ifrs17.cli.output import show
from ifrs17.demo.sample import write_sample
from ledger.domain.errors import BookError, Refused

NEXT = (
    "balances --at 2024-08-15 --by group",
    'explain csm_release --group "Term life 2023" --from 2024Q4 --to 2024Q4',
    "disclose lrc-lic --from 2024 --to 2024",
    "pack --from 2024 --to 2024 --output pack.xlsx",
    "forecast --to 2027 --every year",
    "verify",
    "serve",
)


def tour(call: Call, folder: Path) -> None:
    book = Book(call.location or os.environ.get("IFRS17_BOOK") or folder / "output" / "book.db", actor=call.actor)
    with suppress(BookError):
        if "Sample Mutual" not in set(book.status()["value"]):
            raise Refused(f"{book.location} is not the sample's book. Give the demo a new one with --book.")
    book.load(write_sample(folder))
    show(book.close(every="quarter", until="2024-12-31"))
    print()
    show(book.balances(["2023-12-31", "2024-12-31"]))
    show(book.balances("2024-12-31", by="portfolio"))
    show(book.income("2023-01-01", "2024-12-31", every="year"))
    show(book.journal("2023-01-01", "2024-12-31"), output=folder / "output" / "journal.csv")
    lines = [f"The inputs are in {folder}, and the book is {book.location}. Try:"]
    lines += [f'  ifrs17 --book "{book.location}" {command}' for command in NEXT]
    print("\n".join(lines), file=sys.stderr)

"""What every general ledger's format is given: the journal's lines, and the user's settings for it."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ledger.domain.book import BookOfAccounts
from ledger.domain.errors import Refused, nearest
from ledger.domain.money import to_decimal
from projections.journal_queries import JournalLine
from projections.trail_queries import change_at
from reports.render.printable import on_one_line

LINE_END = "\r\n"  # of the delimited formats

_LONGEST_NARRATION = 2000  # characters, where a format sets no limit: it only cuts off an absurd name


class Entry(NamedTuple):
    number: int  # from 1 and without gaps, unlike positions
    lines: Sequence[JournalLine]


@dataclass(frozen=True)
class Export:
    lines: Sequence[JournalLine]
    book: BookOfAccounts
    settings: Mapping[str, str]
    output: Path | None = None
    layout: Path | None = None

    def entries(self) -> Iterator[Entry]:
        by_entry = groupby(self.lines, lambda line: (line.position, line.day, line.currency))
        for number, (_, lines) in enumerate(by_entry, 1):
            yield Entry(number, list(lines))

    def numbered_lines(self) -> Iterator[tuple[int, JournalLine]]:
        """Each line, with the number of its entry."""
        return ((entry.number, line) for entry in self.entries() for line in entry.lines)

    def recorded_on(self, line: JournalLine) -> dt.date:
        return change_at(self.book, line.position).recorded_at.date()

    def settings_over(self, defaults: Mapping[str, str]) -> dict[str, str]:
        """A format has only the settings that it has defaults for."""
        for name in self.settings:
            if name not in defaults:
                raise Refused(f"{name!r} is not a setting of this format. {nearest(name, defaults)}".strip())
        return {**defaults, **self.settings}

    def require_chart(self, format: str) -> None:
        if not all(line.ledger_account.code for line in self.lines):
            raise Refused(f"The format {format} needs your general ledger's accounts. Load the table `accounts`.")


def amount_of(line: JournalLine) -> Decimal:
    """A debit is positive."""
    return to_decimal(line.amount, line.decimals)


def debit_of(line: JournalLine) -> Decimal | None:
    return amount_of(line) if line.amount > 0 else None


def credit_of(line: JournalLine) -> Decimal | None:
    return to_decimal(-line.amount, line.decimals) if line.amount < 0 else None


def narration(description: str, group: str, longest: int = _LONGEST_NARRATION) -> str:
    """On one line: none of these formats can hold a line break or a tab."""
    text = f"{description} - {group}" if group else description
    return single_spaced(on_one_line(text))[:longest]


def single_spaced(text: str) -> str:
    return " ".join(text.split())

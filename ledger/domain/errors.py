"""Refusals. Each names its cause, and leaves the book as it was."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass


class Refused(Exception):
    """The request cannot be met; the message says why and what to do."""


class BookError(Refused):
    """The book is missing, is no book, is busy, or cannot be read or written."""


@dataclass(frozen=True)
class Problem:
    """One fault in an input, where the user's editor shows it."""

    message: str
    remedy: str = ""
    file: str = ""
    sheet: str = ""
    row: int | None = None
    column: str = ""
    value: str | None = None

    def __str__(self) -> str:
        place = [self.file, self.sheet and f"sheet {self.sheet}", self.row and f"row {self.row}"]
        place.append(self.column and f"column {self.column}")
        where = ", ".join(part for part in place if part)
        value = f"{self.value[:80]!r} " if self.value else ""
        return f"{where}{': ' if where else ''}{value}{self.message}. {self.remedy}".strip()


class InputError(Refused):
    """Inputs were refused. `problems` holds the first faults, `count` how many there are."""

    def __init__(self, problems: Sequence[Problem], count: int = 0) -> None:
        self.problems = list(problems)
        self.count = max(count, len(problems))
        lines = [f"{counted(self.count, 'problem')} in the inputs; nothing was stored."]
        lines += [f"  {problem}" for problem in problems]
        if self.count > len(problems):
            lines.append(f"  ... and {self.count - len(problems):,} more.")
        super().__init__("\n".join(lines))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[str], most: int = 5) -> str:
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def nearest(word: str, valid: Iterable[str]) -> str:
    """A remedy for a word that is not among the valid ones."""
    by_lower = {name.lower(): name for name in valid}
    close = difflib.get_close_matches(word.lower()[:100], list(by_lower), 1, 0.7)
    if close:
        return f"Did you mean {by_lower[close[0]]!r}?"
    return f"Use one of: {listed(by_lower.values(), 20)}." if by_lower else ""

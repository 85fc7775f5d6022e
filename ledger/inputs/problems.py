"""Where an input came from, and the faults found in it.

A load does not stop at its first fault. It gathers them, each with the file, row and column at which the user's editor
shows it, so that one round of corrections is usually enough.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from ledger.domain.errors import InputError, Problem
from ledger.inputs.starter_mapping import StarterMapping

MOST_SHOWN = 50  # about a screenful; the rest are only counted
FRAME_NAME = "DataFrame"  # stands for the file of rows that came from none


@dataclass(frozen=True, eq=False)
class Origin:
    """One sheet of one load. Two origins are never equal, even where one file is a copy of the other."""

    file: str
    sheet: str  # blank unless the file is a workbook
    digest: str  # of the whole file

    @property
    def label(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file

    def problem(
        self, message: str, remedy: str = "", *, row: int | None = None, column: str = "", value: str | None = None
    ) -> Problem:
        return Problem(message, remedy, self.file, self.sheet, row, column, value)


class Problems:
    def __init__(self) -> None:
        self.shown: list[Problem] = []
        self.count = 0
        self.mapping = StarterMapping()

    def add(self, problem: Problem) -> None:
        self.count += 1
        if len(self.shown) < MOST_SHOWN:
            self.shown.append(problem)

    def extend(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            self.add(problem)

    def absorb(self, other: "Problems") -> None:
        """Take over the faults of a part of the load, with those that it only counted."""
        self.shown = (self.shown + other.shown)[:MOST_SHOWN]
        self.count += other.count

    def refuse_if_any(self) -> None:
        if self.count:
            raise InputError(self.shown, self.count, self.mapping.text())

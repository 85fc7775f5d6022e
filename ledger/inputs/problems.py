"""The faults of one load, gathered so that they are reported together."""

from ledger.domain.errors import InputError, Problem

MOST_SHOWN = 50
MOST_OF_A_KIND = 5


class Problems:
    def __init__(self) -> None:
        self.shown: list[Problem] = []
        self.count = 0

    def add(self, problem: Problem) -> None:
        self.count += 1
        if len(self.shown) < MOST_SHOWN:
            self.shown.append(problem)

    def extend(self, other: "Problems") -> None:
        self.shown = (self.shown + other.shown)[:MOST_SHOWN]
        self.count += other.count

    def refuse_if_any(self) -> None:
        if self.count:
            raise InputError(self.shown, self.count)

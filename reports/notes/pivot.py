"""A note as a grid of lines and columns for each block of groups, with its totals."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ledger.domain.dates import Day
from ledger.domain.errors import Refused
from ledger.domain.terms import Terms
from ledger.measurement.movements import MOVEMENTS, Movement
from projections.figures import Figures, Sums
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd

Cell = tuple[str, str, int]  # line, column and sign
Totals = Mapping[str, Sequence[str]]


@dataclass
class Grid:
    figures: Figures
    lines: Sequence[str]
    columns: Sequence[str]
    totals: Totals = field(default_factory=dict)
    dimensions: tuple[str, ...] = ("side",)  # contracts issued and reinsurance held are shown apart (98)
    adds_across: bool = True
    sums: Sums = field(default_factory=Sums)

    def add(self, terms: Terms, line: str, column: str, amount: int) -> None:
        key = self.figures.key(terms, *(name for name in self.dimensions if name not in self.figures.by))
        self.sums.rows[key][f"{line}|{column}"] += amount

    def pivot(
        self, start: Day, end: Day, cells: Callable[[Terms, Movement, str], Iterator[Cell]], by_step: bool = False
    ) -> None:
        for terms, movement, step, amount in self.figures.movements(start, end, by_step):
            for line, column, sign in cells(terms, MOVEMENTS[movement], step) if amount else ():
                self.add(terms, line, column, sign * amount)

    def frame(self, ties: bool = False, footnotes: Sequence[str] = ()) -> pd.DataFrame:
        """With `ties`, the line closing was filled from the balances, and must equal the sum of the lines above."""
        rows, figures = [], self.figures
        for key, cells in sorted(self.sums.rows.items(), key=lambda item: ["~" * (x == "held") + x for x in item[0]]):
            for line in self.lines if any(cells.values()) else ():
                for column in self.columns if line in self.totals else ():
                    total = sum(cells[f"{part}|{column}"] for part in self.totals[line])
                    if ties and line == "closing" and total != cells[f"closing|{column}"]:
                        raise Refused(f"The note does not tie for {' '.join(key)}, {column}. Run `ifrs17 verify`.")
                    cells[f"{line}|{column}"] = total
                amounts = [cells[f"{line}|{column}"] for column in self.columns]
                amounts += [sum(amounts)] * self.adds_across
                rows.append((*key, line, *(figures.money(amount, key[-1]) for amount in amounts)))
        labels = (*figures.by, *(name for name in self.dimensions if name not in figures.by), "currency", "line")
        totals = {line: dict.fromkeys(parts, 1) for line, parts in self.totals.items()}
        columns = (*labels, *self.columns, *["total"] * self.adds_across)
        return frame(rows, columns, "note", totals=totals, footnotes=[*["ties"] * ties, *footnotes])

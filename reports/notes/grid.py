"""A note as a grid of lines and columns, with one block for each row of the report's split.

A note says which cells a movement enters, and with what sign. The grid adds the amounts up, fills in the totals, and
lays the blocks out. Contracts issued and reinsurance held are never in the same block (98).
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ledger.domain.dates import Day
from ledger.domain.dimensions import Dimension
from ledger.domain.errors import Refused
from ledger.domain.money import MinorUnits
from ledger.domain.terms import Side, Terms
from projections.figures import Figures
from projections.source import MovementTotal
from projections.sums import Key
from reports.amounts import amounts_of
from reports.keys import Footnote, ReportKind
from reports.notes.lines import Subtotal
from reports.rows import Report, Totals

AMOUNT = "amount"  # the column of a note that has only one
_AFTER_EVERY_LETTER = "~"

Block = defaultdict[tuple[str, str], MinorUnits]  # by line and column
Parts = Mapping[str, Sequence[str]]  # for each line that is a total, the lines that it adds up


class Placement(NamedTuple):
    line: str
    column: str
    sign: int


class Layout(NamedTuple):
    lines: Sequence[str]  # a total comes after its parts
    columns: Sequence[str]
    parts: Parts

    @property
    def totals(self) -> Totals:
        return {line: dict.fromkeys(parts, 1) for line, parts in self.parts.items()}


class Grid:
    def __init__(self, figures: Figures, also_by: Sequence[str] = (Dimension.SIDE,)) -> None:
        self.figures = figures
        self.blocks: defaultdict[Key, Block] = defaultdict(lambda: defaultdict(int))
        self._also_by = [name for name in also_by if name not in figures.by]
        self._keys: dict[str, Key] = {}

    @property
    def key_columns(self) -> tuple[str, ...]:
        return (*self.figures.by, *self._also_by, Dimension.CURRENCY)

    def add(self, terms: Terms, line: str, column: str, amount: MinorUnits) -> None:
        self.block_of(terms)[line, column] += amount

    def block_of(self, terms: Terms) -> Block:
        if terms.group not in self._keys:
            self._keys[terms.group] = self.figures.key(terms, *self._also_by)
        return self.blocks[self._keys[terms.group]]

    def add_movements(
        self, start: Day, end: Day, place: Callable[[MovementTotal], Iterable[Placement]], by_step: bool = False
    ) -> None:
        for total in self.figures.movements(start, end, by_step):
            if total.amount:
                for line, column, sign in place(total):
                    self.add(total.terms, line, column, sign * total.amount)

    def filled_blocks(self) -> dict[Key, Block]:
        """Those with any amount, in the order of their keys but with reinsurance held after contracts issued."""
        keys = sorted(self.blocks, key=lambda key: list(map(_sorts_as, key)))
        return {key: self.blocks[key] for key in keys if any(self.blocks[key].values())}

    def report(self, layout: Layout, *footnotes: Footnote) -> Report:
        """With the footnote that it ties, its closing line came from the balances and must equal the lines above."""
        adds_across = len(layout.columns) > 1
        rows = []
        for key, block in self.filled_blocks().items():
            with_totals = _with_totals(block, layout)
            if Footnote.TIES in footnotes:
                _require_tie(key, block, with_totals, layout)
            for line in layout.lines:
                amounts = [with_totals[line, column] for column in layout.columns]
                if adds_across:
                    amounts.append(sum(amounts))
                rows.append((*key, line, *amounts_of(self.figures, key, *amounts)))
        columns = [*self.key_columns, "line", *layout.columns]
        if adds_across:
            columns.append(Subtotal.TOTAL)
        return Report(ReportKind.NOTE, columns, rows, totals=layout.totals, footnotes=footnotes)


def is_reinsurance_held(key: Key) -> bool:
    return Side.HELD in key


def _sorts_as(value: str) -> str:
    return _AFTER_EVERY_LETTER + value if value == Side.HELD else value


def _with_totals(block: Block, layout: Layout) -> Block:
    filled = block.copy()
    for line in layout.lines:
        if line in layout.parts:
            for column in layout.columns:
                filled[line, column] = sum(filled[part, column] for part in layout.parts[line])
    return filled


def _require_tie(key: Key, block: Block, with_totals: Block, layout: Layout) -> None:
    for column in layout.columns:
        if block[Subtotal.CLOSING, column] != with_totals[Subtotal.CLOSING, column]:
            raise Refused(f"The note does not tie for {' '.join(key)}, {column}. Run `ifrs17 verify`.")

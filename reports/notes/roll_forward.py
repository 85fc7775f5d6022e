"""What every reconciliation shares: it leads some accounts from their opening to their closing balance (98-99).

The balances and the movements are read from different projections, so that they tie is a check and not an identity.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ledger.domain.accounts import Account
from ledger.domain.dates import Day
from ledger.domain.notices import NoticeCode, notify
from ledger.domain.terms import Terms
from projections.figures import Figures
from projections.source import MovementTotal
from projections.totals import in_asset_position
from reports.keys import Footnote
from reports.notes.grid import Grid, Layout, Parts, Placement
from reports.notes.lines import CLOSING_LINES, OPENING_LINES, Subtotal
from reports.rows import Report

_WITH_THEIR_SPLIT: Parts = {Subtotal.OPENING: OPENING_LINES, Subtotal.CLOSING: CLOSING_LINES}


class RollForward(NamedTuple):
    column_of: Callable[[Terms, Account], str | None]  # None for an account that the note leaves out
    line_of: Callable[[MovementTotal], str | None]  # a movement has its line in each note that shows its accounts
    sign: int = 1  # -1 shows an asset as positive
    by_step: bool = False

    def grid(self, figures: Figures, start: Day, end: Day) -> Grid:
        grid = Grid(figures)
        self._add_balances(grid, start - 1, *OPENING_LINES)
        self._add_balances(grid, end, *CLOSING_LINES)
        grid.add_movements(start, end, self._place, self.by_step)
        return grid

    def _add_balances(self, grid: Grid, day: Day, net_line: str, assets_line: str, liabilities_line: str) -> None:
        figures = grid.figures
        assets = in_asset_position(figures, day)
        for name, balances in figures.balances(day).items():
            terms = figures.groups[name]
            own_line = assets_line if name in assets else liabilities_line
            for account, amount in balances.items():
                if column := self.column_of(terms, account):
                    grid.add(terms, net_line, column, self.sign * amount)
                    grid.add(terms, own_line, column, self.sign * amount)

    def _place(self, total: MovementTotal) -> Iterator[Placement]:
        for account, sign in total.movement.balance_signs:
            column = self.column_of(total.terms, account)
            if column and (line := self.line_of(total)):
                yield Placement(line, column, self.sign * sign)


def lines_up_to(line: str, parts: Parts) -> list[str]:
    """In order: a total follows its parts, and a balance is followed by its assets and its liabilities."""
    before = [earlier for part in parts.get(line, ()) for earlier in lines_up_to(part, parts)]
    return [*before, *_WITH_THEIR_SPLIT.get(line, [line])]


def tied(grid: Grid, layout: Layout, *footnotes: Footnote) -> Report:
    report = grid.report(layout, Footnote.TIES, *footnotes)
    notify(NoticeCode.NOTE_TIES, "Opening balance + movements = closing balance, exactly.")
    return report

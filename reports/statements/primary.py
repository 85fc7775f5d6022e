"""The primary statements: financial position (78) and profit or loss with OCI (80), each beside its comparative.

The comparatives are the position on the eve of the period, and the result of the same period a year earlier.
"""

from collections.abc import Iterable

from ledger.domain.dates import Day, iso
from projections.balances import PositionLine
from projections.figures import Figures
from projections.income import IncomeLine
from projections.sums import Key, Sums
from projections.totals import income_sums, position_sums
from reports.amounts import amounts_of
from reports.keys import ReportKind, Statement
from reports.rows import Cell, Report
from reports.statements.periods import year_earlier


def statements(figures: Figures, start: Day, end: Day) -> Report:
    eve = start - 1
    earlier = year_earlier(start, end)
    positions = (position_sums(figures, end), position_sums(figures, eve))
    results = (income_sums(figures, start, end), income_sums(figures, earlier.start, earlier.end))
    rows = [
        *_rows(figures, Statement.POSITION, PositionLine, *positions),
        *_rows(figures, Statement.PROFIT_OR_LOSS, IncomeLine, *results),
    ]
    headings = {
        Statement.POSITION: (iso(end), iso(eve)),
        Statement.PROFIT_OR_LOSS: (f"{iso(start)}\n{iso(end)}", f"{iso(earlier.start)}\n{iso(earlier.end)}"),
    }
    columns = ("statement", *figures.by, "currency", "line", "current", "comparative")
    return Report(ReportKind.STATEMENTS, columns, rows, headings=headings)


def _rows(
    figures: Figures, statement: Statement, lines: Iterable[str], current: Sums[Key], comparative: Sums[Key]
) -> list[tuple[Cell, ...]]:
    return [
        (statement, *key, line, *amounts_of(figures, key, current.rows[key][line], comparative.rows[key][line]))
        for key in sorted({*current.rows, *comparative.rows})
        for line in lines
    ]

"""The income statement of one period or several, with one row for each line that is not nil."""

from collections.abc import Iterable

from ledger.domain.dates import Day, to_date
from projections.figures import Figures
from projections.income import INCOME_LINES, IncomeLine
from projections.totals import income_sums
from reports.amounts import amounts_of
from reports.keys import ReportKind
from reports.rows import Report
from reports.statements.periods import DateRange, periods


def income(figures: Figures, start: Day, end: Day, every: str | None = None) -> Report:
    return income_of(figures, periods(start, end, every, figures.closes, figures.catalogue.settings.year_end))


def income_of(figures: Figures, ranges: Iterable[DateRange]) -> Report:
    rows = [
        (to_date(start), to_date(end), *key, line, *amounts_of(figures, key, amounts[line]))
        for start, end in ranges
        for key, amounts in income_sums(figures, start, end).sorted()
        for line in INCOME_LINES
        if amounts[line] or line is IncomeLine.PROFIT
    ]
    return Report(ReportKind.INCOME, ("from", "to", *figures.by, "currency", "line", "amount"), rows)

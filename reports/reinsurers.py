"""The balances with reinsurers, to set beside their statements of account."""

from collections.abc import Iterable

from ledger.domain.dates import Day, to_date
from ledger.domain.dimensions import Dimension
from projections.figures import Figures
from projections.reinsurers import ReinsurerColumn, balances_with_reinsurers, with_their_treaties
from reports.amounts import amounts_of
from reports.keys import Footnote, ReportKind
from reports.rows import Report


def reinsurers_report(figures: Figures, days: Iterable[Day]) -> Report:
    """By treaty, unless another split was asked for."""
    figures = with_their_treaties(figures)
    if not figures.selection.by:
        figures = figures.split_by(Dimension.GROUP)
    rows = [
        (to_date(day), *key, *amounts_of(figures, key, *(amounts[column] for column in ReinsurerColumn)))
        for day in sorted(set(days))
        for key, amounts in balances_with_reinsurers(figures, day).sorted()
    ]
    columns = ("date", *figures.by, "currency", *ReinsurerColumn)
    return Report(ReportKind.REINSURERS, columns, rows, footnotes=[Footnote.REINSURERS])

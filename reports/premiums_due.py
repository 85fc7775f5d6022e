"""Premiums due and not received: from the premium written to what is still due, and from there to the LRC."""

from collections.abc import Iterable

from ledger.domain.dates import Day, to_date
from ledger.domain.dimensions import Dimension
from projections.figures import Figures
from projections.premiums_due import DueColumn, premiums_due
from reports.amounts import amounts_of
from reports.keys import Footnote, ReportKind
from reports.rows import Report


def premiums_due_report(figures: Figures, days: Iterable[Day]) -> Report:
    """By group, unless another split was asked for."""
    if not figures.selection.by:
        figures = figures.split_by(Dimension.GROUP)
    rows = [
        (to_date(day), *key, *amounts_of(figures, key, *(amounts[column] for column in DueColumn)))
        for day in sorted(set(days))
        for key, amounts in premiums_due(figures, day).sorted()
    ]
    columns = ("date", *figures.by, "currency", *DueColumn)
    return Report(ReportKind.PREMIUMS_DUE, columns, rows, footnotes=[Footnote.PREMIUMS_DUE])

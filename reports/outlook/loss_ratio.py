"""The expected loss ratio of unexpired PAA cover, for Canada's Minimum Capital Test.

It is the discounted losses and expenses of that cover, without risk adjustment, over its remaining revenue.
"""

from ledger.domain.dates import Day, to_date
from ledger.domain.errors import listed
from ledger.domain.notices import NoticeCode, warn
from projections.figures import Figures
from projections.unexpired_cover import unexpired_cover
from reports.amounts import amounts_of
from reports.keys import ReportKind
from reports.rows import Report


def expected_loss_ratio(figures: Figures, day: Day) -> Report:
    by_row, unknown = unexpired_cover(figures, day)
    if unknown:
        warn(
            NoticeCode.LEFT_OUT,
            f"Left out {listed(unknown)}: no expected claims or assumptions for the unexpired cover.",
        )
    rows = [
        (to_date(day), *key, *amounts_of(figures, key, cover.losses, cover.expenses, cover.revenue), cover.loss_ratio)
        for key, cover in sorted(by_row.items())
        if cover.revenue > 0
    ]
    columns = ("date", *figures.by, "currency", "losses", "expenses", "remaining_revenue", "loss_ratio")
    return Report(ReportKind.LOSS_RATIO, columns, rows)

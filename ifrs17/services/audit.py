"""What an auditor asks of the book: what happened, who did it, what it changed, and where a figure comes from."""

from ifrs17.services.arguments import DateLike
from ifrs17.services.figures import Figures, Selection, period_of
from ledger.domain.dates import Day
from ledger.domain.known_at import Point
from ledger.storage.store import Store
from projections.balances import BALANCE_COLUMNS
from projections.trail_queries import TrailFilter
from reports.audit import differences, explanation
from reports.audit import trail as trail_reports
from reports.rows import Report

__all__ = ["DIFFERENCES_BY", "TrailFilter", "diff", "explain", "history", "trail"]

DIFFERENCES_BY = "group"  # unless the user says otherwise, because a restatement reaches groups one by one


def trail(figures: Figures, wanted: TrailFilter, limit: int | None = None, offset: int = 0) -> Report:
    """Its count is of all the events that match."""
    return trail_reports.trail(figures, wanted, limit, offset)


def history(figures: Figures) -> Report:
    return trail_reports.history(figures)


def diff(store: Store, selection: Selection, before: Point, after: Point | None) -> Report:
    """Without a later point, up to now."""
    with store.read() as view:
        first = view.as_known_at(before)
        last = view.as_known_at(after)
        between = map(view.at, differences.points_between(view.book, first.position, last.position))
        return differences.diff_in_stages(Figures.over([first, *between, last], selection))


def explain(figures: Figures, line: str, start: DateLike | None, end: DateLike | None, at: DateLike | None) -> Report:
    """Without a start, a balance is explained from the beginning, and a result `at` a close by that close alone."""
    period = period_of(figures, start, end if at is None else at)
    first_day: Day | None = period.start
    if start is None and line in BALANCE_COLUMNS:
        first_day = None
    elif start is None and at is not None and period.end in figures.closes[1:]:
        first_day = figures.period_start(period.end)
    return explanation.explain_line(figures, line, first_day, period.end)

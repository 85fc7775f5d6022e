"""What changed between two points in the log: line by line, with who, when and why."""

from __future__ import annotations

from bisect import bisect_left
from typing import TYPE_CHECKING

from sqlalchemy import select

from ledger.domain.dates import FOREVER, NO_DATE, Day, to_date
from ledger.domain.errors import Refused
from projections import trail
from projections.balances import BALANCE_COLUMNS
from projections.figures import Figures
from projections.income import INCOME_LINES
from projections.sums import Sums
from projections.totals import balance_sums, income_sums
from reports.audit.trail import timestamp
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd


def _lines(figures: Figures, day: Day) -> Sums:
    """A close's own result, and its balances."""
    if day not in figures.closes:
        return Sums()
    before = figures.view.book.close_before(day)
    sums = income_sums(figures, min(figures.catalogue.first_day(), day) if before == NO_DATE else before + 1, day)
    for key, row in balance_sums(figures, day).rows.items():
        sums.add(key, row)
    return sums


def diff(before: Figures, after: Figures) -> pd.DataFrame:
    if before.view.position > after.view.position:
        raise Refused("Give the earlier point first.")
    changes = after.view.book.changes
    ends = [change.last for change in changes]
    touched: dict[str, set[tuple[Day, int]]] = {}
    c = trail.table.c
    query = select(c.owner, c.day, c.position).where(c.event.in_(("PeriodClosed", "PeriodReopened")))
    for group, day, position in after.view.connection.execute(
        query.where(c.position > before.view.position, c.position <= after.view.position)
    ):
        touched.setdefault(group, set()).add((day, bisect_left(ends, position)))
    if "group" in after.by:  # unless rows add groups together, only those that were posted to can differ
        before, after = before.only(touched), after.only(touched)
    causes: dict[tuple[str, ...], set[tuple[Day, int]]] = {}
    for figures in (before, after):
        for name in touched.keys() & figures.groups.keys():
            causes.setdefault(figures.key(figures.groups[name]), set()).update(touched[name])
    days = sorted({*before.closes, *after.closes})
    first = min((day for found in touched.values() for day, _ in found), default=FOREVER)
    rows = []
    for day in (day for day in days if day >= first):
        old, new = _lines(before, day), _lines(after, day)
        for key in sorted({*old.rows, *new.rows}):
            indexes = {i for d, i in causes.get(key, ()) if d == day} or {i for d, i in causes.get(key, ()) if d < day}
            made = [changes[index] for index in sorted(indexes) if index < len(changes)]
            who = [
                "; ".join(dict.fromkeys(values))
                for values in (
                    [change.recorded_by for change in made],
                    [timestamp(change.recorded_at) for change in made],
                    [change.reason or change.command for change in made],
                )
            ]
            money = (after if key[-1] in after.decimals else before).money
            for line in (*INCOME_LINES, *BALANCE_COLUMNS):
                was, now = old.rows[key][line], new.rows[key][line]
                if was != now:
                    rows.append((to_date(day), *key, line, *(money(x, key[-1]) for x in (was, now, now - was)), *who))
    columns = (
        "date",
        *after.by,
        "currency",
        "line",
        "before",
        "after",
        "difference",
        "recorded_by",
        "recorded_at",
        "reason",
    )
    return frame(rows, columns, "diff")

"""What changed between two points in the log: close by close and line by line, with who changed it, when and why.

A figure can only differ where a group's close was made or reversed between the two points. Those repostings say which
groups and closes are worth comparing, and their commands are the causes that are shown.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from ledger.domain.book import RECALCULATION, BookOfAccounts, Change
from ledger.domain.dates import FOREVER, Day, to_date
from ledger.domain.dimensions import Dimension
from ledger.domain.errors import Refused
from projections.balances import BALANCE_COLUMNS
from projections.figures import Figures
from projections.income import INCOME_LINES
from projections.sums import Key, Sums
from projections.totals import result_and_balances
from projections.trail_queries import Reposting, repostings_after
from reports.audit.phrases import timestamp
from reports.keys import ReportKind
from reports.rows import Cell, Report

CAUSE_COLUMNS = ("recorded_by", "recorded_at", "reason")


def points_between(book: BookOfAccounts, before: int, after: int) -> list[int]:
    """Where each recalculation between two positions began and ended, so that a change of rules is shown apart."""
    recalculations = [change for change in book.changes if change.command == RECALCULATION]
    points = {point for change in recalculations for point in (change.first - 1, change.last)}
    return sorted(point for point in points if before < point < after)


def diff_in_stages(points: Sequence[Figures]) -> Report:
    """From each point to the next."""
    stages = [diff(before, after) for before, after in pairwise(points)]
    return replace(stages[-1], rows=[row for stage in stages for row in stage.rows])


def in_both_currencies(in_own_currencies: Report, translated: Report) -> Report:
    """A group that is kept in the reporting currency has the same rows in each, and is shown once."""
    return replace(in_own_currencies, rows=list(dict.fromkeys([*in_own_currencies.rows, *translated.rows])))


def rules_then_inputs(rules: Report, inputs: Report) -> Report:
    """The result of a restatement that reached closes under earlier rules. A last column names each cause."""
    rows = [*((*row, "rules") for row in rules.rows), *((*row, "inputs") for row in inputs.rows)]
    return replace(inputs, columns=(*inputs.columns, "cause"), rows=rows)


def diff(before: Figures, after: Figures) -> Report:
    if before.position > after.position:
        raise Refused("Give the earlier point first.")
    repostings = repostings_after(after.view, before.position)
    if Dimension.GROUP in after.by:  # no row adds groups together, so the other groups need not be read
        reposted = {reposting.group for reposting in repostings}
        before = before.only(reposted)
        after = after.only(reposted)
    repostings_by_key = _by_key(repostings, (before, after))
    earliest = min((reposting.day for reposting in repostings), default=FOREVER)
    closes = sorted(day for day in {*before.closes, *after.closes} if day >= earliest)
    rows = [row for day in closes for row in _rows_of_close(before, after, day, repostings_by_key)]
    columns = ("date", *after.by, "currency", "line", "before", "after", "difference", *CAUSE_COLUMNS)
    return Report(ReportKind.DIFF, columns, rows)


def _by_key(repostings: Collection[Reposting], points: Iterable[Figures]) -> dict[Key, set[Reposting]]:
    """A group whose terms were restated can be in one row before and in another after."""
    by_key: defaultdict[Key, set[Reposting]] = defaultdict(set)
    for figures in points:
        for reposting in repostings:
            if terms := figures.groups.get(reposting.group):
                by_key[figures.key(terms)].add(reposting)
    return by_key


def _rows_of_close(
    before: Figures, after: Figures, day: Day, repostings_by_key: Mapping[Key, Collection[Reposting]]
) -> Iterator[tuple[Cell, ...]]:
    old = _figures_of_close(before, day)
    new = _figures_of_close(after, day)
    for key in sorted({*old.rows, *new.rows}):
        *_, currency = key
        money = after.money if currency in after.decimals else before.money
        causes = _who_when_why(_causes(repostings_by_key.get(key, ()), day))
        for line in (*INCOME_LINES, *BALANCE_COLUMNS):
            was = old.rows[key][line]
            now = new.rows[key][line]
            if was != now:
                amounts = [money(amount, currency) for amount in (was, now, now - was)]
                yield to_date(day), *key, line, *amounts, *causes


def _figures_of_close(figures: Figures, day: Day) -> Sums[Key]:
    """The close's own result, and its balances."""
    if day not in figures.closes:
        return Sums()
    return result_and_balances(figures, figures.book.close_before(day) + 1, day)


def _causes(repostings: Collection[Reposting], day: Day) -> list[Change]:
    """The commands that reposted this close, or else those that reposted an earlier one, which it opens from."""
    causing = [reposting for reposting in repostings if reposting.day == day]
    if not causing:
        causing = [reposting for reposting in repostings if reposting.day < day]
    return sorted({reposting.change for reposting in causing if reposting.change})


def _who_when_why(changes: Collection[Change]) -> tuple[str, str, str]:
    return (
        _each_once(change.recorded_by for change in changes),
        _each_once(timestamp(change.recorded_at) for change in changes),
        _each_once(change.reason or change.command for change in changes),
    )


def _each_once(texts: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(texts))

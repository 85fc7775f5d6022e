"""Making closes and changing them, each with the report of what it did.

The report is drawn inside the command's own transaction, so a dry run shows exactly what the real one would.
"""

from collections.abc import Iterable, Sequence
from functools import partial

from ifrs17.services.arguments import DateLike, Names, optional_day
from ifrs17.services.figures import Figures, select
from ledger.domain.dates import Day
from ledger.domain.errors import Refused
from ledger.inputs.options import ReadOptions, Source
from ledger.services import close as close_service
from ledger.services import restate as restate_service
from ledger.services.catalogue import Catalogue
from ledger.services.close import Calendar
from ledger.services.workers import Workers
from ledger.storage.store import Store
from reports import statements
from reports.audit import differences
from reports.audit import status as status_report
from reports.rows import Report

__all__ = [
    "IncompleteCalendar",
    "MixedRestatement",
    "Workers",
    "calendar_of",
    "close",
    "recalculate",
    "reopen",
    "require_one_kind_of_restatement",
    "restate",
    "status",
]


class IncompleteCalendar(Refused):
    def __init__(self) -> None:
        super().__init__("Give the dates to close, or both `every` and `until`.")


class MixedRestatement(Refused):
    pass


def calendar_of(days: Sequence[Day], every: str | None, until: DateLike | None) -> Calendar:
    if (every is None) != (until is None) or not (days or every):
        raise IncompleteCalendar
    return Calendar(days, every, optional_day(until))


def status(figures: Figures, next_close: Day | None) -> Report:
    return status_report.status(figures, next_close)


def close(store: Store, calendar: Calendar, *, by: Names | None, dry_run: bool, workers: Workers) -> Report:
    """Returns each close's main figures."""
    selected_figures = partial(Figures.of, selection=select(by))
    with close_service.close(store, calendar, dry_run=dry_run, workers=workers, check_first=selected_figures) as closed:
        return statements.close_summary(selected_figures(closed.catalogue), closed.days)


def restate(
    store: Store,
    sources: Iterable[Source],
    options: ReadOptions,
    reason: str,
    *,
    withdraw: bool,
    dry_run: bool,
    workers: Workers,
) -> Report:
    with restate_service.restate(
        store, sources, options, reason, withdraw=withdraw, dry_run=dry_run, workers=workers
    ) as restated:
        return _what_moved(restated)


def recalculate(store: Store, reason: str, *, since: Day | None, dry_run: bool, workers: Workers) -> Report:
    with restate_service.recalculate(store, reason, since=since, dry_run=dry_run, workers=workers) as recalculated:
        return _moved_by_rules(recalculated, recalculated.after)


def require_one_kind_of_restatement(*, has_inputs: bool, recalculate: bool, has_start: bool) -> None:
    if recalculate and has_inputs:
        raise MixedRestatement("A recalculation takes no inputs and withdraws none. Restate those by themselves.")
    if has_start and not recalculate:
        raise MixedRestatement("Only a recalculation takes a first date: inputs decide which closes they reach.")


def reopen(store: Store, reason: str, *, dry_run: bool) -> Report:
    with restate_service.reopen(store, reason, dry_run=dry_run) as reopened:
        return _what_moved(reopened)


def _what_moved(restated: restate_service.Restated) -> Report:
    if restated.recalculated is None:
        return _moved_in_groups(restated.before, restated.after, translate=restated.changes_exchange_rates)
    rules = _moved_by_rules(restated, restated.recalculated)
    inputs = _moved_in_groups(restated.recalculated, restated.after, translate=restated.changes_exchange_rates)
    return differences.rules_then_inputs(rules, inputs)


def _moved_by_rules(restated: restate_service.Restated, recalculated: Catalogue) -> Report:
    in_own_currencies = _moved_in_groups(restated.before, recalculated, translate=False)
    if not restated.rules_change_reporting_currency:
        return in_own_currencies
    translated = _moved_in_groups(restated.before, recalculated, translate=True)
    return differences.in_both_currencies(in_own_currencies, translated)


def _moved_in_groups(before: Catalogue, after: Catalogue, *, translate: bool) -> Report:
    """Without who, when and why: the cause of every difference is this command."""
    selection = select("group", translate=translate)
    moved = differences.diff(Figures.of(before, selection), Figures.of(after, selection))
    return moved.drop(*differences.CAUSE_COLUMNS)

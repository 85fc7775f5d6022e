"""Closing periods: every group is measured and posted, one period after another, all in one transaction."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ledger.domain.book import BookOfAccounts
from ledger.domain.dates import Day, iso, period_ends
from ledger.domain.errors import Refused, counted
from ledger.domain.notices import NoticeCode, WarningCode, notify, warn
from ledger.services.catalogue import Catalogue
from ledger.services.close_warnings import Warnings
from ledger.services.measuring import PeriodRunner
from ledger.services.workers import ALONE, Workers, mapper_for
from ledger.storage.store import Store
from ledger.storage.transaction import Transaction


class Calendar(NamedTuple):
    """The closes that are asked for: on some days, or every month, quarter or year until a day, or both."""

    days: Sequence[Day] = ()
    every: str | None = None
    until: Day | None = None


class Closed(NamedTuple):
    catalogue: Catalogue  # of the book with its new closes
    days: list[Day]


@contextmanager
def close(
    store: Store,
    calendar: Calendar,
    *,
    dry_run: bool = False,
    workers: Workers = ALONE,
    check_first: Callable[[Catalogue], object] | None = None,
) -> Iterator[Closed]:
    """`check_first` can refuse the caller's own arguments before any time goes into measuring."""
    with mapper_for(workers) as mapper, store.write("close", dry_run=dry_run) as transaction:
        catalogue = Catalogue(transaction)
        days = _days_to_close(transaction.book, catalogue, calendar)
        if check_first:
            check_first(catalogue)
        runner = PeriodRunner(catalogue, mapper)
        for day in days:
            if not post_period(transaction, runner, transaction.book.last_close, day, catalogue.groups):
                first_day = iso(catalogue.first_day())
                warn(
                    NoticeCode.NOTHING_RECOGNISED, f"No group is recognised by {iso(day)}: the first is on {first_day}."
                )
            _warn_of_amounts_without_groups(catalogue, transaction.book.last_close, day)
            transaction.record_for_book(transaction.book.close(day))
        yield Closed(catalogue, days)
    if days and dry_run:
        notify_dry_run()
    elif days:
        notify(NoticeCode.CLOSED, f"Closed {counted(len(days), 'period')}.")


def _warn_of_amounts_without_groups(catalogue: Catalogue, previous_close: Day, day: Day) -> None:
    without_groups = catalogue.allocations.keys() - {terms.portfolio for terms in catalogue.groups.values()}
    for portfolio in sorted(without_groups):
        dates = catalogue.allocations[portfolio]["date"]
        if ((dates > previous_close) & (dates <= day)).any():
            text = f"{iso(day)}: the `allocations` of {portfolio} are not posted, since it has no group."
            warn(NoticeCode.INPUT_WITHOUT_EFFECT, f"{text} Load its groups with `ifrs17 restate`.")


def notify_dry_run() -> None:
    notify(NoticeCode.NOTHING_STORED, "Dry run: nothing was stored.")


def _days_to_close(book: BookOfAccounts, catalogue: Catalogue, calendar: Calendar) -> list[Day]:
    """Asking again for a close that has been made is harmless."""
    wanted = set(calendar.days)
    if calendar.every and calendar.until is not None:
        after = book.last_close if book.closes else catalogue.first_day() - 1
        ends = period_ends(after, calendar.until, calendar.every)
        if not ends and calendar.until > after:
            raise Refused(f"No {calendar.every} ends between {iso(after + 1)} and {iso(calendar.until)}.")
        wanted.update(ends or [calendar.until])
    for day in sorted(wanted):
        if day in book.closes:
            notify(NoticeCode.ALREADY_CLOSED, f"{iso(day)} is already closed.")
        else:
            book.require_after_last_close(day)
    return sorted(wanted - set(book.closes))


def post_period(
    transaction: Transaction,
    runner: PeriodRunner,
    previous_close: Day,
    day: Day,
    groups: Collection[str],
    warn_of: Collection[WarningCode] = tuple(WarningCode),
) -> int:
    """Measure one period of some groups, and have each group close it. Returns how many had anything to measure."""
    warnings = Warnings(only=warn_of)
    count = 0
    for measurements in runner.measure(previous_close, day, groups):
        aggregates = transaction.groups([measurement.group for measurement in measurements])
        for measurement in measurements:
            group = aggregates[measurement.group]
            transaction.record_for_group(group, group.close_period(measurement))
            warnings.add(measurement)
        transaction.keep_blobs(runner.derived_blobs)
        transaction.flush()
        runner.derived_blobs.clear()  # they are in the book now
        count += len(measurements)
    warnings.report(day)
    return count

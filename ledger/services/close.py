"""Closing periods, and undoing closes by reversal."""

from collections.abc import Collection, Iterable

from ledger.domain import events
from ledger.domain.dates import NO_DATE, Day, iso, period_ends
from ledger.domain.errors import Refused
from ledger.domain.notices import NoticeCode, notify, warn
from ledger.services.catalogue import Catalogue
from ledger.services.measuring import Mapper, Run, report_warnings
from ledger.storage.store import Transaction


def close_dates(
    tx: Transaction, catalogue: Catalogue, days: Iterable[Day], every: str | None, until: Day | None
) -> list[Day]:
    """The closes still to make. Repeating a finished one is harmless."""
    book, wanted = tx.book, set(days)
    if every and until is not None:
        after = book.last_close if book.closes else catalogue.first_day() - 1
        ends = period_ends(after, until, every)
        if not ends and until > after:
            raise Refused(f"No {every} ends between {iso(after + 1)} and {iso(until)}.")
        wanted |= set(ends) or {until}
    for day in sorted(wanted):
        if day in book.closes:
            notify(NoticeCode.ALREADY_CLOSED, f"{iso(day)} is already closed.")
        elif day < book.last_close:
            raise Refused(
                f"{iso(day)} is before the last close, {iso(book.last_close)}, and is not itself a close. "
                "Reports give any date without closing it; `ifrs17 reopen` undoes the last close."
            )
    return sorted(wanted - set(book.closes))


def close(tx: Transaction, catalogue: Catalogue, days: list[Day], mapper: Mapper = map) -> None:
    run = Run(catalogue, mapper=mapper)
    for day in days:
        if not post_period(tx, run, tx.book.last_close, day, catalogue.groups):
            warn(
                NoticeCode.NOTHING_RECOGNISED,
                f"No group is recognised by {iso(day)}: the first is on {iso(catalogue.first_day())}.",
            )
        tx.record(events.BookClosed, day)


def post_period(tx: Transaction, run: Run, after: Day, day: Day, groups: Collection[str]) -> int:
    """Measure and store one period of some groups. Returns how many had begun."""
    warnings, count = [], 0
    for outcomes in run.period(after, day, groups):
        for outcome in outcomes:
            tx.group(outcome.group).close_period(outcome)
            warnings += [(outcome.group, *warning) for warning in outcome.warnings]
        tx.keep_blobs(run.derived)
        tx.flush()
        run.derived.clear()
        count += len(outcomes)
    report_warnings(day, warnings)
    return count


def reverse(tx: Transaction, day: Day, groups: Collection[str] | None) -> None:
    for group, (position, closed) in sorted(tx.closings(day, groups).items()):
        tx.group(group).reopen_period(day, tx.measured(position, closed))
    tx.flush()


def reopen(tx: Transaction) -> Day:
    day = tx.book.last_close
    if day == NO_DATE:
        raise Refused("The book has no close to reopen.")
    tx.book.refuse_if_locked(day)
    reverse(tx, day, None)
    tx.record(events.BookReopened, day)
    return day


def reclose(tx: Transaction, catalogue: Catalogue, since: dict[str, Day], mapper: Mapper = map) -> None:
    """Reverse and repeat each group's closes from the day that its inputs changed."""
    closes = [day for day in tx.book.closes if any(first <= day for first in since.values())]
    if closes:
        tx.book.refuse_if_locked(closes[0])
    for day in reversed(closes):
        reverse(tx, day, {group for group, first in since.items() if first <= day})
    run = Run(catalogue, mapper=mapper)
    for day in closes:
        groups = {group for group, first in since.items() if first <= day and group in catalogue.groups}
        post_period(tx, run, tx.book.close_before(day), day, groups)

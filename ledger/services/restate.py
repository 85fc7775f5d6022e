"""Changing what was closed: restating from corrected inputs, and reopening the last close.

Neither deletes anything. A close is undone by reversing its entries, and a restatement then makes it again on the same
path as any close. It does so only for the groups that the changed inputs reach, from the first close that they reach.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from ledger.domain.dates import Day, iso
from ledger.domain.errors import counted, listed
from ledger.domain.notices import NoticeCode, notify
from ledger.domain.records import TableName
from ledger.inputs.options import ReadOptions, Source
from ledger.services.catalogue import Catalogue
from ledger.services.close import notify_dry_run, post_period
from ledger.services.input_reach import groups_reached
from ledger.services.load import read_sources, store_reading
from ledger.services.measuring import PeriodRunner
from ledger.services.sign_off import require_reason
from ledger.services.workers import ALONE, Workers, mapper_for
from ledger.storage.store import Store
from ledger.storage.transaction import Transaction


class Restated(NamedTuple):
    """The book as the command found it and as it leaves it."""

    before: Catalogue
    after: Catalogue
    shows_when_translated: bool = False  # exchange rates changed, which moves nothing in a group's own currency


@contextmanager
def restate(
    store: Store,
    sources: Iterable[Source],
    options: ReadOptions,
    reason: str,
    *,
    withdraw: bool = False,
    dry_run: bool = False,
    workers: Workers = ALONE,
) -> Iterator[Restated]:
    reason = require_reason(reason)
    reading = read_sources(sources, options)
    with mapper_for(workers) as mapper, store.write("restate", reason, dry_run=dry_run) as transaction:
        stored = store_reading(transaction, reading, replace=True, withdraw=withdraw)
        first_days = groups_reached(stored.changes, stored.before, stored.after)
        _close_again(transaction, PeriodRunner(stored.after, mapper), first_days)
        rates_changed = any(change.record.table in (TableName.FX, TableName.SETTINGS) for change in stored.changes)
        both_translate = all(catalogue.settings.reporting_currency for catalogue in (stored.before, stored.after))
        yield Restated(stored.before, stored.after, rates_changed and both_translate)
    closed_again = listed(sorted(_reached_by(transaction.book.last_close, first_days))) or "no group"
    notify(NoticeCode.RESTATED, f"{counted(len(stored.changes), 'input')} changed; reclosed {closed_again}.")
    if dry_run:
        notify_dry_run()


@contextmanager
def reopen(store: Store, reason: str = "", *, dry_run: bool = False) -> Iterator[Restated]:
    with store.write("reopen", reason, dry_run=dry_run) as transaction:
        decision = transaction.book.reopen()
        transaction.look_back_to(transaction.book.close_before(decision.day))
        _reverse(transaction, decision.day, groups=None)
        transaction.record_for_book(decision)
        yield Restated(Catalogue(transaction.before()), Catalogue(transaction))
    if dry_run:
        notify_dry_run()
    else:
        notify(NoticeCode.REOPENED, f"Reopened {iso(decision.day)}.")


def _reached_by(close: Day, first_days: Mapping[str, Day]) -> set[str]:
    return {group for group, first_day in first_days.items() if first_day <= close}


def _close_again(transaction: Transaction, runner: PeriodRunner, first_days: Mapping[str, Day]) -> None:
    book = transaction.book
    closes = [day for day in book.closes if _reached_by(day, first_days)]
    if not closes:
        return
    book.require_unlocked(closes[0])
    transaction.look_back_to(book.close_before(closes[0]))
    for day in reversed(closes):
        _reverse(transaction, day, _reached_by(day, first_days))
    for day in closes:
        not_withdrawn = _reached_by(day, first_days) & runner.catalogue.groups.keys()
        post_period(transaction, runner, book.close_before(day), day, not_withdrawn)


def _reverse(transaction: Transaction, day: Day, groups: Collection[str] | None) -> None:
    closings = transaction.closings(day, groups)
    for name, group in transaction.groups(sorted(closings)).items():
        posted = transaction.accounting_events(closings[name])
        transaction.record_for_group(group, group.reopen_period(day, posted))
    transaction.flush()

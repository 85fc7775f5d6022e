"""Changing what was closed: restating from corrected inputs, recalculating under today's rules, and reopening.

A restatement recloses only the groups that the changed inputs reach, from the first close that they reach.
Under earlier rules it takes along the groups that must change rules with them.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from typing import NamedTuple

from ledger.domain.book import RECALCULATION
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import counted, listed
from ledger.domain.notices import NoticeCode, collecting, notify
from ledger.domain.records import TableName
from ledger.domain.rules import RULES_VERSION
from ledger.inputs.drafts import Reading
from ledger.inputs.options import ReadOptions, Source
from ledger.inputs.tables import TABLES
from ledger.services.catalogue import Catalogue
from ledger.services.changing_together import closed_again_together
from ledger.services.close import notify_dry_run
from ledger.services.input_reach import FirstDays, groups_reached
from ledger.services.load import StoredReading, read_sources, store_reading
from ledger.services.measuring import PeriodRunner
from ledger.services.recalculate import Recalculation, recalculate_ahead_of_restatement, recalculate_closes
from ledger.services.reclosing import close_again, reached_by, reverse
from ledger.services.sign_off import require_reason
from ledger.services.workers import ALONE, Workers, mapper_for
from ledger.storage.earlier_rules import standing_under_earlier_rules
from ledger.storage.store import Store
from ledger.storage.transaction import Transaction


class Restated(NamedTuple):
    """The book as the command found it and as it leaves it."""

    before: Catalogue
    after: Catalogue
    recalculated: Catalogue | None = None  # between the two: under today's rules, and with the inputs as they were
    changes_exchange_rates: bool = False  # which is nothing in a group's own currency
    rules_change_reporting_currency: bool = False  # perhaps with no change in the groups' own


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
        found = transaction.before()
        recalculation = Recalculation()
        with collecting():  # the reading may be checked twice, and each notice is given once
            if standing_under_earlier_rules(transaction):
                reached = _reach_on_trial(transaction, reading, withdraw)
                recalculation = recalculate_ahead_of_restatement(transaction, mapper, reached)
            stored = store_reading(transaction, reading, replace=True, withdraw=withdraw)
        first_days = _reach_of(stored)
        close_again(transaction, PeriodRunner(stored.after, mapper), first_days)
        rates_changed = any(change.record.table in (TableName.FX, TableName.SETTINGS) for change in stored.changes)
        both_translate = all(catalogue.settings.reporting_currency for catalogue in (stored.before, stored.after))
        restated = Restated(
            before=stored.before,
            after=stored.after,
            changes_exchange_rates=rates_changed and both_translate,
            rules_change_reporting_currency=recalculation.differs_in_reporting_currency,
        )
        if found.position < stored.before.view.position:
            restated = restated._replace(before=Catalogue(found), recalculated=stored.before)
        yield restated
    stored.proof.tell()
    closed_again = listed(sorted(reached_by(transaction.book.last_close, first_days))) or "no group"
    notify(NoticeCode.RESTATED, f"{counted(len(stored.changes), 'input')} changed; reclosed {closed_again}.")
    if dry_run:
        notify_dry_run()


def _reach_of(stored: StoredReading) -> FirstDays:
    return closed_again_together(stored.after, groups_reached(stored.changes, stored.before, stored.after))


def _reach_on_trial(transaction: Transaction, reading: Reading, withdraw: bool) -> FirstDays:
    """Only storing a reading tells what it changes, and uses it up. So a copy is stored, and taken out again."""
    copy = deepcopy(reading, memo={id(table): table for table in TABLES.values()})
    with transaction.on_trial():
        return _reach_of(store_reading(transaction, copy, replace=True, withdraw=withdraw))


@contextmanager
def recalculate(
    store: Store, reason: str, *, since: Day | None = None, dry_run: bool = False, workers: Workers = ALONE
) -> Iterator[Restated]:
    reason = require_reason(reason)
    with mapper_for(workers) as mapper, store.write(RECALCULATION, reason, dry_run=dry_run) as transaction:
        done = recalculate_closes(transaction, mapper, NO_DATE if since is None else since)
        yield Restated(
            before=Catalogue(transaction.before()),
            after=Catalogue(transaction),
            rules_change_reporting_currency=done.differs_in_reporting_currency,
        )
    text = f"Reclosed {listed(done.groups) or 'no group'} under version {RULES_VERSION} of the accounting rules."
    notify(NoticeCode.RECALCULATED, text)
    if dry_run:
        notify_dry_run()


@contextmanager
def reopen(store: Store, reason: str = "", *, dry_run: bool = False) -> Iterator[Restated]:
    with store.write("reopen", reason, dry_run=dry_run) as transaction:
        decision = transaction.book.reopen()
        transaction.look_back_to(transaction.book.close_before(decision.day))
        reverse(transaction, decision.day, groups=None)
        transaction.record_for_book(decision)
        yield Restated(before=Catalogue(transaction.before()), after=Catalogue(transaction))
    if dry_run:
        notify_dry_run()
    else:
        notify(NoticeCode.REOPENED, f"Reopened {iso(decision.day)}.")

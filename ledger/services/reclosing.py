"""Undoing groups' closes and making them again, which every restatement comes down to.

Nothing is deleted. A close is undone by reversing its entries, and is then made again on the same path as any close.
"""

from collections.abc import Collection, Mapping

from ledger.domain.dates import Day
from ledger.domain.notices import WarningCode
from ledger.services.close import post_period
from ledger.services.measuring import PeriodRunner
from ledger.storage.transaction import Transaction


def reached_by(close: Day, first_days: Mapping[str, Day]) -> set[str]:
    return {group for group, first_day in first_days.items() if first_day <= close}


def close_again(
    transaction: Transaction,
    runner: PeriodRunner,
    first_days: Mapping[str, Day],
    warn_of: Collection[WarningCode] = tuple(WarningCode),
) -> None:
    """Every close of each group from its first day on."""
    book = transaction.book
    closes = [day for day in book.closes if reached_by(day, first_days)]
    if not closes:
        return
    book.require_unlocked(closes[0])
    transaction.look_back_to(book.close_before(closes[0]))
    for day in reversed(closes):
        reverse(transaction, day, reached_by(day, first_days))
    for day in closes:
        not_withdrawn = reached_by(day, first_days) & runner.catalogue.groups.keys()
        post_period(transaction, runner, book.close_before(day), day, not_withdrawn, warn_of)


def reverse(transaction: Transaction, day: Day, groups: Collection[str] | None) -> None:
    closings = transaction.closings(day, groups)
    for name, group in transaction.groups(sorted(closings)).items():
        posted = transaction.accounting_events(closings[name])
        transaction.record_for_group(group, group.reopen_period(day, posted))
    transaction.flush()

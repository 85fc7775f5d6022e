"""Loading inputs: everything in a load is checked and stored, or nothing is.

TRANSITIONAL: the interface is final, and stands over `ledger.loading` until that is rewritten.
"""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from ledger.domain.errors import counted
from ledger.domain.notices import NoticeCode, notify
from ledger.inputs.options import ReadOptions, Source
from ledger.storage.store import Store
from ledger.storage.transaction import Transaction

if TYPE_CHECKING:
    from ledger.inputs.reading import Reading
    from ledger.loading.load import Load


class ControlTotal(NamedTuple):
    table: str
    kind: str
    currency: str
    rows: int
    amount: Decimal | None


def load(
    store: Store,
    sources: Iterable[Source],
    options: ReadOptions,
    *,
    replace: bool = False,
    withdraw: bool = False,
    check: bool = False,
) -> list[ControlTotal]:
    reading = read_sources(sources, options)
    with store.write("load", create=not withdraw, dry_run=check) as transaction:
        stored = store_reading(transaction, reading, replace=replace, withdraw=withdraw)
        refuse_closed_periods(stored)
    changed = "withdrawn" if withdraw else "replaced"
    for table, counts in stored.counts.items():
        words = {"added": "new", "changed": changed, "unchanged": "unchanged and skipped"}
        phrases = [f"{counted(counts[outcome], 'row')} {word}" for outcome, word in words.items() if counts[outcome]]
        notify(NoticeCode.LOADED, f"{table}: {', '.join(phrases)}.")
    if check:
        notify(NoticeCode.NOTHING_STORED, "The inputs are valid. Nothing was stored.")
    return [ControlTotal(*total) for total in stored.control_totals()]


def read_sources(sources: Iterable[Source], options: ReadOptions) -> Reading:
    from ledger.inputs.reading import read

    return read(sources, options)


def store_reading(transaction: Transaction, reading: Reading, *, replace: bool = False, withdraw: bool = False) -> Load:
    from ledger.loading.load import Load

    stored = Load(transaction, reading, replace, withdraw)
    stored.run()
    return stored


def refuse_closed_periods(stored: Load) -> None:
    stored.refuse_closed_periods()

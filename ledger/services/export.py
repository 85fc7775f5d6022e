"""Exporting the journal to the general ledger, in batches.

A batch holds the entries recorded since the one before, so that each goes out once. A restatement of a close that has
gone out may be dated in an open period instead, since the general ledger may have closed the earlier one.

The book keeps the file as it went out. The batch is recorded before its file is written, because a file must never
exist for a batch that the book does not know. Laying out the entries and writing the file are left to the caller.
"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ledger.domain.dates import Day, iso
from ledger.domain.errors import Refused, counted
from ledger.domain.events.base import RecordedEvent
from ledger.domain.events.book import JournalExported
from ledger.domain.notices import NoticeCode, notify
from ledger.domain.records import digest_of
from ledger.services.catalogue import Catalogue
from ledger.storage.store import Store

FileName = str | os.PathLike[str]
WriteFile = Callable[[FileName, bytes], None]


class NextBatch(NamedTuple):
    """Which entries the next batch holds, and the days that they go out under."""

    catalogue: Catalogue
    corrections_on: Day | None

    @property
    def after(self) -> int:
        """It holds every entry that was recorded after this position."""
        return self.catalogue.view.book.exported_through

    def new_dates(self) -> dict[Day, Day]:
        """For each close that has gone out, the day that its corrections move to. Other entries keep their own."""
        if self.corrections_on is None or not self.after:
            return {}
        exported = self.catalogue.view.as_known_at(self.after).book
        if self.corrections_on <= exported.last_close:
            raise Refused(
                f"{iso(self.corrections_on)} is in a period that was already exported. "
                f"Give a day after {iso(exported.last_close)}."
            )
        return dict.fromkeys(exported.closes, self.corrections_on)


class BatchFile(NamedTuple):
    format: str
    lines: int
    data: bytes


def export(
    store: Store,
    output: FileName,
    render: Callable[[NextBatch], BatchFile | None],
    write: WriteFile,
    *,
    translated: bool,
    corrections_on: Day | None,
) -> RecordedEvent[JournalExported] | None:
    """`render` lays out the batch's entries, or gives None if there are none."""
    target = Path(output)
    if target.exists() or not target.parent.is_dir():
        raise Refused(f"{output} exists, or its folder does not. Each batch needs a new file.")
    with store.write("export") as transaction:
        transaction.book.require_same_currency_as_earlier_batches(translated)
        batch = render(NextBatch(Catalogue(transaction), corrections_on))
        if batch:
            digest = digest_of(batch.data)
            transaction.keep_blobs({digest: batch.data})
            decision = transaction.book.export(transaction.position, batch.format, translated, batch.lines, digest)
            transaction.record_for_book(decision)
    if batch is None:
        notify(NoticeCode.NOTHING_TO_EXPORT, "Everything has been exported; no file was written.")
        return None
    recorded = transaction.book.exports[-1]
    try:
        write(output, batch.data)
    except Refused as refusal:
        raise Refused(f"{refusal} The batch is recorded: write it with --batch {recorded.event.batch}.") from None
    notify(NoticeCode.FILE_WRITTEN, f"Wrote {counted(batch.lines, 'line')} to {output}.")
    return recorded


def export_again(store: Store, output: FileName, batch: int, write: WriteFile) -> RecordedEvent[JournalExported]:
    """Write an earlier batch, byte for byte as it went out."""
    with store.read() as view:
        for recorded in view.book.exports:
            if recorded.event.batch == batch:
                digest = recorded.event.digest
                write(output, view.blobs([digest])[digest])
                return recorded
    raise Refused(f"There is no batch {batch}. `ifrs17 batches` lists them.")

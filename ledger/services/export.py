"""Exporting the journal to the general ledger, in batches.

A batch holds the entries recorded since the one before, so that each goes out once. The book keeps the file as it went
out. The batch is recorded before its file is written, because a file must never exist for a batch that the book does
not know. How the entries are laid out, and how a file is written, are the caller's.
"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ledger.domain.errors import Refused, counted
from ledger.domain.events.base import RecordedEvent
from ledger.domain.events.book import JournalExported
from ledger.domain.notices import NoticeCode, notify
from ledger.domain.records import digest_of
from ledger.services.catalogue import Catalogue
from ledger.storage.store import Store

FileName = str | os.PathLike[str]
WriteFile = Callable[[FileName, bytes], None]


class BatchFile(NamedTuple):
    format: str
    lines: int
    data: bytes


def export(
    store: Store,
    output: FileName,
    translated: bool,
    render: Callable[[Catalogue], BatchFile | None],
    write: WriteFile,
) -> RecordedEvent[JournalExported] | None:
    """`render` lays out the entries after the book's `exported_through`, or gives None if there are none."""
    target = Path(output)
    if target.exists() or not target.parent.is_dir():
        raise Refused(f"{output} exists, or its folder does not. Each batch needs a new file.")
    with store.write("export") as transaction:
        transaction.book.require_same_currency_as_earlier_batches(translated)
        batch = render(Catalogue(transaction))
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

"""The batches in which the journal goes to the general ledger: the next one's file, and the list of earlier ones.

What a batch holds is decided by `ledger.services.export`. Its entries are always netted, so that a restatement goes out
as its difference.
"""

from collections.abc import Iterable

from ledger.domain.events.base import RecordedEvent
from ledger.domain.events.book import JournalExported
from ledger.services.export import BatchFile, NextBatch
from projections.figures import Figures
from projections.journal_queries import journal_recorded_after
from reports.audit.phrases import timestamp
from reports.journal.entries import netted, summarised
from reports.journal.files import FileOptions, as_file
from reports.keys import ReportKind
from reports.rows import Cell, Report

_COLUMNS = ("batch", "recorded_at", "recorded_by", "format", "first_position", "last_position", "lines", "digest")


def batch_file(figures: Figures, batch: NextBatch, summarise: bool, options: FileOptions) -> BatchFile | None:
    """None if the entries come to nothing."""
    journal = journal_recorded_after(figures, batch.after)
    if new_dates := batch.new_dates():
        redated = [line._replace(day=new_dates.get(line.day, line.day)) for line in journal.lines]
        journal = journal._replace(lines=redated)
    journal = summarised(journal) if summarise else netted(journal)
    if not journal.lines:
        return None
    return BatchFile(options.format, len(journal.lines), as_file(journal, figures.book, options))


def batches(figures: Figures) -> Report:
    return batch_rows(figures.book.exports)


def batch_rows(exports: Iterable[RecordedEvent[JournalExported]]) -> Report:
    return Report(ReportKind.BATCHES, _COLUMNS, [_row(recorded) for recorded in exports])


def _row(recorded: RecordedEvent[JournalExported]) -> tuple[Cell, ...]:
    exported = recorded.event
    return (
        exported.batch,
        timestamp(recorded.stamp.recorded_at),
        recorded.stamp.recorded_by,
        exported.format,
        exported.after + 1,
        exported.through,
        exported.entries,
        exported.digest,
    )

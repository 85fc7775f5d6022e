"""The journal on its way to the general ledger: as a table, as a file, as recorded batches, and reconciled."""

import pathlib
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ifrs17.services.arguments import DateLike, FileName
from ifrs17.services.figures import Figures, Period, Selection, figures_of, period_of, read_figures, select
from ledger.domain.dates import Day
from ledger.domain.errors import Refused
from ledger.domain.known_at import Point
from ledger.inputs.options import ReadOptions, Source
from ledger.services import export as export_service
from ledger.services.catalogue import Catalogue
from ledger.storage.store import Store
from reports.journal import exports
from reports.journal.entries import Journal, Line, journal_lines
from reports.render.files import write_file
from reports.rows import Report, as_rows

__all__ = [
    "FileOptions",
    "batches",
    "export",
    "export_again",
    "journal",
    "journal_file",
    "reconcile",
    "require_agreement",
]


class FileOptions(NamedTuple):
    format: str
    output: FileName | None = None
    settings: Mapping[str, str] | None = None
    layout: FileName | None = None


class AccountsDiffer(Refused):
    def __init__(self, differing: int, compared: int) -> None:
        super().__init__(f"{differing} of {compared} accounts differ.")


def journal(figures: Figures, period: Period, summarise: bool = False) -> Report:
    book = Journal(figures)
    return as_rows(book.frame(journal_lines(book, period.start, period.end, summarise)))


def journal_file(figures: Figures, period: Period, summarise: bool, options: FileOptions) -> bytes:
    """Nothing is recorded, and nothing is written."""
    book = Journal(figures)
    return _render(book, journal_lines(book, period.start, period.end, summarise), options)


def _render(book: Journal, lines: list[Line], options: FileOptions) -> bytes:
    output, layout = (None if path is None else pathlib.Path(path) for path in (options.output, options.layout))
    return exports.render(book, lines, options.format, output, options.settings, layout)


def export(
    store: Store,
    output: FileName,
    options: FileOptions,
    *,
    summarise: bool,
    translate: bool,
    corrections_on: Day | None,
) -> Report:
    """Returns the new batch's row, or no row if everything has been exported."""

    def render(catalogue: Catalogue) -> export_service.BatchFile | None:
        book = Journal(figures_of(catalogue, select(translate=translate)))
        lines = exports.not_yet_exported(book, summarise, corrections_on)
        return export_service.BatchFile(options.format, len(lines), _render(book, lines, options)) if lines else None

    recorded = export_service.export(store, output, translate, render, write_file)
    return _row_of_batch(store, recorded.event.batch if recorded else None)


def export_again(store: Store, output: FileName, batch: int) -> Report:
    recorded = export_service.export_again(store, output, batch, write_file)
    return _row_of_batch(store, recorded.event.batch)


def batches(figures: Figures) -> Report:
    return as_rows(exports.batches(figures))


def _row_of_batch(store: Store, batch: int | None) -> Report:
    with read_figures(store) as figures:
        return batches(figures).where(lambda record: record["batch"] == batch)


def reconcile(
    store: Store,
    selection: Selection,
    trial_balance: Source,
    options: ReadOptions,
    *,
    at: DateLike | None,
    results_from: DateLike | None,
    known_at: Point | None,
) -> Report:
    """The general ledger receives only what was booked, so nothing is accrued for the comparison."""
    with read_figures(store, replace(selection, booked=True), known_at) as figures:
        period = period_of(figures, results_from, at)
        return as_rows(exports.reconcile(figures, trial_balance, period.end, period.given_start, options))


def require_agreement(reconciliation: Report) -> None:
    differing = [difference for difference in reconciliation.column("difference") if difference]
    if differing:
        raise AccountsDiffer(len(differing), reconciliation.row_count)

"""What the finance team hands over: statements, notes, the close pack, and the general ledger's files."""

from __future__ import annotations

import pathlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ifrs17.book.base import Base, Path, command, span_of
from ledger.domain.dates import parse_day
from ledger.domain.notices import collecting
from ledger.inputs.options import ReadOptions
from projections.figures import Figures, Selection
from reports import notes, statements
from reports.journal import exports
from reports.journal.entries import Journal, journal_lines
from reports.render.files import write_file
from reports.render.layout import Style

if TYPE_CHECKING:
    import pandas as pd


def _path(path: Path | None) -> pathlib.Path | None:
    return None if path is None else pathlib.Path(path)


class Publishing(Base):
    @command
    def statements(self, start: Any = None, end: Any = None, *, known_at: Any = None, **options: Any) -> pd.DataFrame:
        """Financial position (78), and profit or loss and OCI (80-92), with comparatives."""
        with self._figures(known_at, options) as figures:
            return statements.statements(figures, *span_of(figures, start, end))

    @command
    def disclose(
        self, note: str, start: Any = None, end: Any = None, *, known_at: Any = None, **options: Any
    ) -> pd.DataFrame:
        """A disclosure note, such as `lrc-lic` or `components`."""
        with self._figures(known_at, options) as figures:
            return notes.disclose(figures, note, *span_of(figures, start, end))

    @command
    def pack(
        self,
        start: Any = None,
        end: Any = None,
        *,
        output: Path | None = None,
        language: str = "en",
        scale: str = "units",
        known_at: Any = None,
        **options: Any,
    ) -> bytes:
        """The statements and every note in one workbook. Returns its bytes, and writes them to `output` if given."""
        from reports.render.pack import Pack

        with self._figures(known_at, options) as figures, collecting() as notices:
            data = Pack(figures, *span_of(figures, start, end), Style(language, scale)).build(notices)
        if output is not None:
            write_file(output, data)
        return data

    @command
    def journal_file(
        self,
        start: Any = None,
        end: Any = None,
        *,
        format: str,
        output: Path | None = None,
        summarise: bool = False,
        settings: Mapping[str, str] | None = None,
        layout: Path | None = None,
        known_at: Any = None,
        **options: Any,
    ) -> bytes:
        """The journal in a general ledger's format. Nothing is recorded; `export` does that."""
        with self._figures(known_at, options) as figures:
            journal = Journal(figures)
            lines = journal_lines(journal, *span_of(figures, start, end), summarise)
            data = exports.render(journal, lines, format, _path(output), settings, _path(layout))
        if output is not None:
            write_file(output, data)
        return data

    @command
    def export(
        self,
        output: Path,
        *,
        format: str = "csv",
        summarise: bool = False,
        translate: bool = False,
        date: Any = None,
        batch: int | None = None,
        settings: Mapping[str, str] | None = None,
        layout: Path | None = None,
    ) -> pd.DataFrame:
        """Write everything not yet exported and record it as a batch; or write an earlier `batch` again.

        `date` moves the differences from restating exported closes into an open period. Returns the batch's row.
        """
        from ledger.services import export as service

        def render(catalogue):
            journal = Journal(Figures(catalogue.view, Selection(translate=translate), catalogue))
            lines = exports.not_yet_exported(journal, summarise, None if date is None else parse_day(date))
            if lines:
                return service.BatchFile(
                    format,
                    len(lines),
                    exports.render(journal, lines, format, pathlib.Path(output), settings, _path(layout)),
                )
            return None

        made = (
            service.export_again(self._store, output, batch, write_file)
            if batch is not None
            else service.export(self._store, output, translate, render, write_file)
        )
        with self._figures(None, {}) as figures:
            found = exports.batches(figures)
        return found.iloc[made.event.batch - 1 : made.event.batch] if made else found.iloc[len(found) :]

    @command
    def batches(self, *, known_at: Any = None) -> pd.DataFrame:
        """The batches that were exported."""
        with self._figures(known_at, {}) as figures:
            return exports.batches(figures)

    @command
    def reconcile(
        self,
        source: Any,
        at: Any = None,
        start: Any = None,
        *,
        decimal: str | None = None,
        encoding: str | None = None,
        mapping: Path | None = None,
        known_at: Any = None,
        **options: Any,
    ) -> pd.DataFrame:
        """The general ledger's trial balance against ours, as booked. With `start`, results count from that day."""
        with self._figures(known_at, options | {"booked": True}) as figures:
            first, last = span_of(figures, start, at)
            conventions = ReadOptions(decimal=decimal, encoding=encoding, mapping=mapping)
            return exports.reconcile(figures, source, last, None if start is None else first, conventions)

"""Correcting closed periods, signing them off, and what an auditor asks of the book."""

from __future__ import annotations

import pathlib
from typing import TYPE_CHECKING, Any

from ifrs17.book.base import Base, Path, command, selection_of, span_of
from ledger.domain.dates import parse_day
from ledger.domain.errors import counted
from ledger.domain.notices import NoticeCode, notify
from ledger.services import backup as archive
from ledger.services import restate as restating
from ledger.services import sign_off
from ledger.services import verify as verification
from ledger.services.catalogue import Catalogue
from ledger.services.workers import Workers
from projections.accounts import BALANCE_COLUMNS
from projections.figures import Figures, Selection
from reports.audit import differences, explanation, stored_inputs, trail
from reports.render import files
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd


def _moved(x) -> pd.DataFrame:
    selection = Selection("group", translate=x.shows_when_translated)
    moved = differences.diff(Figures(x.before.view, selection, x.before), Figures(x.after.view, selection, x.after))
    return moved.drop(columns=["recorded_by", "recorded_at", "reason"])


class Auditing(Base):
    @command
    def restate(
        self,
        *sources: Any,
        reason: str,
        withdraw: bool = False,
        dry_run: bool = False,
        dates: str | None = None,
        decimal: str | None = None,
        signs: str | None = None,
        spread: str | None = None,
        encoding: str | None = None,
        mapping: Path | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        **tables: Any,
    ) -> pd.DataFrame:
        """Correct or withdraw inputs, reverse and reclose the groups that they affect, and return what moved."""
        from ledger.inputs.options import ReadOptions

        options = ReadOptions(dates, decimal, signs, spread, encoding, mapping)
        with restating.restate(
            self._store,
            [*sources, tables],
            options,
            reason,
            withdraw=withdraw,
            dry_run=dry_run,
            workers=Workers(workers, scheduler),
        ) as x:
            return _moved(x)

    @command
    def reopen(self, *, reason: str = "", dry_run: bool = False) -> pd.DataFrame:
        """Undo the latest close by reversal, and return what moved."""
        with restating.reopen(self._store, reason, dry_run=dry_run) as x:
            return _moved(x)

    @command
    def lock(self, through: Any = None, *, reason: str = "") -> None:
        """Sign off the closes up to a date, by default all. Changing them then needs `unlock`."""
        sign_off.lock(self._store, None if through is None else parse_day(through), reason)

    @command
    def unlock(self, since: Any = None, *, reason: str) -> None:
        """Allow the closes from a date, by default the last locked one, to be changed again."""
        sign_off.unlock(self._store, None if since is None else parse_day(since), reason)

    @command
    def label(self, name: str, *, known_at: Any = None) -> int:
        """Name a position, by default the latest, for `known_at`. A label never moves. Returns the position."""
        return sign_off.label(self._store, name, known_at)

    @command
    def history(self, *, known_at: Any = None) -> pd.DataFrame:
        """Every command that was stored: who, when and why, and the position that it ends at."""
        with self._figures(known_at, {}) as figures:
            return trail.changes(figures)

    @command
    def diff(self, before: Any, after: Any = None, **options: Any) -> pd.DataFrame:
        """What changed between two labels, positions or times; by default up to now, and by group."""
        selection = selection_of({"by": "group"} | options)
        with self._store.read() as view:
            earlier, later = view.as_known_at(before), view.as_known_at(after)
            return differences.diff(*Figures.over([earlier, later], selection))

    @command
    def explain(
        self, line: str, start: Any = None, end: Any = None, *, at: Any = None, known_at: Any = None, **options: Any
    ) -> pd.DataFrame:
        """The entries behind a balance (`at`) or a statement line, with their formulas and input rows."""
        with self._figures(known_at, options) as figures:
            first, last = span_of(figures, start, end if at is None else at)
            to_date = line in BALANCE_COLUMNS and start is None
            if at is not None and start is None and not to_date and last in figures.closes[1:]:
                first = figures.view.book.close_before(last) + 1  # that close's own period
            return explanation.explain_line(figures, line, None if to_date else first, last)

    @command
    def inputs(self, at: Any = None, *, output: Path | None = None, known_at: Any = None) -> dict[str, pd.DataFrame]:
        """The stored inputs by table, with `at` those behind that close; `output` is a new folder for them as CSV."""
        with self._store.read(known_at) as view:
            day = None if at is None else parse_day(at)
            tables = dict(stored_inputs.stored_tables(view, day, Catalogue(view).groups))
        if output is not None:
            files.write_folder(output, {f"{name}.csv": files.to_csv(table) for name, table in tables.items()})
            notify(NoticeCode.FILE_WRITTEN, f"Wrote {counted(len(tables), 'table')} to {output}.")
        return tables

    @command
    def verify(self, *, seal: str | None = None, reperform: bool = False) -> pd.DataFrame:
        """Check the book. Returns the checks, the last of which is the seal; the first fault is a refusal."""
        checks = verification.verify(self._store, seal, reperform)
        return frame(checks, verification.Check._fields, "verify")

    @command
    def backup(self, output: Path) -> str:
        """Write the portable archive. Returns the seal."""
        return archive.backup(self._store, output)

    @command
    def restore(self, source: Path) -> str:
        """Create this book from an archive, and verify it. Returns the seal, which is the original's."""
        return archive.restore(self._store, pathlib.Path(source))

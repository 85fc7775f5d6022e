"""Correcting closed periods, signing them off, and what an auditor asks of the book."""

from __future__ import annotations

import pathlib
import re
from typing import TYPE_CHECKING, Any

from ifrs17.book.base import Base, Path, command, need_reason, selection_of, span_of
from ledger.domain import events
from ledger.domain.dates import iso, parse_day
from ledger.domain.errors import BookError, Refused, counted, listed
from ledger.domain.notices import NoticeCode, notify
from ledger.services import backup as archive
from ledger.services import close as closing
from ledger.services import verify as verification
from ledger.services.catalogue import Catalogue
from ledger.services.workers import mapper_for
from ledger.storage.store import Transaction
from ledger.storage.view import View
from projections.accounts import BALANCE_COLUMNS
from projections.figures import Figures, Selection
from reports.audit import differences, explanation, stored_inputs, trail
from reports.render import files
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd


def _moved(tx: Transaction, before: Catalogue, after: Catalogue, translate: bool = False) -> pd.DataFrame:
    """What the open transaction has changed so far; who, when and why are the caller's own."""
    selection, earlier = Selection("group", translate=translate), View(tx.connection, tx.first - 1)
    moved = differences.diff(Figures(earlier, selection, before), Figures(tx, selection, after))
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
        from ledger.inputs.reading import read
        from ledger.loading.impact import affected
        from ledger.loading.load import Load

        reason = need_reason(reason)
        reading = read([*sources, tables], ReadOptions(dates, decimal, signs, spread, encoding, mapping))
        with (
            mapper_for(workers, scheduler) as mapper,
            self._store.write("restate", self._actor, reason, dry_run=dry_run) as tx,
        ):
            load = Load(tx, reading, replace=True, withdraw=withdraw)
            load.run()
            since = affected(load.changes, load.before, load.after)
            closing.reclose(tx, load.after, since, mapper)
            # New exchange rates move nothing in a group's own currency.
            of_rates = any(change.record.table in ("fx", "settings") for change in load.changes)
            translate = of_rates and all("reporting_currency" in x.settings for x in (load.before, load.after))
            moved = _moved(tx, load.before, load.after, translate)
        groups = sorted(name for name, day in since.items() if day <= tx.book.last_close)
        notify(
            NoticeCode.RESTATED,
            f"{counted(len(load.changes), 'input')} changed; reclosed {listed(groups) or 'no group'}.",
        )
        if dry_run:
            notify(NoticeCode.NOTHING_STORED, "Dry run: nothing was stored.")
        return moved

    @command
    def reopen(self, *, reason: str = "", dry_run: bool = False) -> pd.DataFrame:
        """Undo the latest close by reversal, and return what moved."""
        with self._store.write("reopen", self._actor, reason, dry_run=dry_run) as tx:
            day = closing.reopen(tx)
            moved = _moved(tx, catalogue := Catalogue(tx), catalogue)
        notify(NoticeCode.REOPENED, "Dry run: nothing was stored." if dry_run else f"Reopened {iso(day)}.")
        return moved

    @command
    def lock(self, through: Any = None, *, reason: str = "") -> None:
        """Sign off the closes up to a date, by default all. Changing them then needs `unlock`."""
        with self._store.write("lock", self._actor, reason) as tx:
            day = _a_close(tx, through)
            if day > tx.book.locked:
                tx.record(events.BookLocked, day)
        notify(NoticeCode.LOCKED, f"Locked through {iso(tx.book.locked)}.")

    @command
    def unlock(self, since: Any = None, *, reason: str) -> None:
        """Allow the closes from a date, by default the last locked one, to be changed again."""
        with self._store.write("unlock", self._actor, need_reason(reason)) as tx:
            day = tx.book.locked if since is None and tx.book.locked in tx.book.closes else _a_close(tx, since)
            if day > tx.book.locked:
                raise Refused(f"The close of {iso(day)} is not locked.")
            tx.record(events.BookUnlocked, day)
        notify(NoticeCode.UNLOCKED, f"Unlocked from {iso(day)}.")

    @command
    def label(self, name: str, *, known_at: Any = None) -> int:
        """Name a position, by default the latest, for `known_at`. A label never moves. Returns the position."""
        name = str(name).strip()
        if not name.isprintable() or re.fullmatch(r"[\d\-:T .+ZW]*", name):
            raise Refused(f"{name!r} could be taken for a position or a time. Use a label such as 2024-annual-report.")
        with self._store.write("label", self._actor) as tx:
            position = tx.as_known_at(known_at).position
            if name in tx.book.labels:
                raise Refused(f"The label {name!r} already names position {tx.book.labels[name]}, and never moves.")
            tx.record(events.PositionLabelled, label=name, position=position)
        notify(NoticeCode.LABELLED, f"Position {position} is labelled {name}.")
        return position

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
        with self._store.read() as view:
            checks = verification.verify(view, self._store.followers, seal, reperform)
        if checks[-1].result != "ok":
            raise BookError(f"The check of the {checks[-1].check} failed: {checks[-1].detail}.")
        return frame(checks, verification.Check._fields, "verify")

    @command
    def backup(self, output: Path) -> str:
        """Write the portable archive. Returns the seal."""
        with self._store.read() as view:
            try:
                archive.backup(view, pathlib.Path(output))
            except OSError as error:
                raise Refused(f"{output} cannot be written ({error.strerror}).") from None
            return verification.seal_of(view)

    @command
    def restore(self, source: Path) -> str:
        """Create this book from an archive, and verify it. Returns the seal, which is the original's."""
        return archive.restore(self._store, pathlib.Path(source))


def _a_close(tx: Transaction, date: Any) -> int:
    day = tx.book.last_close if date is None else parse_day(date)
    if day not in tx.book.closes:
        raise Refused(f"{iso(day)} is not a close." if tx.book.closes or date else "The book has no close yet.")
    return day

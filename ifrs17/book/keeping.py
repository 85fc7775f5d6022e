"""Keeping the book: loading and closing."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from ifrs17.book.base import Base, Path, command
from ledger.domain.dates import parse_day
from ledger.domain.errors import Refused
from ledger.services import close as closing
from ledger.services.workers import Workers
from projections.figures import Figures, Selection, as_list
from reports import statements
from reports.audit import status
from reports.rows import Rows

if TYPE_CHECKING:
    import pandas as pd


class Keeping(Base):
    @command
    def load(
        self,
        *sources: Any,
        replace: bool = False,
        withdraw: bool = False,
        check: bool = False,
        dates: str | None = None,
        decimal: str | None = None,
        signs: str | None = None,
        spread: str | None = None,
        encoding: str | None = None,
        mapping: Path | None = None,
        **tables: Any,
    ) -> pd.DataFrame:
        """Check and store inputs, all or nothing, and return their control totals.

        Sources are files, folders and DataFrames; a keyword names its table, as in `load(groups=frame)`.
        """
        from ledger.inputs.options import ReadOptions
        from ledger.services.load import ControlTotal, load

        options = ReadOptions(dates, decimal, signs, spread, encoding, mapping)
        totals = load(self._store, [*sources, tables], options, replace=replace, withdraw=withdraw, check=check)
        return self._result(Rows.of(totals, ControlTotal._fields, "load"))

    @command
    def close(
        self,
        *dates: Any,
        every: str | None = None,
        until: Any = None,
        dry_run: bool = False,
        by: Any = None,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> pd.DataFrame:
        """Measure and post every group, one period after another, and return each close's main figures."""
        days = [parse_day(date) for given in dates for date in as_list(given)]
        if (every is None) != (until is None) or not (days or every):
            raise Refused("Give the dates to close, or both `every` and `until`.")
        calendar = closing.Calendar(days, every, None if until is None else parse_day(until))
        with closing.close(
            self._store,
            calendar,
            dry_run=dry_run,
            workers=Workers(workers, scheduler),
            check_first=lambda c: Figures(c.view, Selection(by), c),
        ) as closed:
            summary = statements.close_summary(
                Figures(closed.catalogue.view, Selection(by), closed.catalogue), closed.days
            )
        return self._result(summary)

    @command
    def status(self, at: Any = None, *, known_at: Any = None) -> pd.DataFrame:
        """The last close, what is loaded, and what a close at `at` (by default the next) lacks."""
        with self._figures(known_at, {}) as figures:
            return status.status(figures, None if at is None else parse_day(at))

    @command
    def rebuild(self) -> int:
        """Recreate every projection and snapshot from the events alone. Returns the number of events."""
        return self._store.rebuild()

    @staticmethod
    def template(output: Path) -> None:
        """Write an empty workbook of the input tables."""
        from reports.render.files import write_file
        from reports.render.template import template

        if os.path.exists(output):
            raise Refused(f"{output} exists, and may hold your inputs. Choose another name.")
        write_file(output, template())

"""Reports at any date. Each takes `by`, filters such as `group=` and `tags=`, `booked`, `translate` and `known_at`."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from ifrs17.book.base import Base, command, span_of
from ledger.domain.dates import parse_day
from ledger.domain.errors import Refused
from projections.figures import as_list
from reports import statements
from reports.audit import trail
from reports.journal.entries import Journal, journal_lines

if TYPE_CHECKING:
    import pandas as pd


class Reporting(Base):
    @command
    def balances(self, at: Any = None, *, known_at: Any = None, **options: Any) -> pd.DataFrame:
        """The LRC, the LIC and their parts at one date or several; by default at the last close."""
        with self._figures(known_at, options) as figures:
            days = [parse_day(date) for date in as_list(at)] or [statements.default_end(figures)]
            return self._result(statements.balances(figures, days))

    @command
    def income(
        self, start: Any = None, end: Any = None, *, every: str | None = None, known_at: Any = None, **options: Any
    ) -> pd.DataFrame:
        """The income statement, both dates included; with `every`, one for each close, month, quarter or year."""
        with self._figures(known_at, options) as figures:
            return self._result(statements.income(figures, *span_of(figures, start, end), every))

    @command
    def trial_balance(self, at: Any = None, start: Any = None, *, known_at: Any = None, **options: Any) -> pd.DataFrame:
        """Each account's balance. With `start`, results before it are shown as retained earnings."""
        with self._figures(known_at, options) as figures:
            first, last = span_of(figures, start, at)
            return statements.trial_balance(figures, last, None if start is None else first)

    @command
    def journal(
        self, start: Any = None, end: Any = None, *, summarise: bool = False, known_at: Any = None, **options: Any
    ) -> pd.DataFrame:
        """The booked entries; summarised, one entry for each close and currency."""
        with self._figures(known_at, options) as figures:
            journal = Journal(figures)
            return journal.frame(journal_lines(journal, *span_of(figures, start, end), summarise))

    @command
    def trail(
        self,
        group: str | None = None,
        *,
        start: Any = None,
        end: Any = None,
        event: str | None = None,
        actor: str | None = None,
        load: int | None = None,
        search: str | None = None,
        limit: int | None = None,
        offset: int = 0,
        known_at: Any = None,
        **options: Any,
    ) -> pd.DataFrame:
        """The events, oldest first. `load` is any position within one command; `attrs["count"]` ignores `limit`."""
        first, last = None if start is None else parse_day(start, start=True), None if end is None else parse_day(end)
        wanted = trail.TrailFilter(group, first, last, event, actor, load, search)
        with self._figures(known_at, options) as figures:
            result = trail.trail(figures, wanted, limit, offset)
            result.attrs["count"] = len(result) if limit is None and not offset else trail.count(figures, wanted)
            return result

    def serve(
        self, port: int = 8017, *, host: str = "127.0.0.1", token: str | None = None, allow_hosts: Any = None
    ) -> None:
        """Serve the read-only web view until interrupted. Any host but loopback needs a token."""
        try:
            from ifrs17.web.server import serve
        except ImportError:
            raise Refused('The web view needs the extra `web`: pip install ".[web]"') from None
        serve(self, host, port, token or os.environ.get("IFRS17_TOKEN"), tuple(as_list(allow_hosts)))  # type: ignore[arg-type]

"""One request's reading of the book. Every table of a page is drawn from it, so they agree with each other."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Self

from fastapi import Request

from ifrs17.services.figures import Figures, Period, read_figures
from ifrs17.services.overview import period_to_browse
from ifrs17.services.store import Store
from ifrs17.web.query import Query
from ledger.domain.dates import iso
from ledger.domain.notices import Notice, collecting
from reports.render.style import Style


@dataclass(frozen=True)
class RequestContext:
    request: Request
    query: Query
    store: Store
    figures: Figures
    period: Period
    notices: Sequence[Notice]  # grows as the tables are drawn

    @property
    def style(self) -> Style:
        return Style(scale=self.query.scale)

    @property
    def period_text(self) -> str:
        return f"{iso(self.period.start)} to {iso(self.period.end)}"

    def unsplit(self) -> Self:
        """For a page that shows totals, whatever the address says to split by."""
        return replace(self, figures=self.figures.split_by())


@contextmanager
def context_of(request: Request, query: Query) -> Iterator[RequestContext]:
    store: Store = request.app.state.store
    with collecting() as notices, read_figures(store, query.selection(), query.known_at) as figures:
        period = period_to_browse(figures, query.start, query.at)
        yield RequestContext(request, query, store, figures, period, notices)

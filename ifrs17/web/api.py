"""Every table of the view as JSON, CSV or Excel. Amounts are strings in JSON, so that they lose no precision."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from ifrs17.web.query import PAGE, Asked, Look, looking
from ledger.domain import old_events as events
from ledger.domain.dates import parse_day, to_date
from ledger.domain.errors import Refused
from projections.figures import Figures, Selection
from projections.scenario import Shock
from reports import overview, statements
from reports.audit import differences, drilling, trail
from reports.journal.entries import Journal, journal_lines
from reports.notes import NOTES, disclose
from reports.outlook import forecast
from reports.render import files
from reports.render.layout import Style
from reports.render.pack import Pack
from reports.render.workbook import to_xlsx

router = APIRouter(prefix="/api")
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
TABLES: dict[str, Callable[[Look], pd.DataFrame]] = {}


class Table(BaseModel):
    rows: list[dict[str, Any]]
    count: int
    position: int
    notices: list[str]


def _download(name: str, format: str, data: bytes) -> Response:
    disposition = {"Content-Disposition": f'attachment; filename="{name.rpartition("/")[2]}.{format}"'}
    return Response(data, media_type=XLSX if format == "xlsx" else "text/csv; charset=utf-8", headers=disposition)


def table(name: str, summary: str) -> Callable[[Callable[[Look], pd.DataFrame]], Callable[[Look], pd.DataFrame]]:
    def register(build: Callable[[Look], pd.DataFrame]) -> Callable[[Look], pd.DataFrame]:
        @router.get(f"/{name}", response_model=Table, summary=summary, operation_id=name.replace("/", "-"))
        def get(request: Request, query: Asked) -> Response:
            with looking(request, query) as look:
                frame = build(look)
            if query.format == "csv":
                return _download(name, "csv", files.to_csv(frame))
            if query.format == "xlsx":
                return _download(name, "xlsx", to_xlsx(frame, Style(scale=query.scale)))
            about = {"count": frame.attrs.get("count", len(frame)), "position": look.figures.view.position}
            return JSONResponse(
                {"rows": files.to_records(frame), **about, "notices": [notice.text for notice in look.notices]}
            )

        TABLES[name] = build
        return build

    return register


def _rows_wanted(look: Look) -> slice:
    """A download is whole; a page, or JSON, is one page of a long list."""
    first = (look.query.page - 1) * PAGE
    return slice(first, first + PAGE) if look.query.format == "json" else slice(0, None)


def figure_of(look: Look) -> drilling.Figure:
    return drilling.Figure(look.query.report, look.query.line, look.query.column, look.start, look.end)


def event_of(look: Look) -> events.Event:
    return drilling.event_at(look.figures, look.query.position or 0)


table("balances", "The LRC, the LIC and their parts")(lambda x: statements.balances(x.figures, [x.end]).frame())
table("income", "The income statement")(lambda x: statements.income(x.figures, x.start, x.end, x.query.every).frame())
table("statements", "The primary statements")(lambda x: statements.statements(x.figures, x.start, x.end))
table("trial-balance", "The trial balance")(lambda x: statements.trial_balance(x.figures, x.end, x.start))
table("over-time", "Balances at the latest closes")(lambda x: overview.over_time(x.figures, x.end))
table("csm-walk", "The CSM from opening to closing")(lambda x: overview.csm_walk(x.figures, x.start, x.end))
table("results", "The result by portfolio")(lambda x: overview.results(x.figures, x.start, x.end, "portfolio"))
table("onerous", "Groups with a loss component")(lambda x: overview.onerous(x.figures, x.end))
table("movements", "The largest changes")(lambda x: overview.largest_movements(x.figures, x.start, x.end))
table("warnings", "The warnings of the last close")(lambda x: overview.warnings(x.figures, x.end))
table("figure", "One figure, by group")(lambda x: drilling.by_group(x.figures, figure_of(x)))
table("entries", "The entries behind one figure")(lambda x: drilling.entries(x.figures, figure_of(x)))
table("event", "One event's entries and formulas")(lambda x: drilling.event_entries(x.figures, event_of(x)))
table("history", "Every command that was stored, latest first")(lambda x: trail.changes(x.figures)[::-1])
table("verify", "The book's checks and seal")(lambda x: x.request.app.state.book.verify())


@table("forecast", "Future income statements, by default for five years")
def _forecast(look: Look) -> pd.DataFrame:
    to = parse_day(look.query.to or to_date(max(look.figures.view.book.last_close, look.end) + 1).year + 4)
    return forecast.forecast(look.figures, to, look.query.every or "year", balances=False)


@table("bow-wave", "VFA groups under plain units and under the over-return")
def _bow_wave(look: Look) -> pd.DataFrame:
    to = parse_day(look.query.to) if look.query.to else None
    return forecast.bow_wave(look.figures, to, look.query.every or "close", Shock())


def _note(name: str) -> Callable[[Look], pd.DataFrame]:
    return lambda look: disclose(look.figures, name, look.start, look.end)


for _name, _about in NOTES.items():
    table(f"notes/{_name}", f"The note of paragraphs {_about.paragraphs}")(_note(_name))


@table("groups", "Every group, with its balances")
def _groups(look: Look) -> pd.DataFrame:
    found = overview.groups(look.figures, look.end)
    return (
        found[[look.query.search.lower() in name.lower() for name in found["group"]]]
        if look.query.search and len(found)
        else found
    )


@table("policies", "One group's terms")
def _policies(look: Look) -> pd.DataFrame:
    if len(look.query.group) != 1:
        raise Refused("Name one group.")
    return overview.policies(look.figures.catalogue.terms(look.query.group[0]))


@table("journal", "The booked entries")
def _journal(look: Look) -> pd.DataFrame:
    journal = Journal(look.figures)
    return journal.frame(journal_lines(journal, look.start, look.end, summarise=False))


@table("trail", "The events, oldest first, a page at a time")
def _trail(look: Look) -> pd.DataFrame:
    wanted, rows = trail.TrailFilter(search=look.query.search, load=look.query.position), _rows_wanted(look)
    found = trail.trail(look.figures, wanted, rows.stop and PAGE, rows.start)
    found.attrs["count"] = trail.count(look.figures, wanted)
    return found


@table("input", "The rows of one input, a page at a time")
def _input(look: Look) -> pd.DataFrame:
    event = event_of(look)
    if not isinstance(event.event, events.InputReceived):
        raise Refused(f"The event at position {look.query.position} is not an input.")
    return drilling.input_rows(look.figures, event, _rows_wanted(look))


@table("diff", "What one command changed")
def _diff(look: Look) -> pd.DataFrame:
    view, first = look.figures.view, event_of(look).stamp.change
    last = next(change.last for change in view.book.changes if change.first == first)
    selection = Selection("group", look.figures.selection.filters, translate=False)
    return differences.diff(*Figures.over([view.at(at) for at in (first - 1, last)], selection))


@router.get("/pack", summary="The close pack, as a workbook", response_class=Response)
def pack(request: Request, query: Asked) -> Response:
    with looking(request, query) as look:
        return _download(
            "pack", "xlsx", Pack(look.figures, look.start, look.end, Style(scale=query.scale)).build(look.notices)
        )

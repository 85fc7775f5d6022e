"""The pages, by their paths. Each is a function from a request's reading of the book to the sections that it shows."""

from collections.abc import Callable
from functools import partial

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from ifrs17.services.statements import paragraphs_by_note
from ifrs17.web.context import RequestContext, context_of
from ifrs17.web.layout import render
from ifrs17.web.pages import audit, drill_down, groups, outlook, overview, ratios, statements
from ifrs17.web.query import QueryInAddress
from ifrs17.web.sections import Page

PAGES: dict[str, Callable[[RequestContext], Page]] = {
    "/": overview.overview,
    "/statements": statements.primary_statements,
    "/ratios": ratios.ratios,
    "/premiums-due": statements.premiums_due,
    "/reinsurers": statements.reinsurers,
    "/trial-balance": statements.trial_balance,
    **{f"/notes/{name}": partial(statements.note, name=name) for name in paragraphs_by_note()},
    "/figure": drill_down.figure,
    "/entries": drill_down.entries,
    "/event": drill_down.event,
    "/groups": groups.groups,
    "/group": groups.group,
    "/trail": audit.trail,
    "/history": audit.history,
    "/change": audit.change,
    "/verify": audit.verify,
    "/forecast": outlook.forecast,
    "/bow-wave": outlook.bow_wave,
}


def router() -> APIRouter:
    routes = APIRouter(include_in_schema=False)
    for path, build in PAGES.items():
        routes.get(path)(_endpoint(build))
    return routes


def _endpoint(build: Callable[[RequestContext], Page]) -> Callable[..., HTMLResponse]:
    def get(request: Request, query: QueryInAddress) -> HTMLResponse:
        paged = query.model_copy(update={"format": "json"})  # a page is no download, whatever its address says
        with context_of(request, paged) as context:
            return render(context, build(context))

    return get

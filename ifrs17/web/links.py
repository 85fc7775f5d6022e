"""The addresses of other pages and of downloads.

The view keeps no session. A link carries the reader's dates and filters along with it instead.
"""

from collections.abc import Iterable, Mapping
from urllib.parse import urlencode

from fastapi import Request

from ifrs17.services.figures import DIMENSIONS
from ifrs17.web.context import RequestContext
from reports.rows import Cell

API = "/api"

_DATES_AND_FILTERS = ("at", "from", "known_at", "booked", "translate", "scale", "tag", *DIMENSIONS)
_DOWNLOAD_FORMATS = {"CSV": "csv", "Excel": "xlsx"}


def link(request: Request, path: str, **changes: Cell) -> str:
    """Another page, with the same dates and filters. A change to None drops one."""
    kept = [(name, value) for name, value in request.query_params.multi_items() if name in _DATES_AND_FILTERS]
    return _address(path, kept, changes)


def link_with_whole_query(request: Request, path: str, **changes: Cell) -> str:
    """The same, but keeping what only this page asked for as well, such as its figure or its search."""
    return _address(path, request.query_params.multi_items(), changes)


def _address(path: str, kept: Iterable[tuple[str, str]], changes: Mapping[str, Cell]) -> str:
    unchanged = [(name, value) for name, value in kept if value and name not in changes]
    changed = [(name, value) for name, value in changes.items() if value is not None]
    query = urlencode([*unchanged, *changed])
    return f"{path}?{query}" if query else path


def download_links(request: Request, table: str, **changes: Cell) -> dict[str, str]:
    """The whole of a table that the page shows, by the name of each format."""
    return {
        name: link_with_whole_query(request, f"{API}/{table}", format=format, page=None, **changes)
        for name, format in _DOWNLOAD_FORMATS.items()
    }


def event_link(request: Request, position: Cell) -> str:
    return link(request, "/event", position=position)


def figure_link(context: RequestContext, report: str, line: str, column: str = "", /, **scope: Cell) -> str:
    """One figure, by group. `scope` says which row of the report it is in."""
    return _drill_down_link(context, "/figure", report, line, column, scope)


def entries_link(context: RequestContext, report: str, line: str, /, **scope: Cell) -> str:
    """The entries behind a figure that is one group's already."""
    return _drill_down_link(context, "/entries", report, line, "", scope)


def _drill_down_link(
    context: RequestContext, path: str, report: str, line: str, column: str, scope: Mapping[str, Cell]
) -> str:
    filters = {name: value for name, value in scope.items() if name in (*DIMENSIONS, "at")}
    if context.query.translate:
        filters.pop("currency", None)  # it is the reporting currency, and not the groups' own
    return link(context.request, path, report=report, line=line, column=column or None, **filters)

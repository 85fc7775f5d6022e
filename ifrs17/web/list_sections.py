"""A list on a page: a report shown row by row, either a page at a time or only as far as its first rows."""

import math
import re
from collections.abc import Callable, Mapping
from decimal import Decimal

from ifrs17.web.context import RequestContext
from ifrs17.web.links import download_links, event_link, link, link_with_whole_query
from ifrs17.web.query import ROWS_IN_A_PAGE
from ifrs17.web.sections import ListContent, Section, SectionKind, ShownCell, by_currency, shown_number
from ledger.domain.movements import MOVEMENTS
from reports.keys import parse_key
from reports.locale import line_name
from reports.render.style import Style
from reports.rows import Cell, Record, Report

# For each column whose cells are links, the address for a row.
Links = Mapping[str, Callable[[Record], str]]

FIRST_ROWS = 8  # of a list that is one of several on a page

_HEADINGS = {
    "csm": "CSM",
    "lrc": "LRC",
    "lic": "LIC",
    "oci": "OCI",
    "recorded_at": "Recorded (UTC)",
    "recorded_by": "By",
}
_WHOLE_DIGEST = re.compile(r"(SHA-256 \w{10})\w{54}")  # ten digits tell files apart, and the event's page has them all
_UP_TO_SECONDS = len("2025-01-31T18:00:00")


def list_section(
    context: RequestContext, title: str, table: str, content: ListContent, *, note: str = "", half: bool = False
) -> Section:
    """`table` names what its downloads give."""
    return Section(SectionKind.TABLE, content, title, note, download_links(context.request, table), half)


def listing(
    context: RequestContext,
    report: Report,
    links: Links | None = None,
    *,
    empty: str = "Nothing to show for these dates and filters.",
    most_rows: int | None = None,
    totalled: bool = False,
) -> ListContent:
    """A page at a time, unless `most_rows` is given. A group's name always leads to the group."""
    shown = report.sliced(0, most_rows) if most_rows else _current_page(context, report)
    all_links: Links = {"group": lambda record: link(context.request, "/group", group=record["group"]), **(links or {})}
    paged = most_rows is None
    return ListContent(
        headings=[_heading(column) for column in report.columns],
        numeric=[any(isinstance(cell, Decimal | float) for cell in shown.column(name)) for name in report.columns],
        rows=[_row(record, all_links, context.style) for record in shown.records()],
        empty=empty,
        totals=_totals(report, context.style) if totalled else [],
        extent=_extent(context, report.row_count, len(shown.rows), paged),
        pages=_neighbouring_pages(context, report.row_count) if paged else {},
    )


def links_to_event(context: RequestContext, *columns: str) -> Links:
    """For a list that has the column `position`."""
    return dict.fromkeys(columns, lambda record: event_link(context.request, record["position"]))


def _current_page(context: RequestContext, report: Report) -> Report:
    if report.count is not None:
        return report  # its service has read only this page
    rows = context.query.rows_of_page
    return report.sliced(rows.start, rows.stop)


def _extent(context: RequestContext, count: int, shown: int, paged: bool) -> str:
    if count <= shown:
        return ""
    if not paged:
        return f"{count:,} rows"
    return f"{count:,} rows, page {context.query.page:,} of {math.ceil(count / ROWS_IN_A_PAGE):,}"


def _neighbouring_pages(context: RequestContext, count: int) -> dict[str, str]:
    page = context.query.page
    numbers = {}
    if page > 1:
        numbers["Previous"] = page - 1
    if page * ROWS_IN_A_PAGE < count:
        numbers["Next"] = page + 1
    request = context.request
    return {name: link_with_whole_query(request, request.url.path, page=number) for name, number in numbers.items()}


def _totals(report: Report, style: Style) -> list[tuple[str, ShownCell]]:
    """Of every page."""
    return [
        (currency, shown_number(sum(record.amount("amount") for record in rows.records()), style))
        for currency, rows in by_currency(report).items()
    ]


def _heading(column: str) -> str:
    if column in _HEADINGS:
        return _HEADINGS[column]
    words = column.replace("_", " ").capitalize()
    return words.replace("Csm", "CSM").replace("gaap", "GAAP")


def _row(record: Record, links: Links, style: Style) -> list[ShownCell]:
    cells = []
    for column, value in record.items():
        address = links[column](record) if value and column in links else ""
        cells.append(_cell(column, value, style)._replace(link=address))
    return cells


def _cell(column: str, value: Cell, style: Style) -> ShownCell:
    if isinstance(value, str):
        return ShownCell(_text(column, value))
    if isinstance(value, float):
        return ShownCell(f"{value:,.15g}")  # an input as it was given, to the digits that a float is sure of
    return shown_number(value, style)


def _text(column: str, value: str) -> str:
    match column:
        case "movement" if value in MOVEMENTS:
            return MOVEMENTS[value].description
        case "line":
            return line_name(parse_key(value))
        case "detail":
            return _WHOLE_DIGEST.sub(r"\1…", value)
        case "recorded_at":
            return value[:_UP_TO_SECONDS].replace("T", " ")
    return str(value)

"""The parts that pages are made of, and the links between them."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

import jinja2
import pandas as pd
from fastapi import Request
from fastapi.responses import HTMLResponse

from ifrs17.web.api import TABLES
from ifrs17.web.query import PAGE, Look
from ledger.domain.dates import iso
from ledger.measurement.movements import MOVEMENTS
from projections.figures import DIMENSIONS
from reports.locale import label
from reports.notes import NOTES
from reports.render.layout import Block, Row, Style, blocks, title_of
from reports.rows import as_rows

_KEPT = ("at", "from", "known_at", "booked", "translate", "scale", "tag", *DIMENSIONS)  # from page to page
_FILTERS = ("portfolio", "cohort", "model", "side", "currency")
MOST_BLOCKS = 40
_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("ifrs17.web"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)
Links = Mapping[str, Callable[..., str]]


def link(request: Request, path: str, everything: bool = False, **changes: Any) -> str:
    """Another page with the same dates and filters; a change of None drops one."""
    kept = [
        (k, v) for k, v in request.query_params.multi_items() if v and (everything or k in _KEPT) and k not in changes
    ]
    query = urlencode([*kept, *((name, value) for name, value in changes.items() if value is not None)])
    return f"{path}?{query}" if query else path


@dataclass
class Section:
    kind: str
    title: str = ""
    note: str = ""
    half: bool = False
    downloads: dict[str, str] = field(default_factory=dict)
    content: Any = None


class Page:
    def __init__(self, look: Look, title: str, subtitle: str = "") -> None:
        self.look, self.title, self.subtitle = look, title, subtitle
        self.style, self.sections = Style(scale=look.query.scale), list[Section]()

    def link(self, path: str, **changes: Any) -> str:
        return link(self.look.request, path, **changes)

    def add(
        self, kind: str, title: str, content: Any, source: str = "", note: str = "", half: bool = False, **asked: Any
    ) -> None:
        formats = {"CSV": "csv", "Excel": "xlsx"} if source else {}
        downloads = {
            name: self.link(f"/api/{source}", everything=True, format=x, page=None, **asked)
            for name, x in formats.items()
        }
        self.sections.append(Section(kind, title, note, half, downloads, content))

    def figure_link(self, report: str, line: str, column: str = "", path: str = "/figure", **scope: Any) -> str:
        if self.look.query.translate:
            scope.pop("currency", None)  # it is the reporting currency, not the groups' own
        scope = {name: value for name, value in scope.items() if name in (*DIMENSIONS, "at")}
        return self.link(path, report=report, line=line, column=column or None, **scope)

    def statements(self, source: str, linked: bool = True) -> None:
        def cells(block: Block, row: Row) -> list[tuple[str, str]]:
            return [
                (
                    self.style.number(value),
                    self.figure_link(block.report, row.key, column, **block.scope)
                    if linked and value and isinstance(value, Decimal)
                    else "",
                )
                for column, value in zip(block.columns, row.values, strict=True)
            ]

        found = blocks(as_rows(TABLES[source](self.look)), self.style)
        for block in found[:MOST_BLOCKS]:
            content = {"block": block, "rows": [(row, cells(block, row)) for row in block.rows]}
            self.add("statement", block.title, content, source, block.subtitle)
        if len(found) > MOST_BLOCKS or not found:
            text = (
                "There is more than fits a page: download it."
                if found
                else "Nothing to report for these dates and filters."
            )
            self.add("empty", "", text, source if found else "")

    def table(
        self,
        title: str,
        source: str,
        frame: pd.DataFrame | None = None,
        links: Links | None = None,
        empty: str = "Nothing to show for these dates and filters.",
        most: int | None = None,
        total: bool = False,
        **more: Any,
    ) -> None:
        """A list, a page at a time; or with `most`, just its first rows."""
        frame = TABLES[source](self.look) if frame is None else frame
        page, count = self.look.query.page, frame.attrs.get("count", len(frame))
        shown = frame[:most] if most else frame if "count" in frame.attrs else frame[(page - 1) * PAGE : page * PAGE]
        links = {"group": lambda row: self.link("/group", group=row["group"])} | dict(links or {})
        rows = [
            [
                (self._text(name, value), links[name](row) if name in links and value else "")
                for name, value in row.items()
            ]
            for row in shown.to_dict("records")
        ]
        pages = {"Previous": page - 1 if page > 1 else 0, "Next": page + 1 if page * PAGE < count else 0}
        content = {
            "headings": [_heading(name) for name in frame.columns],
            "numeric": [any(isinstance(x, Decimal | float) for x in shown[name]) for name in frame.columns],
            "rows": rows,
            "empty": empty,
            "totals": [(c, self.style.number(x)) for c, x in frame.groupby("currency")["amount"].sum().items()]
            if total
            else [],
            "count": f"{count:,} rows" + ("" if most else f", page {page:,} of {-(-count // PAGE):,}")
            if count > len(rows)
            else "",
            "pages": {}
            if most
            else {
                name: self.link(self.look.request.url.path, everything=True, page=n) for name, n in pages.items() if n
            },
        }
        self.add("table", title, content, source, **more)

    def _text(self, column: str, value: Any) -> str:
        if column == "movement" and value in MOVEMENTS:
            return MOVEMENTS[value].description
        if column == "detail" and "SHA-256" in value:
            return re.sub(r"(SHA-256 \w{10})\w{54}", r"\1…", value)  # the event's page has it whole
        if column == "recorded_at":
            return value[:19].replace("T", " ")
        return (
            label(value).removeprefix("of which ")
            if column == "line"
            else f"{value:,.15g}"
            if isinstance(value, float)
            else self.style.number(value)
        )

    def chart(self, title: str, source: str, kind: str, labels: list[Any], series: dict[str, Any], **more: Any) -> None:
        """Amounts become floats only here, to be drawn."""
        values = {name: [None if x is None else float(x) for x in amounts] for name, amounts in series.items()}
        self.add(
            "chart",
            title,
            {"kind": kind, "labels": list(map(str, labels)), "series": list(values.items())},
            source,
            **more,
        )

    def response(self) -> HTMLResponse:
        look, figures = self.look, self.look.figures
        groups = figures.catalogue.groups.values()
        tags = [name for name in figures.dimension_names if name.startswith("tag.")]
        dimensions = [terms.dimensions() for terms in groups]
        values = {name: sorted({row.get(name, "") for row in dimensions} - {""}) for name in (*_FILTERS, *tags)}
        filters = [
            ("tag", name[4:], [(f"{name[4:]}={x}", x) for x in found])
            if name in tags
            else (name, name, [(x, x) for x in found])
            for name, found in values.items()
            if len(found) > 1
        ]
        book = figures.view.book
        return _render(
            look.request,
            page=self,
            entity=figures.catalogue.settings.entity or "IFRS 17 subledger",
            dates={"from": iso(look.start), "at": iso(look.end)},
            closes=[iso(day) for day in reversed(book.closes)],
            points=[*book.labels, *(str(change.last) for change in book.changes[:-30:-1])],
            position=figures.view.position,
            filters=filters,
            can_translate=len(figures.decimals) > 1 and bool(figures.catalogue.settings.reporting_currency),
            notices=[notice.text for notice in look.notices if notice.code != "note_ties"],
        )


def _heading(name: str) -> str:
    short = {
        "csm": "CSM",
        "lrc": "LRC",
        "lic": "LIC",
        "oci": "OCI",
        "recorded_at": "Recorded (UTC)",
        "recorded_by": "By",
    }
    return short.get(name) or name.replace("_", " ").capitalize().replace("Csm", "CSM").replace("gaap", "GAAP")


def _render(request: Request, status: int = 200, **context: Any) -> HTMLResponse:
    notes = [(f"/notes/{name}", title_of(name, "en")) for name in NOTES]
    shown = {"at", "from", "known_at", "scale", "translate", "page", *(name for name, *_ in context.get("filters", ()))}
    hidden = [(name, value) for name, value in request.query_params.multi_items() if name not in shown and value]
    html = _templates.get_template("page.html").render(
        link=lambda path, **changes: link(request, path, **changes),
        request=request,
        notes=notes,
        hidden=hidden,
        **context,
    )
    return HTMLResponse(html, status)


def error_page(request: Request, message: str, status: int) -> HTMLResponse:
    page = {
        "title": "Not found" if status == 404 else "This cannot be shown",
        "sections": [Section("error", content=message)],
    }
    dates = {name: request.query_params.get(name, "") for name in ("from", "at")}
    return _render(request, status, page=page, entity="IFRS 17 subledger", dates=dates)

"""What surrounds every page: the menu, the form with its dates and filters, and the notices."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import jinja2
from fastapi import Request
from fastapi.responses import HTMLResponse

from ifrs17.services.overview import BookOutline, outline
from ifrs17.services.statements import paragraphs_by_note
from ifrs17.web.context import RequestContext
from ifrs17.web.links import link
from ifrs17.web.sections import NamedTexts, Page
from ledger.domain.dates import iso
from ledger.domain.notices import NoticeCode
from reports.locale import title_of

_UNNAMED_ENTITY = "IFRS 17 subledger"
_FILTERED_DIMENSIONS = ("portfolio", "cohort", "model", "side", "currency")  # groups are too many for a menu
_LATEST_COMMANDS = 29  # whose positions are suggested for "as known at"; the history has the rest
# The form sends these itself, or should not keep them. Whatever else the address holds goes in hidden fields.
_NOT_HIDDEN = ("at", "from", "known_at", "scale", "translate", "page")
# After a failure at one of these, other dates or filters may well help. Elsewhere the form leads to the overview.
_PATHS_WORTH_RETRYING = ("/notes/", "/statements", "/ratios", "/premiums-due", "/reinsurers", "/group")

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("ifrs17.web"), autoescape=True, trim_blocks=True, lstrip_blocks=True
)


class _Filter(NamedTuple):
    name: str  # in the address
    title: str
    choices: NamedTexts  # each value in the address, with its text


class _Controls(NamedTuple):
    action: str
    start: str
    end: str
    closes: Sequence[str] = ()
    points: Sequence[str] = ()
    filters: Sequence[_Filter] = ()
    can_translate: bool = False
    translate: bool = False


def render(context: RequestContext, page: Page) -> HTMLResponse:
    choices = outline(context.figures)
    # A note says in its own footnote that it ties.
    notices = [notice.text for notice in context.notices if notice.code is not NoticeCode.NOTE_TIES]
    html = _html(context.request, page, _controls(context, choices), choices.entity, context.figures.position, notices)
    return HTMLResponse(html)


def render_failure(request: Request, page: Page, status: int) -> HTMLResponse:
    """It reads nothing from the book, since that may be what failed."""
    path = request.url.path
    action = path if path.startswith(_PATHS_WORTH_RETRYING) else "/"
    controls = _Controls(action, request.query_params.get("from", ""), request.query_params.get("at", ""))
    return HTMLResponse(_html(request, page, controls), status)


def _controls(context: RequestContext, choices: BookOutline) -> _Controls:
    book = choices.book
    latest_commands = reversed(book.changes[-_LATEST_COMMANDS:])
    return _Controls(
        action=context.request.url.path,
        start=iso(context.period.start),
        end=iso(context.period.end),
        closes=[iso(day) for day in reversed(book.closes)],
        points=[*book.labels, *(str(change.last) for change in latest_commands)],
        filters=[offered for offered in _filters(choices) if len(offered.choices) > 1],
        can_translate=choices.can_translate,
        translate=context.query.translate,
    )


def _filters(choices: BookOutline) -> Iterator[_Filter]:
    for name in _FILTERED_DIMENSIONS:
        yield _Filter(name, name, [(value, value) for value in choices.dimensions[name]])
    for name, values in choices.tags.items():
        yield _Filter("tag", name, [(f"{name}={value}", value) for value in values])


def _html(
    request: Request,
    page: Page,
    controls: _Controls,
    entity: str = "",
    position: int | None = None,
    notices: Sequence[str] = (),
) -> str:
    in_form = {*_NOT_HIDDEN, *(offered.name for offered in controls.filters)}
    return _templates.get_template("page.html").render(
        request=request,
        link=partial(link, request),
        page=page,
        controls=controls,
        hidden=[(name, value) for name, value in request.query_params.multi_items() if value and name not in in_form],
        notes=[(f"/notes/{name}", title_of(name)) for name in paragraphs_by_note()],
        entity=entity or _UNNAMED_ENTITY,
        position=position,
        notices=notices,
    )

"""The auditor's pages: the trail of events, the commands with what each changed, and the verification."""

from ifrs17.services.drill_down import CAUSE_COLUMNS, change_at
from ifrs17.web import tables
from ifrs17.web.context import RequestContext
from ifrs17.web.links import link
from ifrs17.web.list_sections import Links, links_to_event, list_section, listing
from ifrs17.web.sections import Page, Section, SectionKind, error_section
from ledger.domain.errors import BookError


def trail(context: RequestContext) -> Page:
    links = links_to_event(context, "position", "event")
    content = listing(context, tables.trail(context).drop("change"), links, empty="No event matches.")
    sections = [
        Section(SectionKind.SEARCH, "Search by group, event or actor"),
        list_section(context, "Events", "trail", content),
    ]
    return Page("Audit trail", "Every event, oldest first", sections)


def history(context: RequestContext) -> Page:
    links: Links = {
        "command": lambda record: link(context.request, "/change", position=record["position"]),
        "position": lambda record: link(context.request, "/", known_at=record["position"]),
    }
    content = listing(context, tables.history(context).drop("change"), links)
    note = "A command opens what it changed; a position opens the book as known then"
    section = list_section(context, "Commands", "history", content, note=note)
    return Page("Loads and restatements", "Every command that was stored, latest first", [section])


def change(context: RequestContext) -> Page:
    stored = change_at(context.figures, tables.chosen_position(context))
    its_events = f"Its {stored.last - stored.first + 1:,} events"
    links = [(its_events, link(context.request, "/trail", position=stored.first))]
    sections = [Section(SectionKind.LINKS, links, title=stored.reason)]
    if stored.command in ("restate", "reopen"):
        sections.append(_differences(context))
    elif stored.command == "load":
        sections.append(_inputs_loaded(context))
    subtitle = f"{stored.recorded_at:%Y-%m-%d %H:%M:%S} UTC by {stored.recorded_by}"
    return Page(stored.command.capitalize(), subtitle, sections)


def _differences(context: RequestContext) -> Section:
    differences = tables.diff(context).drop(*CAUSE_COLUMNS)  # the page's heading has these
    content = listing(context, differences, empty="No reported figure moved.")
    return list_section(context, "Differences", "diff", content)


def _inputs_loaded(context: RequestContext) -> Section:
    events = tables.trail(context).select("position", "group", "event", "detail")
    return list_section(context, "Inputs", "trail", listing(context, events, links_to_event(context, "position")))


def verify(context: RequestContext) -> Page:
    return Page("Verification", "The whole book as it stands now, checked just now", [_checks(context)])


def _checks(context: RequestContext) -> Section:
    try:
        checks = tables.verify(context)
    except BookError as fault:  # on this page a fault is the result, and no failure of the request
        return error_section(str(fault))
    note = "Keep the seal outside the book: only it can show that the log was cut off or rewritten"
    return list_section(context, "Checks", "verify", listing(context, checks), note=note)

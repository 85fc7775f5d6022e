"""The pages that lead from a figure to its groups, to a group's entries, and to an event with its input rows."""

from collections.abc import Sequence

from ifrs17.services import drill_down
from ifrs17.web import tables
from ifrs17.web.context import RequestContext
from ifrs17.web.links import download_links, event_link, link_with_whole_query
from ifrs17.web.list_sections import FIRST_ROWS, links_to_event, list_section, listing
from ifrs17.web.query import ROWS_IN_A_PAGE
from ifrs17.web.sections import Page, Section, SectionKind
from ledger.domain.dates import iso
from ledger.domain.events.accounting import AccountingEvent
from ledger.domain.events.base import Event, RecordedEvent
from ledger.domain.events.inputs import InputChanged
from ledger.domain.movements import MOVEMENTS
from reports.keys import ReportKind, Statement, parse_key
from reports.locale import has_label, label, line_name, title_of
from reports.rows import Record

_AT_A_DATE = (Statement.POSITION, ReportKind.BALANCES)
_PLAIN_COLUMNS = ("", "current", "amount")  # naming one of these would tell the reader nothing
_ENTRY_COLUMNS = ("date", "position", "description", "paragraph", "formula", "currency", "amount")
_MOST_INPUTS = 30  # a treaty's close can read hundreds, and those of the event itself come first


def figure(context: RequestContext) -> Page:
    def entries_of_group(record: Record) -> str:
        return link_with_whole_query(context.request, "/entries", group=record["group"], page=None)

    content = listing(context, tables.figure(context), {"amount": entries_of_group}, totalled=True)
    section = list_section(context, "By group", "figure", content, note="Choose an amount to see its entries")
    return _page_of_figure(context, section)


def entries(context: RequestContext) -> Page:
    title = f"Entries of {', '.join(context.query.group) or 'all groups'}"
    found = tables.entries(context)
    if not found.rows:
        return _page_of_figure(context, _links_to_closes(context, title))
    links = links_to_event(context, "position", "amount")
    content = listing(context, found.select(*_ENTRY_COLUMNS), links, totalled=True)
    section = list_section(context, title, "entries", content, note="Choose an entry to see its workings and inputs")
    return _page_of_figure(context, section)


def _links_to_closes(context: RequestContext, title: str) -> Section:
    positions = drill_down.closing_positions(context.figures, context.period.end, context.query.group)
    links = [
        (f"The close of {group}, with its input rows", event_link(context.request, position))
        for group, position in positions.items()
    ]
    note = "No booked entry makes up this figure: it comes from the standing estimates"
    return Section(SectionKind.LINKS, links, title, note)


def _page_of_figure(context: RequestContext, section: Section) -> Page:
    chosen = tables.chosen_figure(context).resolved()
    column = "" if chosen.column in _PLAIN_COLUMNS else label(chosen.column)
    dates = f"at {iso(chosen.end)}" if chosen.report in _AT_A_DATE else f"{iso(chosen.start)} to {iso(chosen.end)}"
    return Page(_title_of_line(chosen.line), _subtitle([title_of(parse_key(chosen.report)), column, dates]), [section])


def _title_of_line(line: str) -> str:
    """A line of a report, or else a movement. Only its first letter changes, since it may hold an abbreviation."""
    name = MOVEMENTS[line].description if line in MOVEMENTS and not has_label(line) else line_name(line)
    return name[:1].upper() + name[1:]


def _subtitle(parts: Sequence[str]) -> str:
    return " · ".join(part for part in parts if part)


def event(context: RequestContext) -> Page:
    recorded = tables.chosen_event(context)
    sections = []
    if isinstance(recorded.event, AccountingEvent) and recorded.event.entries:
        content = listing(context, tables.event(context), most_rows=ROWS_IN_A_PAGE)
        sections.append(list_section(context, "Entries", "event", content))
    sections.append(_workings(context, recorded))
    for source in drill_down.inputs_behind(context.figures, recorded)[:_MOST_INPUTS]:
        sections.append(_input_section(context, source, is_the_event=source.position == recorded.position))
    subtitle = _subtitle([recorded.group, str(recorded.date or ""), f"event {recorded.position}"])
    return Page(recorded.name, subtitle, sections)


def _workings(context: RequestContext, recorded: RecordedEvent[Event]) -> Section:
    stamp = recorded.stamp
    facts = [
        *drill_down.workings(context.figures, recorded),
        ("recorded", f"{drill_down.timestamp(stamp.recorded_at)} by {stamp.recorded_by}"),
        ("release", stamp.software),
    ]
    if not isinstance(recorded.event, AccountingEvent):
        facts.append(("detail", drill_down.event_detail(context.figures, recorded)))
    return Section(SectionKind.FACTS, facts, "Workings")


def _input_section(context: RequestContext, source: RecordedEvent[InputChanged], is_the_event: bool) -> Section:
    """An input's own page has all its rows, a page at a time. Any other shows the first, and leads there."""
    downloads = download_links(context.request, "input", position=source.position)
    if is_the_event:
        rows = tables.input_rows(context)
        content = listing(context, rows)
    else:
        rows = drill_down.input_rows(context.figures, source, slice(0, FIRST_ROWS))
        content = listing(context, rows, most_rows=FIRST_ROWS)
        downloads = {"All rows": event_link(context.request, source.position)} | downloads
    return Section(SectionKind.TABLE, content, f"Input: {rows.title}", "\n".join(rows.sources or ()), downloads)

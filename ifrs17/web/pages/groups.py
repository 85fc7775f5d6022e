"""The list of groups, and the page of one: its balances over time, its CSM's release, its policies and its events."""

from dataclasses import replace
from functools import partial

from ifrs17.services.overview import GROUP_COLUMNS
from ifrs17.web import tables
from ifrs17.web.context import RequestContext
from ifrs17.web.links import download_links, entries_link
from ifrs17.web.list_sections import Links, links_to_event, list_section, listing
from ifrs17.web.pages.overview import liability_charts
from ifrs17.web.sections import ChartKind, Page, Section, SectionKind, chart
from ledger.domain.dates import iso
from reports.keys import NoteName, ReportKind
from reports.locale import label
from reports.rows import Record, Report

# Only the timeline has pages, so the other lists on a group's page are given room for all their rows.
_MOST_CLOSES = 20
_MOST_TERMS = 60


def groups(context: RequestContext) -> Page:
    def entries(column: str, record: Record) -> str:
        return entries_link(context, ReportKind.BALANCES, column, group=record["group"])

    content = listing(context, tables.groups(context), {column: partial(entries, column) for column in GROUP_COLUMNS})
    sections = [
        Section(SectionKind.SEARCH, "Search by name"),
        list_section(context, "Balances by group", "groups", content),
    ]
    return Page("Groups", f"at {iso(context.period.end)}", sections)


def group(context: RequestContext) -> Page:
    terms = tables.chosen_group(context)
    release = tables.note(context, NoteName.CSM_RELEASE)
    over_time = tables.over_time(context)
    sections = liability_charts(context, over_time, half=bool(release.rows))
    if release.rows:
        sections.append(_release_chart(context, release, terms.currency))
    sections += [_balances(context, over_time), _policies(context), _timeline(context)]
    return Page(terms.group, f"{terms.portfolio} · {terms.model} · {label(terms.side)} · {terms.currency}", sections)


def _release_chart(context: RequestContext, release: Report, currency: str) -> Section:
    """From the note's last line. Its time bands are the columns between `line` and the total."""
    bands = slice(release.columns.index("line") + 1, -1)
    bars = chart(ChartKind.BARS, map(label, release.columns[bands]), {"CSM": release.rows[-1][bands]})
    downloads = download_links(context.request, f"notes/{NoteName.CSM_RELEASE}")
    return Section(SectionKind.CHART, bars, "Expected release of the CSM", currency, downloads, half=True)


def _balances(context: RequestContext, over_time: Report) -> Section:
    def entries(column: str, record: Record) -> str:
        return entries_link(context, ReportKind.BALANCES, column, at=record["date"])

    latest_first = replace(over_time, rows=over_time.rows[::-1]).select("date", *GROUP_COLUMNS)
    links: Links = {column: partial(entries, column) for column in GROUP_COLUMNS}
    return list_section(context, "Balances", "over-time", listing(context, latest_first, links, most_rows=_MOST_CLOSES))


def _policies(context: RequestContext) -> Section:
    content = listing(context, tables.policies(context), most_rows=_MOST_TERMS)
    return list_section(context, "Terms and policies", "policies", content)


def _timeline(context: RequestContext) -> Section:
    events = tables.trail(context).select("date", "position", "event", "detail")
    links = links_to_event(context, "event")
    return list_section(context, "Timeline", "trail", listing(context, events, links))

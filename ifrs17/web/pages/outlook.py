"""The pages that look ahead: the forecast, and the bow wave of VFA groups."""

from ifrs17.web import tables
from ifrs17.web.context import RequestContext
from ifrs17.web.links import download_links
from ifrs17.web.list_sections import list_section, listing
from ifrs17.web.sections import ChartKind, Page, Section, SectionKind, by_currency, chart
from ifrs17.web.statement_sections import statement_sections

# Each chart's title, and the column behind each of its lines.
_BOW_WAVE_CHARTS = {
    "Service result": {
        "Plain units": "result_plain",
        "Over-return": "result_over_return",
        "Local GAAP": "local_gaap_result",
    },
    "CSM": {"Plain units": "csm_plain", "Over-return": "csm_over_return"},
}


def forecast(context: RequestContext) -> Page:
    subtitle = "From the last close, if all goes as expected; nothing is booked"
    return Page("Forecast", subtitle, statement_sections(context, "forecast", linked=False))


def bow_wave(context: RequestContext) -> Page:
    report = tables.bow_wave(context.unsplit())
    downloads = download_links(context.request, "bow-wave")
    sections = []
    for currency, closes in by_currency(report).items():
        for title, columns in _BOW_WAVE_CHARTS.items():
            series = {name: closes.column(column) for name, column in columns.items()}
            lines = chart(ChartKind.LINES, closes.column("date"), series)
            sections.append(Section(SectionKind.CHART, lines, title, currency, downloads, half=True))
    content = listing(context, report, empty="The book has no closed VFA group within these filters.")
    sections.append(list_section(context, "By close", "bow-wave", content))
    subtitle = "VFA groups, every close again under plain coverage units and under the over-return"
    return Page("The bow wave", subtitle, sections)

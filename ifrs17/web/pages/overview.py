"""The first page: the main figures, how they have moved, and what needs attention."""

from functools import partial

from ifrs17.services.overview import RESULT_COLUMNS
from ifrs17.services.statements import BalanceColumn, IncomeLine
from ifrs17.web import tables
from ifrs17.web.context import RequestContext
from ifrs17.web.links import download_links, entries_link, figure_link
from ifrs17.web.list_sections import FIRST_ROWS, Links, list_section, listing
from ifrs17.web.sections import ChartKind, Page, Section, SectionKind, Tile, by_currency, chart
from reports.keys import ReportKind, Statement
from reports.locale import label
from reports.render.style import NIL
from reports.rows import Cell, Record, Report

_BALANCE_TILES = {BalanceColumn.TOTAL: "Net liability", BalanceColumn.CSM: "CSM"}
_RESULT_TILES = (IncomeLine.INSURANCE_REVENUE, IncomeLine.INSURANCE_SERVICE_RESULT, IncomeLine.PROFIT)
_MOST_PORTFOLIOS = 20  # the download has them all
# The labels of the notes are too long to stand under a bar.
_SHORT_LABELS = {
    "opening": "Opening",
    "closing": "Closing",
    "new_business": "New business",
    "estimates": "Estimates",
    "finance": "Interest",
    "csm_recognised": "Released",
    "take_on": "Take-on",
    "exchange": "Exchange",
}


def overview(context: RequestContext) -> Page:
    return Page("Overview", context.period_text, _sections(context.unsplit()))


def _sections(context: RequestContext) -> list[Section]:
    tiles = _tile_sections(context)
    if not tiles:
        advice = "No group is recognised by this date. Choose a later one, or load and close the book."
        return [Section(SectionKind.EMPTY, advice)]
    return [
        *tiles,
        *liability_charts(context, tables.over_time(context), half=True),
        *_csm_walks(context),
        _results(context),
        _onerous_groups(context),
        _warnings(context),
        _largest_movements(context),
    ]


def _tile_sections(context: RequestContext) -> list[Section]:
    """One row of tiles for each currency."""
    income = {(record["currency"], record["line"]): record["amount"] for record in tables.income(context).records()}
    sections = []
    for balances in tables.balances(context).records():
        currency = balances.text("currency")
        tile = partial(_tile, context, currency)
        tiles = [tile(ReportKind.BALANCES, line, name, balances[line]) for line, name in _BALANCE_TILES.items()]
        tiles += [
            tile(Statement.PROFIT_OR_LOSS, line, label(line), income.get((currency, line))) for line in _RESULT_TILES
        ]
        sections.append(Section(SectionKind.TILES, tiles))
    return sections


def _tile(context: RequestContext, currency: str, report: str, line: str, name: str, amount: Cell) -> Tile:
    link = figure_link(context, report, line, currency=currency)
    return Tile(name, context.style.number(amount) or NIL, currency, link)


def liability_charts(context: RequestContext, over_time: Report, *, half: bool) -> list[Section]:
    downloads = download_links(context.request, "over-time")
    sections = []
    for currency, balances in by_currency(over_time).items():
        without_csm: list[Cell] = [
            record.amount(BalanceColumn.LRC) - record.amount(BalanceColumn.CSM) for record in balances.records()
        ]
        series = {
            "Remaining coverage, without CSM": without_csm,
            "CSM": balances.column(BalanceColumn.CSM),
            "Incurred claims": balances.column(BalanceColumn.LIC),
        }
        parts = chart(ChartKind.STACKED, balances.column("date"), series)
        sections.append(Section(SectionKind.CHART, parts, "The liability and its parts", currency, downloads, half))
    return sections


def _csm_walks(context: RequestContext) -> list[Section]:
    downloads = download_links(context.request, "csm-walk")
    sections = []
    for currency, steps in by_currency(tables.csm_walk(context)).items():
        lines = [record.text("line") for record in steps.records()]
        labels = [_SHORT_LABELS.get(line) or label(line) for line in lines]
        walk = chart(ChartKind.WATERFALL, labels, {"CSM": steps.column("amount")})
        sections.append(Section(SectionKind.CHART, walk, "CSM of contracts issued", currency, downloads, half=True))
    return sections


def _results(context: RequestContext) -> Section:
    def by_group(line: str, record: Record) -> str:
        scope = {"portfolio": record["portfolio"], "currency": record["currency"]}
        return figure_link(context, Statement.PROFIT_OR_LOSS, line, **scope)

    links: Links = {line: partial(by_group, line) for line in RESULT_COLUMNS}
    content = listing(context, tables.results(context), links, most_rows=_MOST_PORTFOLIOS)
    return list_section(context, "Result by portfolio", "results", content)


def _onerous_groups(context: RequestContext) -> Section:
    def entries(record: Record) -> str:
        return entries_link(context, ReportKind.BALANCES, BalanceColumn.LOSS_COMPONENT, group=record["group"])

    links: Links = {BalanceColumn.LOSS_COMPONENT: entries}
    content = listing(context, tables.onerous(context), links, empty="No group is onerous.", most_rows=FIRST_ROWS)
    return list_section(context, "Onerous groups", "onerous", content, half=True)


def _warnings(context: RequestContext) -> Section:
    content = listing(context, tables.warnings(context), empty="The close gave no warning.", most_rows=FIRST_ROWS)
    return list_section(context, "Warnings of the close", "warnings", content, half=True)


def _largest_movements(context: RequestContext) -> Section:
    def entries(record: Record) -> str:
        return entries_link(context, Statement.PROFIT_OR_LOSS, record.text("movement"), group=record["group"])

    content = listing(context, tables.movements(context), {"amount": entries}, most_rows=FIRST_ROWS)
    return list_section(context, "Largest changes in estimates and markets", "movements", content)

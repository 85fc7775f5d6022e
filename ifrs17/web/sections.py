"""What a page is made of: sections, each with the content that its kind needs.

These records hold finished text and addresses. `templates/parts.html` has the markup for each kind, and decides nothing
else.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from reports.render.blocks import Block, Line
from reports.render.style import Style
from reports.rows import Cell, Report

NamedTexts = Sequence[tuple[str, str]]  # names with their values, or the texts of links with their addresses


class SectionKind(StrEnum):
    """Its value is part of the section's class in the style sheet."""

    STATEMENT = auto()
    TABLE = auto()
    CHART = auto()
    TILES = auto()
    FACTS = auto()
    LINKS = auto()
    CHOICES = auto()
    PARAGRAPHS = auto()
    SEARCH = auto()
    ERROR = auto()
    EMPTY = auto()


class ChartKind(StrEnum):
    """Those that `static/charts.js` draws."""

    STACKED = auto()
    WATERFALL = auto()
    BARS = auto()
    LINES = auto()


class ShownCell(NamedTuple):
    text: str
    link: str = ""
    in_brackets: bool = False


class StatementContent(NamedTuple):
    block: Block
    rows: Sequence[tuple[Line, Sequence[ShownCell]]]


class ListContent(NamedTuple):
    headings: Sequence[str]
    numeric: Sequence[bool]  # for each column
    rows: Sequence[Sequence[ShownCell]]
    empty: str  # said in place of no rows
    totals: Sequence[tuple[str, ShownCell]]  # by currency
    extent: str  # how many rows there are, unless they are all shown
    pages: Mapping[str, str]  # the links to the pages on either side


class Chart(NamedTuple):
    kind: ChartKind
    labels: Sequence[str]
    series: Sequence[tuple[str, Sequence[float | None]]]


class Tile(NamedTuple):
    name: str
    amount: str
    currency: str
    link: str


class Choice(NamedTuple):
    """A link to the same page, shown another way."""

    name: str
    link: str
    is_chosen: bool


Choices = Mapping[str, Sequence[Choice]]  # by what they choose


class Failure(NamedTuple):
    message: str
    offers_last_close: bool


@dataclass(frozen=True)
class Section:
    kind: SectionKind
    content: StatementContent | ListContent | Chart | Failure | Sequence[Tile] | NamedTexts | Choices | Sequence[str]
    title: str = ""
    note: str = ""
    downloads: Mapping[str, str] = field(default_factory=dict)
    half: bool = False  # of the page's width


class Page(NamedTuple):
    title: str
    subtitle: str
    sections: Sequence[Section]


def shown_number(cell: Cell, style: Style, link: str = "") -> ShownCell:
    return ShownCell(style.number(cell), link, style.is_in_brackets(cell))


def error_section(message: str, offers_last_close: bool = False) -> Section:
    return Section(SectionKind.ERROR, Failure(message, offers_last_close))


def chart(kind: ChartKind, labels: Iterable[Cell], series: Mapping[str, Iterable[Cell]]) -> Chart:
    """Amounts become floats only here, to be drawn."""
    points = [(name, [_point(amount) for amount in amounts]) for name, amounts in series.items()]
    return Chart(kind, [str(label) for label in labels], points)


def _point(amount: Cell) -> float | None:
    return float(amount) if isinstance(amount, Decimal) else None


def by_currency(report: Report) -> dict[str, Report]:
    """In alphabetical order. Different currencies share neither a chart nor a total."""

    def rows_in(currency: str) -> Report:
        return report.where(lambda record: record["currency"] == currency)

    return {
        currency: rows_in(currency) for currency in sorted({record.text("currency") for record in report.records()})
    }

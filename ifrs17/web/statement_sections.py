"""A statement or note on a page: one section for each of its blocks, with each amount leading to its groups."""

from decimal import Decimal

from ifrs17.web.context import RequestContext
from ifrs17.web.links import download_links, figure_link
from ifrs17.web.sections import Section, SectionKind, ShownCell, StatementContent, shown_number
from ifrs17.web.tables import TABLES
from reports.render.blocks import Block, Line
from reports.render.layout import blocks

MOST_BLOCKS = 40  # a split by group can give thousands, which nobody reads in a browser


def statement_sections(context: RequestContext, table: str, *, linked: bool) -> list[Section]:
    """`linked` is for the tables whose amounts can be traced to booked entries."""
    found = blocks(TABLES[table].draw(context), context.style)
    if not found:
        return [Section(SectionKind.EMPTY, "Nothing to report for these dates and filters.")]
    downloads = download_links(context.request, table)
    sections = [
        Section(SectionKind.STATEMENT, _content(context, block, linked), block.title, block.subtitle, downloads)
        for block in found[:MOST_BLOCKS]
    ]
    if len(found) > MOST_BLOCKS:
        sections.append(Section(SectionKind.EMPTY, "There is more than fits a page: download it.", downloads=downloads))
    if definitions := found[-1].definitions:
        sections.append(Section(SectionKind.PARAGRAPHS, definitions, "Definitions"))
    return sections


def _content(context: RequestContext, block: Block, linked: bool) -> StatementContent:
    return StatementContent(block, [(line, _cells(context, block, line, linked)) for line in block.rows])


def _cells(context: RequestContext, block: Block, line: Line, linked: bool) -> list[ShownCell]:
    cells = []
    for column, value in zip(block.columns, line.values, strict=True):
        link = ""
        if linked and value and isinstance(value, Decimal):
            link = figure_link(context, block.report, line.key, column, **block.scope)
        cells.append(shown_number(value, context.style, link))
    return cells

"""The close pack: statements, notes, trial balance, checks, charts, ratios and amounts due in one workbook.

Its first sheet says which book it was drawn from, as known when, and links to the others. Every page has the book's
seal in its footer, so that a printed sheet can be traced to the log.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ledger import __version__
from ledger.domain.dates import Day, iso
from ledger.domain.notices import Notice, NoticeCode
from projections.figures import Figures
from reports.audit.cross_checks import CrossCheck, cross_checks
from reports.audit.phrases import timestamp
from reports.keys import ReportKind, Statement
from reports.locale import label, title_of, translate
from reports.locale.pack import CHECK_HEADINGS, PackText
from reports.pack_contents import PackContents, pack_contents
from reports.render.blocks import Block
from reports.render.charts import write_charts
from reports.render.layout import blocks
from reports.render.spreadsheet import write_blocks
from reports.render.style import Style
from reports.render.workbook import GREY, LONGEST_SHEET_NAME, NAVY, Sheet, Workbook
from reports.rows import Cell

_LONGEST_ENTITY_IN_FOOTER = 60  # characters, which leaves room for the seal
_ENTITY_SIZE = 18  # points
# Widths are in characters.
_CONTENTS_WIDTHS = (26, 100)
_CHECK_NAME_WIDTH = 44
_CHECK_FIGURE_WIDTH = 14
_FIRST_ROW = 2  # below a sheet's title and subtitle
_MOST_DECIMALS = 3  # of the currencies in use; rounding to them keeps Excel's binary noise out of a difference


class _Link(NamedTuple):
    number: int
    sheet_name: str
    title: str


def close_pack(figures: Figures, start: Day, end: Day, style: Style, notices: Sequence[Notice]) -> bytes:
    """`notices` is the list that the command is collecting, so it also gets those that the pack's reports give."""
    contents = pack_contents(figures, start, end)
    pack = _Pack(figures, style)
    cover = pack.workbook.sheet(label("contents", style.language))  # it comes first, and is filled in last
    for name, statement in _blocks_by_sheet(contents, style).items():
        pack.add_statement(title_of(name, style.language), statement)
    is_whole_book = figures.groups.keys() == figures.catalogue.groups.keys()
    pack.add_checks(
        cross_checks(contents.statements, contents.notes, contents.trial_balance, contents.ratios, is_whole_book)
    )
    write_charts(pack.workbook, pack.add_titled_sheet(label("charts", style.language)), contents.latest_closes)
    pack.add_statement(label("ratios", style.language), blocks(contents.ratios, style))
    pack.add_statement(label("dues", style.language), blocks(contents.premiums_due, style))
    if contents.reinsurers.rows:
        pack.add_statement(title_of(ReportKind.REINSURERS, style.language), blocks(contents.reinsurers, style))
    pack.fill_cover(cover, _particulars(figures, start, end, style, notices))
    return pack.workbook.close()


def _blocks_by_sheet(contents: PackContents, style: Style) -> dict[str, list[Block]]:
    by_sheet: dict[str, list[Block]] = {name: [] for name in (*Statement, *contents.notes, ReportKind.TRIAL_BALANCE)}
    for report in (contents.statements, *contents.notes.values(), contents.trial_balance):
        for block in blocks(report, style):
            by_sheet[block.report].append(block)
    return by_sheet


def _particulars(
    figures: Figures, start: Day, end: Day, style: Style, notices: Sequence[Notice]
) -> list[tuple[str, str]]:
    """What the cover says of the pack. That the notes tie is left to their own footnotes."""
    about = {
        PackText.PERIOD: f"{iso(start)} – {iso(end)}",
        PackText.POSITION: str(figures.position),
        PackText.RECORDED: timestamp(figures.book.changes[-1].recorded_at),
        PackText.SEAL: figures.seal,
        PackText.SOFTWARE: f"ifrs17-ledger {__version__}",
    }
    particulars = [(translate(name, style.language), value) for name, value in about.items()]
    particulars += [(name, ", ".join(values)) for name, values in figures.selection.stated_filters.items()]
    heading = translate(PackText.NOTICES, style.language)
    particulars += [(heading, notice.text) for notice in notices if notice.code is not NoticeCode.NOTE_TIES]
    return particulars


class _Pack:
    """The workbook as it grows, with the numbered sheets that its cover will link to."""

    def __init__(self, figures: Figures, style: Style) -> None:
        self.workbook = Workbook(style)
        self._language = style.language
        self._entity = figures.catalogue.settings.entity or "IFRS 17"
        self._footer = f"{self._entity[:_LONGEST_ENTITY_IN_FOOTER]} · {figures.seal}"
        self._links: list[_Link] = []

    def add_sheet(self, title: str) -> Sheet:
        number = len(self._links) + 1
        # A link quotes the sheet's name with straight apostrophes.
        name = f"{number} {title}".replace("'", "’")[:LONGEST_SHEET_NAME].strip()
        self._links.append(_Link(number, name, title))
        return self.workbook.sheet(name, self._footer)

    def add_titled_sheet(self, title: str) -> Sheet:
        sheet = self.add_sheet(title)
        self.workbook.title(sheet, 0, title)
        return sheet

    def add_statement(self, title: str, statement: Sequence[Block]) -> None:
        sheet = self.add_sheet(title)
        write_blocks(self.workbook, sheet, statement)
        if not statement:
            self.workbook.title(sheet, 0, title)
            self.workbook.write(sheet, 1, 0, translate(PackText.NOTHING, self._language), font_color=GREY)

    def add_checks(self, checks: Iterable[CrossCheck]) -> None:
        sheet = self.add_titled_sheet(label("checks", self._language))
        sheet.set_column(0, 0, _CHECK_NAME_WIDTH)
        sheet.set_column(1, len(CHECK_HEADINGS) - 1, _CHECK_FIGURE_WIDTH)
        self.workbook.write(sheet, 1, 0, label(self.workbook.style.scale, self._language), font_color=GREY)
        headings = [translate(heading, self._language) for heading in CHECK_HEADINGS]
        self.workbook.heading(sheet, _FIRST_ROW, headings, left=2)
        for row, check in enumerate(checks, _FIRST_ROW + 1):
            self._write_check(sheet, row, check)

    def _write_check(self, sheet: Sheet, row: int, check: CrossCheck) -> None:
        """The difference and the result are formulas, so that a reader sees that they are not merely asserted."""
        cells: list[Cell] = [translate(check.name, self._language), check.currency, check.first, check.second]
        for column, cell in enumerate(cells):
            self.workbook.write(sheet, row, column, cell)
        number = row + 1  # a formula counts rows from 1
        difference = check.first - check.second
        self.workbook.write(sheet, row, len(cells), difference, f"=ROUND(C{number}-D{number},{_MOST_DECIMALS})")
        result = "ERROR" if difference else "OK"
        emphasis = self.workbook.format(bold=True, align="right")
        sheet.write_formula(row, len(cells) + 1, f'=IF(E{number}=0,"OK","ERROR")', emphasis, result)

    def fill_cover(self, cover: Sheet, particulars: Sequence[tuple[str, str]]) -> None:
        for column, width in enumerate(_CONTENTS_WIDTHS):
            cover.set_column(column, column, width)
        self.workbook.title(cover, 0, self._entity, _ENTITY_SIZE)
        for row, (name, value) in enumerate(particulars, _FIRST_ROW):
            self.workbook.write(cover, row, 0, name, font_color=GREY)
            self.workbook.write(cover, row, 1, value, text_wrap=True)
        heading_row = _FIRST_ROW + len(particulars) + 1
        self.workbook.heading(cover, heading_row, [label("contents", self._language), ""])
        underlined = self.workbook.format(underline=1, font_color=NAVY)
        for row, link in enumerate(self._links, heading_row + 1):
            self.workbook.write(cover, row, 0, str(link.number), font_color=GREY)
            cover.write_url(row, 1, f"internal:'{link.sheet_name}'!A1", underlined, link.title)

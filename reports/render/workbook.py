"""An Excel workbook in the house style, built in memory.

It knows how each type of cell is written and how a sheet is set up for printing. What goes on the sheets is up to its
users: `spreadsheet`, `pack` and `template`. Text is always written as text, so that it cannot run as a formula.
"""

import datetime as dt
import io
from collections.abc import Sequence
from decimal import Decimal
from typing import TypedDict, Unpack

import xlsxwriter
from xlsxwriter.chart import Chart
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet as Sheet

from reports.render.style import Scale, Style
from reports.rows import Cell, Ratio

__all__ = ["DATE_FORMAT", "GREY", "LONGEST_SHEET_NAME", "NAVY", "PALE", "CellFormat", "Chart", "Sheet", "Workbook"]

NAVY = "#16324F"  # titles and headings
PALE = "#EAF0F6"  # behind totals
GREY = "#5B6775"  # subtitles and footnotes
DATE_FORMAT = "yyyy-mm-dd"

_RATE_FORMAT = "0.000%_);(0.000%)"
_RATIO_FORMAT = "0.0%_);(0.0%)"
_TITLE_SIZE = 12  # points
LONGEST_SHEET_NAME = 31  # Excel's limit
_LONGEST_FOOTER = 200  # leaves room for the page numbers within Excel's 255 characters
_A4_PAPER = 9  # Excel's code
_ON_SCREEN_AND_PAPER = 2  # XlsxWriter's code for where gridlines are hidden


class CellFormat(TypedDict, total=False):
    """Those of XlsxWriter's format properties that are in use."""

    align: str
    bg_color: str
    bold: bool
    font_color: str
    font_size: int
    indent: int
    italic: bool
    num_format: str
    text_wrap: bool
    top: int  # the style of the border above
    underline: int


class Workbook:
    def __init__(self, style: Style) -> None:
        self.style = style
        self._file = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._formats: dict[frozenset[tuple[str, object]], Format] = {}

    def format(self, **properties: Unpack[CellFormat]) -> Format:
        key = frozenset(properties.items())
        if key not in self._formats:
            house_style = {"font_name": "Arial", "font_size": 9, "valign": "vcenter"}
            self._formats[key] = self.book.add_format({**house_style, **properties})
        return self._formats[key]

    def sheet(self, name: str, footer: str = "") -> Sheet:
        """A sheet that prints one page wide."""
        sheet = self.book.add_worksheet(name[:LONGEST_SHEET_NAME])
        sheet.hide_gridlines(_ON_SCREEN_AND_PAPER)
        sheet.set_landscape()
        sheet.set_paper(_A4_PAPER)
        sheet.fit_to_pages(1, 0)
        # In a footer, & starts a code: left or right, in 7 points, the page and the number of pages.
        escaped = footer.replace("&", "&&")[:_LONGEST_FOOTER]
        sheet.set_footer(f"&L&7{escaped}&R&7&P / &N")
        return sheet

    def write(
        self, sheet: Sheet, row: int, column: int, cell: Cell, formula: str = "", **properties: Unpack[CellFormat]
    ) -> None:
        """With a `formula`, the figure is stored as its result, for viewers that do not calculate."""
        cell_format = self.format(**(self._format_by_type(cell) | properties))
        match cell:
            case Decimal() | float() if formula:
                sheet.write_formula(row, column, formula, cell_format, float(cell))
            case Decimal() | float():
                sheet.write_number(row, column, float(cell), cell_format)
            case int():
                sheet.write_number(row, column, cell, cell_format)
            case dt.date():
                sheet.write_datetime(row, column, cell, cell_format)
            case _:
                sheet.write_string(row, column, str(cell or ""), cell_format)

    def title(self, sheet: Sheet, row: int, text: str, size: int = _TITLE_SIZE) -> None:
        self.write(sheet, row, 0, text, bold=True, font_size=size, font_color=NAVY)

    def heading(self, sheet: Sheet, row: int, texts: Sequence[str], left: int = 1) -> None:
        """The first `left` columns hold text, and the others figures."""
        for column, text in enumerate(texts):
            align = "left" if column < left else "right"
            self.write(
                sheet, row, column, text, bold=True, font_color="white", bg_color=NAVY, align=align, text_wrap=True
            )

    def close(self) -> bytes:
        self.book.close()
        return self._file.getvalue()

    def _format_by_type(self, cell: Cell) -> CellFormat:
        match cell:
            case Decimal():
                digits = self._amount_digits(cell)
                return {"num_format": f'{digits}_);({digits});"-"_)', "align": "right"}
            case Ratio():
                return {"num_format": _RATIO_FORMAT, "align": "right"}
            case float():
                return {"num_format": _RATE_FORMAT, "align": "right"}
            case int():
                return {"align": "left"}  # a position or a count
            case dt.date():
                return {"num_format": DATE_FORMAT, "align": "left"}
            case _:
                return {}

    def _amount_digits(self, amount: Decimal) -> str:
        """Scaling is in the format alone, so that the cells keep every cent and their totals still add up."""
        match self.style.scale:
            case Scale.THOUSANDS:
                return "#,##0,"
            case Scale.MILLIONS:
                return "#,##0.0,,"
            case Scale.UNITS:
                places = -int(amount.as_tuple().exponent)
                return "#,##0." + "0" * places if places > 0 else "#,##0"

"""Workbooks: statements as formatted blocks whose totals are live formulas, and lists as filterable tables."""

import datetime as dt
import io
from decimal import Decimal
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from ledger.domain.errors import Refused
from reports.render.layout import SCALES, Block, Row, Style, blocks, is_statement
from reports.rows import Rows, as_rows

NAVY, PALE, GREY = "#16324F", "#EAF0F6", "#5B6775"
MOST_ROWS = 1_048_575


class Workbook:
    def __init__(self, style: Style) -> None:
        self.style, self._bytes = style, io.BytesIO()
        self.book = xlsxwriter.Workbook(self._bytes, {"in_memory": True})
        self._formats: dict[Any, Any] = {}

    def format(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self.book.add_format(
                {"font_name": "Arial", "font_size": 9, "valign": "vcenter"} | properties
            )
        return self._formats[key]

    def sheet(self, name: str, footer: str = "") -> Any:
        sheet = self.book.add_worksheet(name[:31])
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(f"&L&7{footer.replace('&', '&&')[:200]}&R&7&P / &N")
        return sheet

    def _number_format(self, value: Any) -> str:
        if isinstance(value, float):
            return "0.000%_);(0.000%)"
        places = -int(value.as_tuple().exponent)
        # Scaling is in the format alone, so that the cells keep every cent and their totals still add up.
        digits = {0: "#,##0" + ("." + "0" * places if places > 0 else ""), 3: "#,##0,", 6: "#,##0.0,,"}
        shown = digits[SCALES[self.style.scale]]
        return f'{shown}_);({shown});"-"_)'

    def write(self, sheet: Any, row: int, column: int, value: Any, formula: str = "", **look: Any) -> None:
        if isinstance(value, Decimal | float):
            look = self.format(num_format=self._number_format(value), align="right", **look)
            if formula:
                sheet.write_formula(row, column, formula, look, float(value))
            else:
                sheet.write_number(row, column, float(value), look)
        elif isinstance(value, dt.date):
            sheet.write_datetime(row, column, value, self.format(num_format="yyyy-mm-dd", align="left", **look))
        elif isinstance(value, int):
            sheet.write_number(row, column, value, self.format(align="left", **look))
        else:
            sheet.write_string(row, column, "" if value is None else str(value), self.format(**look))

    def heading(self, sheet: Any, row: int, texts: list[str], left: int = 1) -> None:
        for column, text in enumerate(texts):
            align = "left" if column < left else "right"
            self.write(
                sheet, row, column, text, bold=True, font_color="white", bg_color=NAVY, align=align, text_wrap=True
            )

    def blocks(self, sheet: Any, found: list[Block], top: int = 0) -> dict[tuple[int, str], int]:
        """Returns the row of each line, by block and key."""
        columns = max((len(block.columns) for block in found), default=1)
        longest = max((len(row.label) for block in found for row in block.rows), default=0)
        digits = max(
            (len(self.style.number(x)) for block in found for row in block.rows for x in row.values), default=0
        )
        sheet.set_column(0, 0, min(max(longest * 0.85, 42 if columns < 6 else 20), 80))
        sheet.set_column(1, columns, max(digits, 15 if columns < 6 else 10))
        places: dict[tuple[int, str], int] = {}
        breaks, page_top = [], 0
        for number, block in enumerate(found):
            if top > page_top and top - page_top + len(block.rows) + 6 > 36:
                breaks.append(page_top := top)
            self.write(sheet, top, 0, block.title, bold=True, font_size=12, font_color=NAVY)
            self.write(sheet, top + 1, 0, block.subtitle, font_color=GREY)
            self.heading(sheet, top + 2, ["", *block.headings])
            sheet.set_row(
                top + 2, 13 * max(max(len(text) // 17, text.count("\n")) + 1 for text in ["", *block.headings])
            )
            rows = {row.key: index for index, row in enumerate(block.rows, top + 3)}
            for row in block.rows:
                self._row(sheet, block, row, rows)
            places |= {(number, key): index for key, index in rows.items()}
            top += 3 + len(block.rows)
            self.write(sheet, top, 0, block.footnote, italic=True, font_color=GREY, font_size=8)
            top += 2
        sheet.set_h_pagebreaks(breaks[:1000])
        return places

    def _row(self, sheet: Any, block: Block, row: Row, rows: dict[str, int]) -> None:
        at = rows[row.key]
        look: dict[str, Any] = {"bold": True, "top": 1, "bg_color": PALE} if row.strong else {}
        look |= {"italic": True, "font_color": GREY} if row.memo else {}
        self.write(sheet, at, 0, row.label, align="left", indent=int(not row.strong) + row.memo, **look)
        for column, value in enumerate(row.values, 1):
            cells = [
                ("+" if sign > 0 else "-") + xl_rowcol_to_cell(rows[key], column) for key, sign in row.sums.items()
            ]
            formula = "=" + "".join(cells).lstrip("+") if cells else ""
            if len(cells) > 100:
                formula = f"=SUM({cells[0][1:]}:{cells[-1][1:]})"
            if (
                block.adds_across
                and column == len(row.values) > 1
                and not formula
                and any(v is not None for v in row.values[:-1])
            ):
                formula = f"=SUM({xl_rowcol_to_cell(at, 1)}:{xl_rowcol_to_cell(at, column - 1)})"
            self.write(sheet, at, column, value, formula, **look)

    def table(self, sheet: Any, report: Rows) -> None:
        if len(report.values) > MOST_ROWS:
            raise Refused(f"{len(report.values):,} rows do not fit in a sheet. Use --format csv, or a shorter period.")
        self.heading(sheet, 0, report.columns, left=len(report.columns))
        for row, values in enumerate(report.values, 1):
            for column, value in enumerate(values):
                self.write(sheet, row, column, value)
        for column, name in enumerate(report.columns):
            sheet.set_column(column, column, min(max(len(str(x)) for x in (name, *report.column(name)[:200])) + 5, 70))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(report.values), len(report.columns) - 1)

    def close(self) -> bytes:
        self.book.close()
        return self._bytes.getvalue()


def to_xlsx(given: Any, style: Style) -> bytes:
    """The rows as data, and for a statement a second sheet that presents them."""
    workbook, report = Workbook(style), as_rows(given)
    workbook.table(workbook.sheet("Data"), report)
    if is_statement(report) and len(report.values) < 20_000:
        sheet = workbook.sheet("Statement")
        workbook.blocks(sheet, blocks(report, style))
        sheet.activate()
    return workbook.close()

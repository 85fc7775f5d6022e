"""Reports on the sheets of a workbook.

A report's rows make a table that can be filtered. A statement is also drawn as formatted blocks, whose totals are live
formulas, so that a reader can see what each adds up.
"""

import textwrap
from collections.abc import Mapping, Sequence

from xlsxwriter.utility import xl_rowcol_to_cell

from ledger.domain.errors import Refused
from reports.render.blocks import Block, Line
from reports.render.layout import blocks, is_statement
from reports.render.style import Style
from reports.render.workbook import GREY, PALE, CellFormat, Sheet, Workbook
from reports.rows import Report

# Excel's limits
MOST_ROWS = 1_048_575  # below the headings
_MOST_PAGE_BREAKS = 1000
_MOST_TERMS = 100  # a longer sum is written as a range, to stay within the length of a formula

_TOO_MANY_ROWS_TO_PRESENT = 20_000  # nobody reads so many as a statement

# Widths are in characters.
_ROWS_MEASURED = 200  # enough to judge a table column's width by
_FILTER_BUTTON_WIDTH = 5
_WIDEST_TABLE_COLUMN = 70
_WIDEST_LABELS = 80
_LETTER_WIDTH = 0.85  # Excel measures in digits, and the average letter is narrower
_MANY_COLUMNS = 6  # from here on, columns are kept narrow to fit the page
_USUAL_WIDTHS = (42, 15)  # the least for labels and for figures
_NARROW_WIDTHS = (20, 10)
_HEADING_WIDTH = 17  # at which a heading is expected to wrap
_PARAGRAPH_WIDTH = 120

_HEADING_LINE_HEIGHT = 13  # points
_FOOTNOTE_SIZE = 8  # points
_ROWS_ABOVE_LINES = 3  # the title, the subtitle and the headings
_ROWS_BETWEEN_BLOCKS = 1
_ROWS_ON_A_PAGE = 35  # of A4 in landscape


def to_xlsx(report: Report, style: Style) -> bytes:
    """The rows as data, and for a statement a second sheet that presents them."""
    workbook = Workbook(style)
    _write_table(workbook, workbook.sheet("Data"), report)
    if is_statement(report) and len(report.rows) < _TOO_MANY_ROWS_TO_PRESENT:
        sheet = workbook.sheet("Statement")
        write_blocks(workbook, sheet, blocks(report, style))
        sheet.activate()
    return workbook.close()


def _write_table(workbook: Workbook, sheet: Sheet, report: Report) -> None:
    if len(report.rows) > MOST_ROWS:
        raise Refused(f"{len(report.rows):,} rows do not fit in a sheet. Use --format csv, or a shorter period.")
    workbook.heading(sheet, 0, report.columns, left=len(report.columns))
    for row, cells in enumerate(report.rows, 1):
        for column, cell in enumerate(cells):
            workbook.write(sheet, row, column, cell)
    measured = report.sliced(0, _ROWS_MEASURED)
    for column, name in enumerate(report.columns):
        longest = max(len(str(cell)) for cell in [name, *measured.column(name)])
        sheet.set_column(column, column, min(longest + _FILTER_BUTTON_WIDTH, _WIDEST_TABLE_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(report.rows), len(report.columns) - 1)


def write_blocks(workbook: Workbook, sheet: Sheet, statement: Sequence[Block]) -> None:
    """One below another, with a page break before any block that would run over the end of a page."""
    _set_widths(sheet, statement, workbook.style)
    page_breaks = []
    top = 0
    page_top = 0
    for block in statement:
        bottom = top + _ROWS_ABOVE_LINES + len(block.rows) + len(_lines_under(block)) + _ROWS_BETWEEN_BLOCKS
        if top > page_top and bottom - page_top > _ROWS_ON_A_PAGE:
            page_top = top
            page_breaks.append(top)
        _write_block(workbook, sheet, block, top)
        top = bottom
    sheet.set_h_pagebreaks(page_breaks[:_MOST_PAGE_BREAKS])


def _set_widths(sheet: Sheet, statement: Sequence[Block], style: Style) -> None:
    columns = max((len(block.columns) for block in statement), default=1)
    longest_label = max((block.longest_label for block in statement), default=0)
    longest_figure = max((len(style.number(cell)) for block in statement for cell in block.cells), default=0)
    least_for_labels, least_for_figures = _USUAL_WIDTHS if columns < _MANY_COLUMNS else _NARROW_WIDTHS
    label_width = max(longest_label * _LETTER_WIDTH, least_for_labels)
    sheet.set_column(0, 0, min(label_width, _WIDEST_LABELS))
    sheet.set_column(1, columns, max(longest_figure, least_for_figures))


def _write_block(workbook: Workbook, sheet: Sheet, block: Block, top: int) -> None:
    workbook.title(sheet, top, block.title)
    workbook.write(sheet, top + 1, 0, block.subtitle, font_color=GREY)
    headings = ["", *block.headings]
    workbook.heading(sheet, top + 2, headings)
    sheet.set_row(top + 2, _HEADING_LINE_HEIGHT * max(map(_lines_of_heading, headings)))
    first_line = top + _ROWS_ABOVE_LINES
    row_of = {line.key: row for row, line in enumerate(block.rows, first_line)}
    for line in block.rows:
        _write_line(workbook, sheet, block, line, row_of)
    below = first_line + len(block.rows)
    for row, text in enumerate(_lines_under(block), below):
        workbook.write(sheet, row, 0, text, italic=True, font_color=GREY, font_size=_FOOTNOTE_SIZE)


def _lines_under(block: Block) -> list[str]:
    """Each has a row of its own, since Excel does not fit a row's height to text that runs across several cells."""
    texts = (block.footnote, *block.definitions)
    return [line for text in texts for line in textwrap.wrap(text, _PARAGRAPH_WIDTH)] or [""]


def _lines_of_heading(heading: str) -> int:
    return 1 + max(len(heading) // _HEADING_WIDTH, heading.count("\n"))


def _write_line(workbook: Workbook, sheet: Sheet, block: Block, line: Line, row_of: Mapping[str, int]) -> None:
    emphasis: CellFormat = {}
    if line.strong:
        emphasis |= {"bold": True, "top": 1, "bg_color": PALE}
    if line.memo:
        emphasis |= {"italic": True, "font_color": GREY}
    row = row_of[line.key]
    label_format: CellFormat = {"align": "left", "indent": line.indent, **emphasis}
    workbook.write(sheet, row, 0, line.label, **label_format)
    for column, cell in enumerate(line.values, 1):
        formula = ""
        if line.sums:
            formula = _sum_down(line.sums, row_of, column)
        elif block.adds_across and _ends_figures(line, column):
            formula = f"=SUM({xl_rowcol_to_cell(row, 1)}:{xl_rowcol_to_cell(row, column - 1)})"
        workbook.write(sheet, row, column, cell, formula, **emphasis)


def _ends_figures(line: Line, column: int) -> bool:
    """Whether this is the last column, and there is a figure to its left."""
    return column == len(line.values) and any(cell is not None for cell in line.values[:-1])


def _sum_down(parts: Mapping[str, int], row_of: Mapping[str, int], column: int) -> str:
    references = [xl_rowcol_to_cell(row_of[key], column) for key in parts]
    if len(references) > _MOST_TERMS:
        return f"=SUM({references[0]}:{references[-1]})"  # only lists are so long, and their lines are adjacent
    formula = ""
    for reference, sign in zip(references, parts.values(), strict=True):
        if sign < 0:
            formula += "-"
        elif formula:
            formula += "+"
        formula += reference
    return f"={formula}"

"""OpenDocument's ods: a zip archive with all the sheets in one part of XML.

Its cells have no addresses. Each follows the one before it, and a cell or a row may say that it is repeated, which is
how a million empty rows take one line. The XML is read here for the reasons that `xlsx` gives.
"""

import datetime as dt
import re
from bisect import bisect_right
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from ledger.inputs.files.cells import NOT_CALCULATED, SPREADSHEET_ERRORS, cell_text, error_text, iso_text
from ledger.inputs.files.dates import EPOCH_1900
from ledger.inputs.files.filled_cells import Area, FilledCells
from ledger.inputs.files.formulas import Formulas
from ledger.inputs.files.ods_styles import TABLE, Styles
from ledger.inputs.files.worksheet import Tab

CONTENT = "content.xml"

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_VALUE_TYPE = _OFFICE + "value-type"
_FORMULA = TABLE + "formula"
_DEFAULT_STYLE = TABLE + "default-cell-style-name"
_COLUMNS_REPEATED = TABLE + "number-columns-repeated"
_CELLS = (TABLE + "table-cell", TABLE + "covered-table-cell")
_PARAGRAPHS = (_TEXT + "p", _TEXT + "h")
_WHITE_SPACE = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_MOST_SPACES = 1001  # in one run: more than any name may hold
_SHEET_DEPTH = 4  # within the document, its body and its spreadsheet; a table elsewhere is a drawing or a link's cache
_NEVER_CALCULATES = b"generator>ODFPY"  # how that library signs a workbook
_FORMULA_NOTATION = re.compile(r"^\w*:?=|\[\.|(?<=:)\.|\]")  # what of:=[.A1]+1 has that A1+1 has not


def read_tabs(archive: ZipFile) -> list[Tab]:
    styles = Styles()
    if "styles.xml" in archive.namelist():
        for common in fromstring(archive.read("styles.xml")).iterfind(_OFFICE + "styles"):
            styles.add(common)
    sheets, epoch = _read_content(archive, styles)
    may_hold_placeholders = "meta.xml" in archive.namelist() and _NEVER_CALCULATES in archive.read("meta.xml")
    results_were_given = any(sheet.formulas.has_results for sheet in sheets)
    for sheet in sheets:
        if may_hold_placeholders and sheet.formulas.zeros:
            sheet.formulas.mark_placeholders(sheet.cells, results_were_given)
        sheet.formulas.mark_arrays(sheet.cells, may_hold_placeholders)
    return [sheet.tab(epoch) for sheet in sheets]


def _read_content(archive: ZipFile, styles: Styles) -> tuple[list["_SheetReader"], dt.date]:
    sheets: list[_SheetReader] = []
    epoch = EPOCH_1900
    depth = 0
    open_tables = 0
    is_in_sheet = False
    with archive.open(CONTENT) as content:
        for event, element in iterparse(content, ("start", "end")):
            step = 1 if event == "start" else -1
            depth += step
            if element.tag == TABLE + "table":
                open_tables += step
                if event == "start" and open_tables == 1:
                    is_in_sheet = depth == _SHEET_DEPTH
                    sheets += [_SheetReader(element, styles)] if is_in_sheet else []
            elif event == "start":
                continue
            elif is_in_sheet and open_tables == 1:
                sheets[-1].read(element)
            elif element.tag == _OFFICE + "automatic-styles":
                styles.add(element)
            elif element.tag == TABLE + "null-date":
                epoch = dt.date.fromisoformat(element.get(TABLE + "date-value", str(EPOCH_1900)).partition("T")[0])
    return sheets, epoch


class _SheetReader:
    def __init__(self, table: Element, styles: Styles) -> None:
        self.cells = FilledCells()
        self.formulas = Formulas()
        self._name = table.get(TABLE + "name", "")
        self._is_hidden = styles.hides(table)
        self._styles = styles
        self._next_row = 0
        self._column_starts = [0]  # of each run of columns with one default style
        self._column_styles: list[str] = []

    def tab(self, epoch: dt.date) -> Tab:
        return Tab(self._name, self._is_hidden, epoch, lambda: self.cells)

    def read(self, element: Element) -> None:
        if element.tag == TABLE + "table-row":
            self._read_row(element)
            element.clear()
        elif element.tag == TABLE + "table-column":
            self._column_starts.append(self._column_starts[-1] + int(element.get(_COLUMNS_REPEATED, 1)))
            self._column_styles.append(element.get(_DEFAULT_STYLE, ""))

    def _read_row(self, row: Element) -> None:
        top = self._next_row
        self._next_row += int(row.get(TABLE + "number-rows-repeated", 1))
        next_place = 0
        for cell in row:
            if cell.tag in _CELLS:
                left = next_place
                next_place += int(cell.get(_COLUMNS_REPEATED, 1))
                self._read_cell(cell, Area(top, left, self._next_row - 1, next_place - 1), row.get(_DEFAULT_STYLE))

    def _read_cell(self, cell: Element, area: Area, row_style: str | None) -> None:
        """`area` is all the cells that this one stands for."""
        own_style = cell.get(TABLE + "style-name") or row_style
        text = ""
        for run, style in [(area, own_style)] if own_style else self._runs_of_one_style(area):
            text = self._text(cell, style)
            self.cells.fill(run, text)
        if merged := _spanned(cell, area, "number-rows-spanned", "number-columns-spanned"):
            repeats = range(area.right - area.left + 1 if text and not self.cells.left_out else 1)
            self.cells.merged += [merged._replace(left=merged.left + by, right=merged.right + by) for by in repeats]
        if formula := cell.get(_FORMULA):
            result = "" if text == NOT_CALCULATED else cell.get(_OFFICE + "value", text)
            self.formulas.note(area.top, area.left, _FORMULA_NOTATION.sub("", formula), result)
            if filled := _spanned(cell, area, "number-matrix-rows-spanned", "number-matrix-columns-spanned"):
                self.formulas.arrays.append(filled)

    def _runs_of_one_style(self, area: Area) -> Iterator[tuple[Area, str]]:
        """A cell without a style takes its column's, so one that is repeated may be shown in several formats."""
        left = area.left
        while left <= area.right:
            run = bisect_right(self._column_starts, left) - 1
            if run == len(self._column_styles):
                yield Area(area.top, left, area.bottom, area.right), ""
                return
            right = min(area.right, self._column_starts[run + 1] - 1)
            yield Area(area.top, left, area.bottom, right), self._column_styles[run]
            left = right + 1

    def _text(self, cell: Element, style: str) -> str:
        kind = cell.get(_VALUE_TYPE)
        has_formula = _FORMULA in cell.attrib
        # OpenOffice stores an error as the number 0, and only what it shows gives it away.
        if "error" in (kind, cell.get(_CALC_VALUE_TYPE)) or (has_formula and _shown(cell) in SPREADSHEET_ERRORS):
            return error_text(_shown(cell) or "")
        if kind != "string" and (number := cell.get(_OFFICE + "value")):
            number_format = self._styles.format_of(style, kind == "percentage")
            return number_format.with_unit(float(number), cell.get(_OFFICE + "currency", ""))
        if date := cell.get(_OFFICE + "date-value"):
            return iso_text(date)
        if truth := cell.get(_OFFICE + "boolean-value"):
            return cell_text(truth.lower() in ("true", "1"))
        if duration := cell.get(_OFFICE + "time-value"):
            return _time_text(duration)
        text = cell.get(_OFFICE + "string-value", _shown(cell))
        # A formula that gave "" has an empty paragraph, whereas one that was never calculated has none.
        if has_formula and (text is None or kind not in (None, "string")):
            return NOT_CALCULATED
        return text or ""


def _spanned(cell: Element, area: Area, rows_attribute: str, columns_attribute: str) -> Area | None:
    height = int(cell.get(TABLE + rows_attribute, 1))
    width = int(cell.get(TABLE + columns_attribute, 1))
    if height == width == 1:
        return None
    return Area(area.top, area.left, area.top + height - 1, area.left + width - 1)


def _time_text(duration: str) -> str:
    """PT10H30M00S as the time of day that it is; a longer duration as it stands."""
    try:
        return dt.time.fromisoformat(re.sub("[HM]", ":", duration.removeprefix("PT").removesuffix("S"))).isoformat()
    except ValueError:
        return duration


def _shown(cell: Element) -> str | None:
    """The cell's own paragraphs, without those of its comment; None if it has none."""
    paragraphs = [_paragraph_text(child) for child in cell if child.tag in _PARAGRAPHS]
    return "\n".join(paragraphs) if paragraphs else None


def _paragraph_text(element: Element) -> str:
    pieces = [element.text or ""]
    for child in element:
        if child.tag in _WHITE_SPACE:
            pieces.append(_WHITE_SPACE[child.tag] * min(int(child.get(_TEXT + "c", 1)), _MOST_SPACES))
        elif child.tag.startswith(_TEXT):
            pieces.append(_paragraph_text(child))
        pieces.append(child.tail or "")
    return "".join(pieces)

"""Excel's old binary xls, through xlrd.

xlrd gives a formula's stored result, but not that it is a formula's. A program that cannot calculate stores "" or 0
for every one, so the file's records are also looked through for its formulas, and for who calculated them.
"""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd
from xlrd import compdoc

from ledger.inputs.files.cells import NOT_CALCULATED, cell_text, error_text, unfit_text
from ledger.inputs.files.dates import EPOCH_1900, EPOCH_1904
from ledger.inputs.files.filled_cells import Area, FilledCells
from ledger.inputs.files.number_formats import NumberFormat, numbered_format
from ledger.inputs.files.worksheet import Tab

_RECORD_HEAD = struct.Struct("<HH")  # its kind and its length
_FORMULA = 0x0006
_END_OF_SHEET = 0x000A
_SHEET_ENTRY = 0x0085
_CALCULATED_BY = 0x01C1  # the build of Excel that last calculated the workbook
_SHEET_ENTRY_FIELDS = struct.Struct("<IxB")  # where the sheet starts, and its kind
_FORMULA_FIELDS = struct.Struct("<HH2x8s")  # its row, its place and its result
_WORKSHEET = 0
_PLACEHOLDERS = (b"\x03\0\0\0\0\0\xff\xff", bytes(8))  # the empty text, as xlwt stores it, and the number 0
_LIBREOFFICE = "Calc"  # the user's name that it signs with


def read_tabs(content: bytes) -> list[Tab]:
    # Ragged rows end at their last cell, so a stray cell does not widen every row.
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True)
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    formats = [_number_format(book, style.format_key) for style in book.xf_list]
    uncalculated = {} if book.user_name.strip() == _LIBREOFFICE else _uncalculated(_records_of(content))
    return [
        Tab(sheet.name, bool(sheet.visibility), epoch, partial(_read, sheet, formats, uncalculated.get(number, [])))
        for number, sheet in enumerate(book.sheets())
    ]


def _number_format(book: Any, number: int) -> NumberFormat:
    stated = book.format_map.get(number)
    return numbered_format(number, stated.format_str if stated else None)


def _read(sheet: Any, formats: list[NumberFormat], uncalculated: list[tuple[int, int]]) -> FilledCells:
    cells = FilledCells()
    for row in range(sheet.nrows):
        for place, kind in enumerate(sheet.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                cells.add(row, place, _text(sheet.cell(row, place), formats, sheet.book.datemode))
    for row, place in uncalculated:
        cells.add(row, place, NOT_CALCULATED)
    cells.merged = [Area(top, left, under - 1, beside - 1) for top, under, left, beside in sheet.merged_cells]
    return cells


def _text(cell: Any, formats: list[NumberFormat], datemode: int) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return error_text(xlrd.error_text_from_code.get(cell.value, ""))
        case xlrd.XL_CELL_BOOLEAN:
            return cell_text(bool(cell.value))
        case xlrd.XL_CELL_NUMBER if cell.xf_index < len(formats):
            return formats[cell.xf_index].with_unit(cell.value)
        case xlrd.XL_CELL_DATE:
            try:
                return cell_text(xlrd.xldate_as_datetime(cell.value, datemode))
            except (OverflowError, ValueError):
                return unfit_text("impossible date", cell.value)
    return cell_text(cell.value)


def _records_of(content: bytes) -> bytes:
    """The workbook's stream within its container. The oldest files have no container."""
    if not content.startswith(compdoc.SIGNATURE):
        return content
    container = compdoc.CompDoc(content, logfile=io.StringIO())
    return container.get_named_stream("Workbook") or container.get_named_stream("Book")


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """The kind and the content of each record, up to the end of the sheet."""
    while start + _RECORD_HEAD.size <= len(stream):
        kind, length = _RECORD_HEAD.unpack_from(stream, start)
        if kind == _END_OF_SHEET:
            return
        start += _RECORD_HEAD.size + length
        yield kind, stream[start - length : start]


def _uncalculated(stream: bytes) -> dict[int, list[tuple[int, int]]]:
    """The rows and places of all the formulas, by sheet; none if anything shows that the workbook was calculated."""
    starts = []
    for kind, record in _records(stream, 0):
        if kind == _CALCULATED_BY and any(record[4:]):
            return {}
        if kind == _SHEET_ENTRY and len(record) >= _SHEET_ENTRY_FIELDS.size:
            start, sheet_kind = _SHEET_ENTRY_FIELDS.unpack_from(record)
            if sheet_kind == _WORKSHEET:
                starts.append(start)
    formulas: dict[int, list[tuple[int, int]]] = {}
    for number, start in enumerate(starts):
        for kind, record in _records(stream, start):
            if kind == _FORMULA:
                row, place, result = _FORMULA_FIELDS.unpack_from(record)
                if result not in _PLACEHOLDERS:
                    return {}
                formulas.setdefault(number, []).append((row, place))
    return formulas

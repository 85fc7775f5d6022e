"""Excel's xlsb: the parts of xlsx, each as binary records instead of XML.

A record is its kind, its length and its content. The names of the kinds here follow Microsoft's specification, MS-XLSB.
The programs that store formulas without results do not write this format.
"""

import datetime as dt
import struct
from collections.abc import Iterator
from functools import partial

from ledger.inputs.files.cells import cell_text, error_text
from ledger.inputs.files.dates import EPOCH_1900, EPOCH_1904
from ledger.inputs.files.filled_cells import Area, FilledCells
from ledger.inputs.files.number_formats import GENERAL, NumberFormat, numbered_format
from ledger.inputs.files.package import Package
from ledger.inputs.files.worksheet import Tab

_ROW_HEADER = 0
_BLANK, _RK, _ERROR, _BOOLEAN, _REAL, _STRING, _SHARED_STRING = range(1, 8)
_FORMULA_RESULTS = {8: _STRING, 9: _REAL, 10: _BOOLEAN, 11: _ERROR}
_SHORT_CELLS = {kind + 11: kind for kind in range(_BLANK, _SHARED_STRING + 1)}  # without a place: they take the next
_SHARED_STRING_ITEM = 19
_FORMAT = 44
_STYLE = 47
_RICH_STRING = 62
_WORKBOOK_PROPERTIES = 153
_SHEET_ENTRY = 156
_MERGED_CELL = 176
_BEGIN_CELL_STYLES = 617
_CELLS = {*range(_BLANK, _SHARED_STRING + 1), *_FORMULA_RESULTS, _RICH_STRING}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_NO_STRING = b"\xff\xff\xff\xff"


def read_tabs(package: Package) -> list[Tab]:
    relations = package.relations(package.workbook)
    items = _records(package, package.shared_part("sharedStrings"))
    strings = [_string(record[1:]) for kind, record in items if kind == _SHARED_STRING_ITEM]
    formats = _formats(package)
    epoch = EPOCH_1900
    tabs = []
    for kind, record in _records(package, package.workbook):
        if kind == _WORKBOOK_PROPERTIES and record[0] & 1:
            epoch = EPOCH_1904
        elif kind == _SHEET_ENTRY and not record[8:].startswith(_NO_STRING):
            relation = _string(record[8:])
            name = _string(record[12 + 2 * len(relation) :])
            if relations[relation].kind == "worksheet":
                read = partial(_read, package, relations[relation].part, strings, formats, epoch)
                tabs.append(Tab(name, any(record[:4]), epoch, read))
    return tabs


def _formats(package: Package) -> dict[int, NumberFormat]:
    """By the number of a cell's style."""
    codes = {}
    numbers: list[int] = []
    for kind, record in _records(package, package.shared_part("styles")):
        if kind == _FORMAT:
            codes[_integer(record[:2])] = _string(record[2:])
        elif kind == _BEGIN_CELL_STYLES:  # the styles before this are the named ones
            numbers.clear()
        elif kind == _STYLE:
            numbers.append(_integer(record[2:4]))
    return {style: numbered_format(number, codes.get(number)) for style, number in enumerate(numbers)}


def _read(
    package: Package, part: str, strings: list[str], formats: dict[int, NumberFormat], epoch: dt.date
) -> FilledCells:
    cells = FilledCells()
    row = place = -1
    for kind, record in _records(package, part):
        if kind == _ROW_HEADER:
            row, place = _integer(record[:4]), -1
        elif kind == _MERGED_CELL:
            top, bottom, left, right = struct.unpack_from("<4I", record)
            cells.merged.append(Area(top, left, bottom, right))
        elif kind in _CELLS or kind in _SHORT_CELLS:
            place, cell = (_integer(record[:4]), record[4:]) if kind in _CELLS else (place + 1, record)
            value = _value(_FORMULA_RESULTS.get(kind) or _SHORT_CELLS.get(kind, kind), cell[4:], strings)
            text = value if isinstance(value, str) else formats.get(_integer(cell[:3]), GENERAL).text(value, epoch)
            cells.add(row, place, text)
    return cells


def _value(kind: int, stored: bytes, strings: list[str]) -> str | float:
    if kind == _RK:
        return _packed_number(stored[:4])
    if kind == _REAL:
        return struct.unpack_from("<d", stored)[0]
    if kind == _SHARED_STRING:
        return strings[_integer(stored[:4])]
    if kind == _ERROR:
        return error_text(_ERRORS.get(stored[0], ""))
    if kind == _BOOLEAN:
        return cell_text(bool(stored[0]))
    if kind == _BLANK:
        return ""
    return _string(stored[1:] if kind == _RICH_STRING else stored)


def _packed_number(stored: bytes) -> float:
    """Two bits say whether the other thirty count hundredths, and whether they are an integer or a float's top."""
    (bits,) = struct.unpack("<i", stored)
    number = float(bits >> 2) if bits & 2 else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
    return number / 100 if bits & 1 else number


def _records(package: Package, part: str | None) -> Iterator[tuple[int, bytes]]:
    content = package.read(part) if part else b""
    start = 0
    while start < len(content):
        kind, start = _varying_integer(content, start)
        length, start = _varying_integer(content, start)
        yield kind, content[start : start + length]
        start += length


def _varying_integer(content: bytes, start: int) -> tuple[int, int]:
    """Seven bits a byte, while the eighth says that more follow. Also returns where it ends."""
    number = 0
    for count, byte in enumerate(content[start : start + 4]):
        number |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            return number, start + count + 1
    raise ValueError(start)


def _integer(stored: bytes) -> int:
    return int.from_bytes(stored, "little")


def _string(stored: bytes) -> str:
    """Its length in characters, and then those."""
    return stored[4 : 4 + 2 * _integer(stored[:4])].decode("utf-16-le", "replace")

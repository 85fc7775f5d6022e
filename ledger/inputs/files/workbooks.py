"""Workbooks as sheets: xlsx, xlsm and ods through calamine, and xls through xlrd.

calamine reports a cell in error, and a formula that was never calculated, as empty. Neither must pass for a blank, so
a copy of the workbook is made in memory in which such cells are text, and calamine reads that.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ledger.inputs.files.cells import NOT_CALCULATED, UNNAMED_ERROR, cell_text
from ledger.inputs.files.errors import UnreadableFile
from ledger.inputs.files.sheet import Grid, GridSheet, file_digest
from ledger.inputs.problems import Origin

# A workbook is read into memory whole, so a small file must not be able to ask for more than a machine has.
LARGEST_WORKBOOK = 2**30  # bytes, unpacked
MOST_CELLS = 100_000_000  # in a sheet's used range

_ODS_CONTENT = "content.xml"
_ODS_ERROR = re.compile(rb'office:string-value=""( calcext:value-type="error")')
_XLSX_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_FAR_CELL = re.compile(rb'<(?:\w+:)?c r="[A-Z]{3}|<(?:\w+:)?c r="[A-Z]{2}\d{6}')  # from AAA1, or from AA100000
_FILLED_CELL = re.compile(rb'c r="([A-Z]+)(\d+)"[^>]*[^/]>')


class _Worksheet(NamedTuple):
    name: str
    rows: Grid


def read_workbook(path: Path) -> list[GridSheet]:
    digest = file_digest(path)
    try:
        worksheets = list(_read_zipped(path) if zipfile.is_zipfile(path) else _read_xls(path))
    except (UnreadableFile, KeyboardInterrupt):
        raise
    except BaseException:  # calamine panics on some damaged files, and a panic is no Exception
        raise UnreadableFile("is not a workbook that can be opened: it may be damaged or have a password") from None
    return [GridSheet(Origin(str(path), name, digest), rows) for name, rows in worksheets]


def _read_zipped(path: Path) -> Iterator[_Worksheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    copy = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(member.file_size for member in source.infolist()) > LARGEST_WORKBOOK:
            raise UnreadableFile(f"unpacks to more than {LARGEST_WORKBOOK // 2**20:,} MiB; save its tables as CSV")
        for member in source.infolist():
            target.writestr(member.filename, _with_errors_as_text(member.filename, source.read(member)))
    copy.seek(0)
    workbook = CalamineWorkbook.from_filelike(copy)
    for sheet in workbook.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            rows = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            yield _Worksheet(sheet.name, [[cell_text(cell) for cell in row] for row in rows])


def _with_errors_as_text(member: str, xml: bytes) -> bytes:
    if member == _ODS_CONTENT:
        return _ODS_ERROR.sub(rb'office:string-value="%b"\1' % UNNAMED_ERROR.encode(), xml)
    if not _XLSX_SHEET.fullmatch(member):
        return xml
    if _FAR_CELL.search(xml):
        _refuse_vast_range(xml)
    xml = xml.replace(b' t="e"', b' t="str"')
    if b"<f" not in xml:  # a sheet without formulas is spared the slow search
        return xml
    return _UNCALCULATED.sub(rb'<c r="\1" t="str"><v>%b</v></c>' % NOT_CALCULATED.encode(), xml)


def _refuse_vast_range(xml: bytes) -> None:
    """calamine holds the whole used range in memory, so one stray cell in the far corner could exhaust it."""
    filled = _FILLED_CELL.findall(xml)
    columns = {letters for letters, _ in filled}
    width = max(map(_column_number, columns), default=1)
    height = max((int(row) for _, row in filled), default=1)
    if width * height > MOST_CELLS:
        raise UnreadableFile(f"has a sheet whose used range exceeds {MOST_CELLS:,} cells; delete its stray cells")


def _column_number(letters: bytes) -> int:
    """A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _read_xls(path: Path) -> Iterator[_Worksheet]:
    import xlrd

    if path.stat().st_size > LARGEST_WORKBOOK:
        raise UnreadableFile(f"is larger than {LARGEST_WORKBOOK // 2**20:,} MiB; save its tables as CSV")
    workbook = xlrd.open_workbook(path, logfile=io.StringIO())

    def value_of(cell: Any) -> object:
        match cell.ctype:
            case xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code.get(cell.value, UNNAMED_ERROR)
            case xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(cell.value, workbook.datemode)
            case xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value)
        return cell.value

    for sheet in workbook.sheets():
        yield _Worksheet(sheet.name, [[cell_text(value_of(cell)) for cell in row] for row in sheet.get_rows()])

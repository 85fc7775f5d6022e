"""Workbooks as sheets. A cell in error must not pass for an empty one, which is how calamine reports it."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ledger.inputs.options import LARGEST_WORKBOOK, MOST_CELLS
from ledger.inputs.sheets import HEAD_ROWS, Sheet, Unreadable, cell_text, file_digest

_NOT_CALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_ODS_ERROR = re.compile(rb'office:string-value=""( calcext:value-type="error")')


def read_workbook(path: Path) -> list[Sheet]:
    digest = file_digest(path)
    try:
        grids = list(_zipped(path) if zipfile.is_zipfile(path) else _xls(path))
    except (Unreadable, KeyboardInterrupt):
        raise
    except BaseException:  # calamine panics on some damaged files, and a panic is no Exception
        raise Unreadable("is not a workbook that can be opened: it may be damaged or have a password") from None
    return [Sheet(str(path), name, digest, rows[:HEAD_ROWS], rows[HEAD_ROWS:]) for name, rows in grids]


def _zipped(path: Path) -> Iterator[tuple[str, list[list[str]]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    patched = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(patched, "w") as target:
        if sum(member.file_size for member in source.infolist()) > LARGEST_WORKBOOK:
            raise Unreadable(f"unpacks to more than {LARGEST_WORKBOOK // 2**20:,} MiB; save its tables as CSV")
        for member in source.infolist():
            target.writestr(member.filename, _errors_as_text(member.filename, source.read(member)))
    patched.seek(0)
    workbook = CalamineWorkbook.from_filelike(patched)
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            rows = workbook.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
            yield about.name, [[cell_text(cell) for cell in row] for row in rows]


def _errors_as_text(name: str, xml: bytes) -> bytes:
    if name == "content.xml":
        return _ODS_ERROR.sub(rb'office:string-value="#ERROR"\1', xml)
    if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
        return xml
    # calamine holds the whole used range in memory, so one stray cell in the far corner could exhaust it.
    if re.search(rb'<(?:\w+:)?c r="[A-Z]{3}|<(?:\w+:)?c r="[A-Z]{2}\d{6}', xml):
        filled = re.findall(rb'c r="([A-Z]+)(\d+)"[^>]*[^/]>', xml)
        letters = max((cell[0] for cell in filled), key=lambda word: (len(word), word), default=b"A")
        width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
        if width * max((int(cell[1]) for cell in filled), default=1) > MOST_CELLS:
            raise Unreadable(f"has a sheet whose used range exceeds {MOST_CELLS:,} cells; delete its stray cells")
    xml = xml.replace(b' t="e"', b' t="str"')
    return _NOT_CALCULATED.sub(rb'<c r="\1" t="str"><v>#NOT-CALCULATED</v></c>', xml) if b"<f" in xml else xml


def _xls(path: Path) -> Iterator[tuple[str, list[list[str]]]]:
    import xlrd

    if path.stat().st_size > LARGEST_WORKBOOK:
        raise Unreadable(f"is larger than {LARGEST_WORKBOOK // 2**20:,} MiB; save its tables as CSV")
    workbook = xlrd.open_workbook(path, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, workbook.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for sheet in workbook.sheets():
        yield sheet.name, [[cell_text(value(cell)) for cell in row] for row in sheet.get_rows()]

"""Workbooks as sheets. What a file holds, and not its suffix, decides which format's reader it gets."""

import io
from pathlib import Path
from zipfile import ZipFile, is_zipfile

from ledger.inputs.files import ods, xlsb, xlsx
from ledger.inputs.files.errors import UnreadableFile
from ledger.inputs.files.package import Package
from ledger.inputs.files.sheet import file_digest
from ledger.inputs.files.worksheet import Tab, Worksheet, refusing_damage
from ledger.inputs.problems import Origin

# A workbook is read into memory whole, so a small file must not be able to ask for more than a machine has.
LARGEST_WORKBOOK = 2**30  # bytes, unpacked

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"  # its theme is a zip archive within it, which must not be taken for the file


def read_workbook(path: Path) -> list[Worksheet]:
    if path.stat().st_size > LARGEST_WORKBOOK:
        raise UnreadableFile(f"is larger than {LARGEST_WORKBOOK // 2**20:,} MiB", "Save its tables as CSV.")
    digest = file_digest(path)
    content = path.read_bytes()
    with refusing_damage():
        tabs = _read_tabs(content)
    return [Worksheet(Origin(str(path), tab.name, digest), tab) for tab in tabs]


def _read_tabs(content: bytes) -> list[Tab]:
    if content.startswith(_XLS_SIGNATURE) or not is_zipfile(io.BytesIO(content)):
        from ledger.inputs.files import xls  # few files need xlrd, so it is imported only for them

        return xls.read_tabs(content)
    archive = ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > LARGEST_WORKBOOK:
        raise UnreadableFile(f"unpacks to more than {LARGEST_WORKBOOK // 2**20:,} MiB", "Save its tables as CSV.")
    if ods.CONTENT in archive.namelist():
        return ods.read_tabs(archive)
    package = Package(archive)
    return xlsb.read_tabs(package) if package.is_binary else xlsx.read_tabs(package)

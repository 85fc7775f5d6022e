"""Which files of a folder are read, and which reader each needs.

A file's first bytes count as well as its suffix, because exports are often saved under the wrong one. Whatever is
neither Parquet nor a workbook is read as delimited text.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ledger.domain.notices import NoticeCode, notify
from ledger.inputs.files import eiopa
from ledger.inputs.files.delimited import DelimitedSheet
from ledger.inputs.files.errors import UnreadableFile
from ledger.inputs.files.sheet import Sheet
from ledger.inputs.files.workbooks import read_workbook
from ledger.inputs.schema import Table

LARGEST_FILE = 16 * 2**30  # bytes; all the rows of a load are in memory before any is stored

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".tab")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_PARQUET_SUFFIXES = (".parquet", ".pq")
_SUFFIXES = (*_TEXT_SUFFIXES, *_WORKBOOK_SUFFIXES, *_PARQUET_SUFFIXES)
_PARQUET_SIGNATURE = b"PAR1"
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip archive, and the container of xls
_HIDDEN_PREFIXES = ("~$", ".")  # the first is Excel's, for the lock on an open workbook


def files_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.name.startswith(_HIDDEN_PREFIXES) or path.suffix.lower() not in _SUFFIXES:
            reason = ": folders within a folder are not read" if path.is_dir() else ""
            notify(NoticeCode.PASSED_OVER, f"Passed over {path}{reason}.")
        elif path.is_file():
            yield path


def may_be_prose(path: Path) -> bool:
    """Whether a file in a folder of inputs could well be a note about them."""
    return path.suffix.lower() == ".txt"


def open_sheets(path: Path, encoding: str | None, curves: Table) -> Sequence[Sheet]:
    """The sheets of a file. `curves` is the table that EIOPA's workbook is read as."""
    if path.stat().st_size > LARGEST_FILE:
        raise UnreadableFile(f"is larger than {LARGEST_FILE // 2**30} GiB", "Split it.")
    with path.open("rb") as file:
        signature = file.read(len(_PARQUET_SIGNATURE))
    suffix = path.suffix.lower()
    if suffix in _PARQUET_SUFFIXES or signature == _PARQUET_SIGNATURE:
        from ledger.inputs.files.parquet import ParquetSheet  # Arrow's reader is slow to import

        return [ParquetSheet(path)]
    if suffix in _WORKBOOK_SUFFIXES or signature in _WORKBOOK_SIGNATURES:
        workbook = read_workbook(path)
        return eiopa.curve_sheets(workbook, curves) or workbook
    return [DelimitedSheet(path, encoding)]

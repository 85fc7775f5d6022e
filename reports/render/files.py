"""Frames as CSV, JSON and workbooks. Users' text stays text in each."""

import csv
import datetime as dt
import io
import json
import os
import re
import tempfile
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

from ledger.domain.errors import Refused
from reports.rows import as_rows

_FORMULA = re.compile(r"[=+\-@\t\r]")
_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?")


def as_text(text: str) -> str:
    """A spreadsheet runs a CSV cell that starts like a formula, unless an apostrophe leads."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def plain(value: Any) -> Any:
    """Amounts and dates as text, so that nothing is lost on the way."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value.isoformat() if isinstance(value, dt.date) else value


def csv_text(rows: Iterable[Iterable[Any]], **dialect: Any) -> str:
    text = io.StringIO()
    # Written with both line-end characters, so that a cell holding either is quoted.
    writer = csv.writer(_LineEnds(text, dialect.pop("lineterminator", "\n")), **dialect)
    writer.writerows([as_text(value) if isinstance(value, str) else plain(value) for value in row] for row in rows)
    return text.getvalue()


class _LineEnds:
    def __init__(self, target: io.StringIO, end: str) -> None:
        self.target, self.end = target, end

    def write(self, line: str) -> None:
        self.target.write(line[:-2] + self.end)


def to_csv(report: Any) -> bytes:
    rows = as_rows(report)
    return csv_text([rows.columns, *rows.values]).encode()


def to_records(report: Any) -> list[dict[str, Any]]:
    return [{name: plain(value) for name, value in row.items()} for row in as_rows(report).records()]


def to_json(report: Any) -> bytes:
    return json.dumps(to_records(report), ensure_ascii=False, indent=1).encode() + b"\n"


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Whole or not at all, and never over a book."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a device or a pipe cannot be replaced
            return
        if target.exists():
            with target.open("rb") as file:
                if file.read(15) == b"SQLite format 3":
                    raise Refused(f"{target} is a database, and will not be overwritten. Choose another --output.")
        with tempfile.TemporaryDirectory(".tmp", ".ifrs17-", target.parent) as folder:
            (Path(folder) / "file").write_bytes(data)
            os.replace(Path(folder) / "file", target)
    except OSError as error:
        raise Refused(
            f"{target} cannot be written ({error.strerror}). Check the folder, or close it in Excel."
        ) from None


def write_folder(path: str | os.PathLike[str], contents: dict[str, bytes]) -> None:
    folder = Path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise Refused(f"{folder} is not empty, and may hold your inputs. Give a new folder.")
    except OSError as error:
        raise Refused(f"The folder {folder} cannot be used ({error.strerror}).") from None
    for name, data in contents.items():
        write_file(folder / name, data)

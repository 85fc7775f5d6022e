"""A report's rows as CSV or JSON, for other programs to read.

Amounts and dates are written as text, so that nothing is lost on the way. Users' own text, such as a group's name, is
kept from running as a formula when a spreadsheet opens the file.
"""

import csv
import datetime as dt
import io
import json
import re
from collections.abc import Iterable
from decimal import Decimal

from reports.rows import Cell, Report

JsonValue = str | int | float | None

_FORMULA_START = re.compile(r"[=+\-@\t\r]")
_SIGNED_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?")
# The csv module quotes a cell that holds any character of its line terminator, so it is given both.
_BOTH_LINE_ENDS = "\r\n"


def to_csv(report: Report) -> bytes:
    return csv_text([report.columns, *report.rows]).encode()


def to_json(report: Report) -> bytes:
    return json.dumps(to_records(report), ensure_ascii=False, indent=1).encode() + b"\n"


def to_records(report: Report) -> list[dict[str, JsonValue]]:
    return [{name: _json_value(cell) for name, cell in record.items()} for record in report.records()]


def csv_text(rows: Iterable[Iterable[Cell]], *, delimiter: str = ",", lineterminator: str = "\n") -> str:
    lines = _Lines(lineterminator)
    writer = csv.writer(lines, delimiter=delimiter, lineterminator=_BOTH_LINE_ENDS)
    writer.writerows(map(_csv_value, row) for row in rows)
    return lines.text.getvalue()


def as_text(text: str) -> str:
    """A spreadsheet runs a CSV cell that starts like a formula, unless an apostrophe leads."""
    if _FORMULA_START.match(text) and not _SIGNED_NUMBER.fullmatch(text):
        return f"'{text}"
    return text


def _json_value(cell: Cell) -> JsonValue:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    if isinstance(cell, dt.date):
        return cell.isoformat()
    return cell


def _csv_value(cell: Cell) -> JsonValue:
    return as_text(cell) if isinstance(cell, str) else _json_value(cell)


class _Lines:
    """Takes a csv writer's lines, and gives each the line end that is wanted."""

    def __init__(self, line_end: str) -> None:
        self.text = io.StringIO()
        self._line_end = line_end

    def write(self, line: str) -> None:
        self.text.write(line[: -len(_BOTH_LINE_ENDS)] + self._line_end)

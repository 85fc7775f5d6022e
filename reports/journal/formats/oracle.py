"""GlInterface.csv of Oracle Fusion's file-based import. It has no header: a field is known by its place."""

import io
import zipfile
from collections.abc import Mapping
from enum import IntEnum

from ledger.domain.dates import to_date
from ledger.domain.errors import Refused
from projections.journal_queries import JournalLine
from reports.journal.entries import SUBLEDGER
from reports.journal.formats.export import LINE_END, Export, credit_of, debit_of, narration
from reports.render.formats import csv_text
from reports.rows import Cell

_DEFAULTS = {
    "ledger_id": "",
    "ledger_name": "",
    "source": "Spreadsheet",
    "category": "Miscellaneous",
    "group_id": "17",
    "separator": "-",
    "width": "149",
}
_WIDTHS = ("94", "149")  # how many fields a row has, in the two versions of the template
_MOST_SEGMENTS = 30
_LONGEST_DESCRIPTION = 240  # characters


class _Place(IntEnum):
    """Of the fields that are filled in, counted from 1."""

    STATUS = 1
    LEDGER_ID = 2
    EFFECTIVE_DATE = 3
    SOURCE = 4
    CATEGORY = 5
    CURRENCY = 6
    CREATION_DATE = 7
    ACTUAL_FLAG = 8
    FIRST_SEGMENT = 9
    DEBIT = 39
    CREDIT = 40
    BATCH_NAME = 43
    ENTRY_NAME = 46
    ENTRY_REFERENCE = 48
    LINE_DESCRIPTION = 52
    GROUP_ID = 67
    LEDGER_NAME = 92


def to_oracle(export: Export) -> bytes:
    export.require_chart("oracle")
    settings = export.settings_over(_DEFAULTS)
    names_ledger = settings["ledger_id"] or settings["ledger_name"]
    if not names_ledger or settings["width"] not in _WIDTHS:
        raise Refused("Oracle needs --set ledger_id=... or ledger_name=..., and a width of 94 or 149.")
    places = range(1, int(settings["width"]) + 1)
    rows = []
    for number, line in export.numbered_lines():
        fields = _fields(export, settings, number, line)
        rows.append([*(fields.get(place, "") for place in places), "END"])
    data = csv_text(rows, lineterminator=LINE_END).encode()
    if export.output and export.output.suffix == ".zip":
        return _zipped(data)
    return data


def _fields(export: Export, settings: Mapping[str, str], number: int, line: JournalLine) -> dict[int, Cell]:
    date = to_date(line.day)
    segments = _segments(line.ledger_account.code, settings["separator"])
    return {
        _Place.STATUS: "NEW",
        _Place.LEDGER_ID: settings["ledger_id"],
        _Place.EFFECTIVE_DATE: f"{date:%Y/%m/%d}",
        _Place.SOURCE: settings["source"],
        _Place.CATEGORY: settings["category"],
        _Place.CURRENCY: line.currency,
        _Place.CREATION_DATE: f"{export.recorded_on(line):%Y/%m/%d}",
        _Place.ACTUAL_FLAG: "A",  # actual, as against budgeted
        **dict(enumerate(segments, _Place.FIRST_SEGMENT)),
        _Place.DEBIT: debit_of(line) or "",
        _Place.CREDIT: credit_of(line) or "",
        _Place.BATCH_NAME: SUBLEDGER,
        _Place.ENTRY_NAME: f"IFRS 17 {date} {number}",
        _Place.ENTRY_REFERENCE: line.position,
        _Place.LINE_DESCRIPTION: narration(line.description, line.group, _LONGEST_DESCRIPTION),
        _Place.GROUP_ID: settings["group_id"],
        _Place.LEDGER_NAME: settings["ledger_name"],
    }


def _segments(account: str, separator: str) -> list[str]:
    segments = account.split(separator or None)
    if len(segments) > _MOST_SEGMENTS:
        raise Refused(f"The account {account} has more than Oracle's {_MOST_SEGMENTS} segments.")
    return segments


def _zipped(data: bytes) -> bytes:
    """The member has no time of its own, so the same entries always give the same bytes."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo("GlInterface.csv"), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()

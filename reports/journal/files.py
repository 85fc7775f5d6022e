"""The journal as a file: as a plain table, or in the layout that a general ledger imports.

To add a layout, write its function in `formats` and name it in `_LEDGER_FORMATS`.
"""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from ledger.domain.book import BookOfAccounts
from ledger.domain.dates import Day
from ledger.domain.errors import Refused, nearest
from projections.figures import Figures
from projections.journal_queries import Journal
from reports.journal.entries import as_report, journal_of_period
from reports.journal.formats import custom, dynamics, fec, oracle, plain_text
from reports.journal.formats.export import Export
from reports.render.formats import to_csv, to_json
from reports.render.style import Style
from reports.rows import Report

FileName = str | os.PathLike[str]


class FileOptions(NamedTuple):
    format: str
    output: FileName | None = None  # where the file will go, since its name can choose the packaging
    settings: Mapping[str, str] | None = None  # the format's own
    layout: FileName | None = None  # the file that describes a custom format


def _to_xlsx(report: Report) -> bytes:
    from reports.render.spreadsheet import to_xlsx  # only this format waits for XlsxWriter

    return to_xlsx(report, Style())


_TABLE_FORMATS: dict[str, Callable[[Report], bytes]] = {"csv": to_csv, "json": to_json, "xlsx": _to_xlsx}
_LEDGER_FORMATS: dict[str, Callable[[Export], bytes]] = {
    "fec": fec.to_fec,
    "oracle": oracle.to_oracle,
    "dynamics": dynamics.to_dynamics,
    "beancount": plain_text.to_beancount,
    "hledger": plain_text.to_hledger,
    "custom": custom.to_custom,
}
FORMATS = (*_TABLE_FORMATS, *_LEDGER_FORMATS)


def journal_file(figures: Figures, start: Day, end: Day, summarise: bool, options: FileOptions) -> bytes:
    return as_file(journal_of_period(figures, start, end, summarise), figures.book, options)


def as_file(journal: Journal, book: BookOfAccounts, options: FileOptions) -> bytes:
    if options.format not in FORMATS:
        raise Refused(f"{options.format!r} is not a format. {nearest(options.format, FORMATS)}")
    if options.format in _TABLE_FORMATS:
        return _TABLE_FORMATS[options.format](as_report(journal))
    export = Export(journal.lines, book, options.settings or {}, _path(options.output), _path(options.layout))
    return _LEDGER_FORMATS[options.format](export)


def _path(name: FileName | None) -> Path | None:
    return None if name is None else Path(name)

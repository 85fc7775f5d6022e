"""Inputs on their way into the book and out again: the empty template, a load, and what is stored."""

import os
from collections.abc import Iterable
from pathlib import Path

from ifrs17.services.arguments import FileName
from ifrs17.services.output_files import require_new_folder, require_no_address, write_file, write_folder
from ledger.domain.dates import Day
from ledger.domain.errors import Refused, counted
from ledger.domain.known_at import Point
from ledger.domain.notices import NoticeCode, notify
from ledger.inputs.options import ReadOptions, Source
from ledger.services import load as load_service
from ledger.services.catalogue import Catalogue
from ledger.storage.store import Store
from reports.audit.stored_inputs import stored_tables
from reports.keys import ReportKind
from reports.render.formats import to_csv
from reports.rows import Report

__all__ = ["ReadOptions", "Source", "load", "stored_inputs", "write_template"]


def write_template(output: FileName) -> None:
    from reports.render.template import is_untouched, template  # only a workbook waits for XlsxWriter

    require_no_address(Path(output))
    data = template()
    if not os.path.isfile(output):
        write_file(output, data, replace=False)
    elif not is_untouched(output, data):
        raise Refused(f"{output} exists, and may hold your inputs. Choose another name.")


def load(
    store: Store,
    sources: Iterable[Source],
    options: ReadOptions,
    *,
    replace: bool,
    withdraw: bool,
    check: bool,
    late: bool = False,
) -> Report:
    """Returns the control totals."""
    totals = load_service.load(store, sources, options, replace=replace, withdraw=withdraw, check=check, late=late)
    return Report(ReportKind.LOAD, load_service.ControlTotal._fields, totals)


def stored_inputs(
    store: Store, close: Day | None, known_at: Point | None, folder: FileName | None
) -> dict[str, Report]:
    """By table; with a close, only those behind it. A folder receives them as files that load again."""
    if folder is not None:
        require_new_folder(folder)
    with store.read(known_at) as view:
        tables = stored_tables(Catalogue(view), close)
    if folder is not None:
        write_folder(folder, {f"{name}.csv": to_csv(table) for name, table in tables.items()})
        notify(NoticeCode.FILE_WRITTEN, f"Wrote {counted(len(tables), 'table')} to {folder}.")
    return tables

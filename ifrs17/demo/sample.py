"""The sample insurer's files: one CSV file for each input table that it uses.

The demo may be run again in the same folder, so files that are already the sample's are no obstacle. Any other file of
the same name may be the user's own, and is never written over.
"""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from ifrs17.demo.life import add_life
from ifrs17.demo.monthly import MONTH_ENDS, folder_of, monthly_tables
from ifrs17.demo.non_life import add_non_life
from ifrs17.demo.tables import CLOSES, CURRENCY, CURVE, START, SampleTables
from ifrs17.services.output_files import write_file
from ledger.domain.dates import Day, to_date
from ledger.domain.errors import Refused
from ledger.domain.records import TableName
from reports.render.formats import csv_text
from reports.rows import Cell

ENTITY = "Sample Mutual"
OUTPUT_FOLDER = "output"  # for the book and the journal, apart from the inputs
MONTHS_FOLDER = "monthly"

_ONE_YEAR_RATES = (0.028, 0.029, 0.031, 0.033, 0.027, 0.028, 0.029, 0.026, 0.025)  # at the start and at each close
_TERMS = (1, 2, 3, 5, 10, 20, 30)
_SLOPE = 0.002  # of the rate against the logarithm of the term
_RATE_DECIMALS = 5  # as EIOPA publishes its curves


def write_sample(folder: Path) -> list[Path]:
    return _write(_sample_tables(), folder, folder / OUTPUT_FOLDER)


def write_months(folder: Path) -> dict[Day, list[Path]]:
    """The monthly insurer's files, in a folder for each close."""
    folders = {day: folder / MONTHS_FOLDER / folder_of(day) for day in MONTH_ENDS}
    return {day: _write(tables, folders[day], folders[day]) for day, tables in monthly_tables().items()}


def _write(tables: SampleTables, folder: Path, folder_to_make: Path) -> list[Path]:
    files = {folder / f"{table}.csv": _to_csv(rows) for table, rows in tables.rows.items()}
    try:
        for path, data in files.items():
            if path.exists() and path.read_bytes() != data:
                raise Refused(f"{path} exists and is not the sample's. Give the demo an empty folder.")
        folder_to_make.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refused(f"The folder {folder} cannot be used ({error.strerror}). Give the demo another.") from None
    for path, data in files.items():
        write_file(path, data, replace=False)
    return list(files)


def _sample_tables() -> SampleTables:
    tables = SampleTables()
    tables.add(TableName.SETTINGS, entity=ENTITY, reporting_currency=CURRENCY)
    for day, one_year_rate in zip([START, *CLOSES], _ONE_YEAR_RATES, strict=True):
        for term in _TERMS:
            rate = round(one_year_rate + _SLOPE * math.log(term), _RATE_DECIMALS)
            tables.add(TableName.CURVES, curve=CURVE, date=to_date(day), term=term, rate=rate)
    add_life(tables)
    add_non_life(tables)
    return tables


def _to_csv(rows: Sequence[Mapping[str, Cell]]) -> bytes:
    header = list(dict.fromkeys(name for row in rows for name in row))
    body = [[row.get(name, "") for name in header] for row in rows]
    return csv_text([header, *body]).encode()

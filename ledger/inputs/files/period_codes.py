"""Codes for periods that only their whole column can settle.

20241 is a quarter, unless the column also has 20245 or 202410, or is one of Excel's serials from the 1950s. 2010/11 is
November 2010 beside 2010/10, and a year that runs into 2011 beside 2011/12 and 2012/13. Each such code is written out
again in a form that `dates` can read by itself.
"""

import re

from ledger.domain.dates import MONTHS, day_of_period, iso, last_of_month
from ledger.inputs.files import dates
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.cells import Text, only_first
from ledger.inputs.files.errors import WholeSheetNeeded
from ledger.inputs.schema import Column, ColumnType

_YEAR_AND_NUMBER = re.compile(r"(?P<year>(?:19[5-9]|20[0-9])[0-9])(?P<number>[1-9]|1[0-2])")
_YEAR_AND_DIGIT = 5  # characters
_LONGEST_CODE = 16  # characters; most columns are of whole dates, and are spared a second look


def written_out(batch: Batch, column: Column, text: Text) -> Text:
    cells = {cell: dates.tidied(cell) for cell in text.values if cell and len(cell) <= _LONGEST_CODE}
    is_every_cell = len(cells) == len(set(filter(None, text.values)))
    rewritten = _numbered_periods(batch, column, cells, is_every_cell) | _year_spans(batch, column, text, cells)
    return text.mapped(lambda cell: rewritten.get(cell, cell)) if rewritten else text


def _numbered_periods(batch: Batch, column: Column, cells: dict[str, str], is_every_cell: bool) -> dict[str, str]:
    codes = {cell: code for cell, tidy in cells.items() if (code := _YEAR_AND_NUMBER.fullmatch(tidy))}
    if not any(len(code[0]) == _YEAR_AND_DIGIT for code in codes.values()):
        return {}
    if not batch.is_whole:
        raise WholeSheetNeeded
    is_among_dates = not is_every_cell or len(codes) < len(cells)
    if is_among_dates and column.type != ColumnType.PERIOD:
        return {}
    are_months = any(int(code["number"]) > MONTHS["year"] // MONTHS["quarter"] for code in codes.values())
    noun, joint = ("months", "-") if are_months else ("quarters", "Q")
    rewritten = {cell: f"{code['year']}{joint}{code['number']}" for cell, code in codes.items()}
    example = min(rewritten)
    batch.say(f"read {column.name} as {noun}, so that {cells[example]} is {rewritten[example]}")
    return rewritten


def _year_spans(batch: Batch, column: Column, text: Text, cells: dict[str, str]) -> dict[str, str]:
    spans = {cell: year for cell, tidy in cells.items() if (year := dates.first_year_of_span(tidy))}
    if not spans:
        return {}
    if not batch.is_whole:
        raise WholeSheetNeeded
    month = batch.options.year_start
    if all(map(dates.meanings, spans)):  # each could be a month
        has_other_dates = len(spans) < len(set(filter(None, text.values)))
        is_one_iso_month = len(set(spans.values())) == 1 and not month and all("-" in cell for cell in spans)
        if has_other_dates or is_one_iso_month or (column.type != ColumnType.PERIOD and not month):
            return {}
    if not month:
        rows = text.where(spans.__contains__)
        remedy = "Say in which month it starts, such as --year-start 7. If it is a month, write it as 2010M11."
        batch.report(only_first(rows), column.name, "is a year that runs into the next", remedy)
        month = MONTHS["year"]  # any, so that no later check blames the cells again
    return {
        cell: f"{iso(day_of_period(year, month, 1, start=True))}/{iso(last_of_month(year + 1, month - 1))}"
        for cell, year in spans.items()
    }

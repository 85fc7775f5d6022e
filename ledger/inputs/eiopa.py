"""EIOPA's monthly workbook of risk-free rates, as rows of `curves`."""

import re

from ledger.inputs.schema import normalise
from ledger.inputs.sheets import TYPED, Sheet, Unreadable
from ledger.inputs.tables import TABLES

_SUFFIXES = {"rfrspotnova": "", "rfrspotwithva": " with VA"}
_IDENTIFIER = re.compile(r"[A-Z]+_(\d\d?)_(\d\d?)_(\d{4})_")


def is_eiopa(sheets: list[Sheet]) -> bool:
    return any(normalise(sheet.name) in _SUFFIXES for sheet in sheets)


def eiopa_curves(sheets: list[Sheet]) -> list[Sheet]:
    """A curve a country: `Euro`, and `Euro with VA`. The shocked curves are left out."""
    return [_as_curves(sheet) for sheet in sheets if normalise(sheet.name) in _SUFFIXES]


def _as_curves(sheet: Sheet) -> Sheet:
    grid = sheet.head + sheet.rest
    # The date is taken from each curve's identifier: the title on the menu sheet can be stale.
    at = next((index for index, row in enumerate(sheet.head) if any(map(_IDENTIFIER.match, row))), 0)
    if not at:
        raise Unreadable(f"has EIOPA's sheet {sheet.name}, but no row of curve identifiers in it")
    dated = {place: match for place, cell in enumerate(grid[at]) if (match := _IDENTIFIER.match(cell))}
    terms_at = min(dated) - 1
    rows, numbers = [], []
    for place, match in dated.items():
        name, date = grid[at - 1][place].strip() + _SUFFIXES[normalise(sheet.name)], "-".join(match.groups()[::-1])
        for number, row in enumerate(grid[at + 1 :], at + 2):
            if row[terms_at].startswith(TYPED):
                rows.append([name, date, row[terms_at], row[place]])
                numbers.append(number)
    header = [["curve", "date", "term", "rate"]]
    return Sheet(sheet.file, sheet.name, sheet.digest, header, rows, table=TABLES["curves"], numbers=numbers)

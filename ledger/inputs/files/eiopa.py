"""EIOPA's monthly workbook of risk-free rates, rearranged as rows of curves.

Its two sheets of spot rates have a column for each country: the country's name, under it the curve's identifier, and
further down a rate for each term. Each column becomes a curve, such as `Euro` or `Euro with VA`. The sheets of shocked
curves are left out.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ledger.inputs.files.cells import TYPED
from ledger.inputs.files.errors import UnreadableFile
from ledger.inputs.files.sheet import Body, Grid, GridSheet
from ledger.inputs.files.worksheet import Worksheet
from ledger.inputs.schema import Table
from ledger.inputs.vocabulary import normalise

_HEADER = ["curve", "date", "term", "rate"]
_NAME_SUFFIXES = {normalise("RFR_spot_no_VA"): "", normalise("RFR_spot_with_VA"): " with VA"}
# The date is taken from each curve's identifier: the title on the menu sheet can be stale.
_IDENTIFIER = re.compile(r"[A-Z]+_(?P<day>\d\d?)_(?P<month>\d\d?)_(?P<year>\d{4})_")


def curve_sheets(workbook: Sequence[Worksheet], curves: Table) -> list[GridSheet]:
    """The workbook's spot rates as sheets of the table `curves`; none, if the workbook is not EIOPA's."""
    return [_CurveSheet(sheet, curves) for sheet in workbook if normalise(sheet.origin.sheet) in _NAME_SUFFIXES]


class _CurveSheet(GridSheet):
    """Each row keeps the number of the row that its rate stands on in the workbook."""

    is_rearranged = True

    def __init__(self, source: Worksheet, curves: Table) -> None:
        identifier_row = _identifier_row(source)
        identifiers = {
            place: identifier
            for place, cell in enumerate(source.head[identifier_row])
            if (identifier := _IDENTIFIER.match(cell))
        }
        columns = source.cells.by_column()
        terms = {  # the curve's parameters have words where a rate has its term
            row: term
            for row, term in sorted(columns.get(min(identifiers) - 1, {}).items())
            if row > identifier_row and term.startswith(TYPED)
        }
        suffix = _NAME_SUFFIXES[normalise(source.origin.sheet)]
        rows: Grid = [_HEADER]
        self._row_numbers: list[int] = []
        for place, identifier in identifiers.items():
            name = columns[place].get(identifier_row - 1, "").strip() + suffix
            date = f"{identifier['year']}-{identifier['month']}-{identifier['day']}"
            for row, term in terms.items():
                rows.append([name, date, term, columns[place].get(row, "")])
                self._row_numbers.append(row + 1)
        super().__init__(source.origin, rows, curves)
        self.is_hidden = source.is_hidden

    def whole(self, header_row: int, repetitive: set[int]) -> Iterator[Body]:
        for body in super().whole(header_row, repetitive):
            yield Body(body.columns, np.array(self._row_numbers, np.int32))


def _identifier_row(sheet: Worksheet) -> int:
    """It cannot be the first row, since the names are above it."""
    found = [index for index, row in enumerate(sheet.head) if any(map(_IDENTIFIER.match, row))]
    if not found or found[0] == 0:
        raise UnreadableFile(f"has EIOPA's sheet {sheet.origin.sheet}, but no row of curve identifiers in it")
    return found[0]

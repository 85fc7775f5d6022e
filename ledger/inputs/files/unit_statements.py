"""All that a sheet says about the unit of one column's numbers, from the nearest place to the furthest.

the cell             12 M€, 5%, 6M, or a workbook's number format
a column of the row  currency, unit, scale
the header           amount (k€), rate (%), Y1
the mapping          [scale]
a title              Amounts in thousands
"""

from collections.abc import Iterator
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ledger.domain import kinds
from ledger.domain.errors import Problem
from ledger.inputs import vocabulary
from ledger.inputs.files import numbers
from ledger.inputs.files.arrays import as_text
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.cells import Mask, as_shown
from ledger.inputs.files.sheet_units import title_for
from ledger.inputs.files.titles import Certainty
from ledger.inputs.files.units import IN_UNITS, NO_UNIT, Unit, unit_of
from ledger.inputs.mapping import EVERY_AMOUNT
from ledger.inputs.schema import DASHES, Column
from ledger.inputs.vocabulary import normalise

_MOST_DIGITS_QUOTED = 8  # of the quantity of a currency that a rate is for
_KINDS_BY_SPELLING = {normalise(name): kind for kind, name in enumerate(kinds.KINDS)}


class Where(StrEnum):
    CELL = "the cells say"
    FORMAT = "the cells' format shows"
    ROW = "the rows say"
    HEADER = "the header says"
    MAPPING = "the mapping says"
    TITLE = "the title says"


class Statement(NamedTuple):
    """That some rows are in a unit."""

    where: Where
    unit: Unit
    rows: Mask
    place: int = 0  # of the column of units
    fault: Problem | None = None  # where it is said, if that is not in the row
    certainty: Certainty = Certainty.CERTAIN


class CellUnits(NamedTuple):
    """Of a column whose cells were read one by one."""

    codes: np.ndarray
    numbers: list[numbers.Number]


def statements_about(batch: Batch, column: Column, cells: CellUnits | None) -> list[Statement]:
    return [
        *_of_cells(cells),
        *_of_rows(batch, column),
        *_of_headers(batch, column),
        *_of_mapping(batch, column),
        *_of_title(batch, column),
    ]


def _of_cells(cells: CellUnits | None) -> Iterator[Statement]:
    if cells is None:
        return
    stated = [(number.is_from_format, number.unit) for number in cells.numbers]
    for is_from_format, unit in dict.fromkeys(stated):
        if unit != NO_UNIT:
            rows = np.array([each == (is_from_format, unit) for each in stated])[cells.codes]
            yield Statement(Where.FORMAT if is_from_format else Where.CELL, unit, rows)


def _of_rows(batch: Batch, column: Column) -> Iterator[Statement]:
    """A column called unit may be one of business units, or of counts. It states units only if all its cells do."""
    if not (column.is_money or column.is_exchange_rate):
        return
    for place, cells in batch.unit_cells.items():
        header = batch.layout.header[place]
        text = as_text(cells).mapped(as_shown)
        written = {text.values[code] for code in np.flatnonzero(np.bincount(text.codes[batch.kept])).tolist()}
        units = {words: _unit_in_column(words, header, column) for words in written - {"", *DASHES}}
        if unknown := sorted(words for words, unit in units.items() if unit is None):
            batch.doubt(f"ignored {unknown[0]!r} in the column {header}, since it is no currency or unit")
            is_of_currencies = vocabulary.is_currency_column(header)
            units = {words: unit for words, unit in units.items() if unit and is_of_currencies}
        for words, unit in sorted(units.items()):
            if unit:
                yield Statement(Where.ROW, unit, text.where(words.__eq__), place)


def _unit_in_column(words: str, header: str, column: Column) -> Unit | None:
    if column.is_exchange_rate:  # such as the yen's, which is quoted for 100
        is_a_quantity = words.isascii() and words.isdigit() and 0 < len(words.lstrip("0")) < _MOST_DIGITS_QUOTED
        return Unit(f"rates for {words}", scale=1 / Fraction(words)) if is_a_quantity else None
    if vocabulary.is_scale_column(header) and words.startswith("1"):
        return IN_UNITS if words == "1" else unit_of(f"x{words}")
    unit = unit_of(words, in_a_cell=True)
    are_initials = unit and not unit.currency and (len(words) <= 2 or words.isdigit())
    return None if are_initials and not vocabulary.is_scale_column(header) else unit


def _of_headers(batch: Batch, column: Column) -> Iterator[Statement]:
    layout = batch.layout
    if column.name in layout.places:
        units = {layout.places[column.name]: layout.units.get(layout.places[column.name], NO_UNIT)}
    elif column.name == layout.across:
        units = layout.across_units
    elif layout.across and column.name == layout.table.value:
        units = {place: layout.units[place] for place in layout.across_values}
    else:
        return
    for unit in dict.fromkeys(units.values()):
        if unit != NO_UNIT:
            places = [place for place in units if units[place] == unit]
            is_one_column = column.name in layout.places or batch.places is None
            rows = np.ones(len(batch), bool) if is_one_column else np.isin(np.asarray(batch.places), places)
            fault = batch.origin.problem("", row=layout.row + 1, value=layout.header[places[0]])
            yield Statement(Where.HEADER, unit, rows, fault=fault)


def _of_mapping(batch: Batch, column: Column) -> Iterator[Statement]:
    """A scale for a header comes before one for a kind, and that before one for the column or for every amount."""
    layout = batch.layout
    scale = layout.mapping.scale
    currency = layout.mapping.constants.get("currency")
    if currency and column.is_money and "currency" not in layout.table.by_name and not batch.unit_cells:
        fault = batch.origin.problem("", column="currency (from the mapping)", value=str(currency))
        yield Statement(Where.MAPPING, unit_of(str(currency)) or NO_UNIT, np.ones(len(batch), bool), fault=fault)
    if not scale:
        return
    if column.name == layout.table.value:
        yield from _of_scales_by_kind_or_period(batch)
    names = [layout.header[layout.places[column.name]]] if column.name in layout.places else []
    names += [column.name, *([EVERY_AMOUNT] if column.is_money else [])]
    if not column.is_money:  # a risk_adjustment is also a rate in `assumptions`, for which no scale of amounts is meant
        names = [name for name in names if normalise(name) not in _KINDS_BY_SPELLING]
    if factor := next(filter(None, (scale.get(normalise(name)) for name in names)), None):
        yield Statement(Where.MAPPING, _scaled_by(factor), np.ones(len(batch), bool))


def _of_scales_by_kind_or_period(batch: Batch) -> Iterator[Statement]:
    mapping = batch.layout.mapping
    for place in batch.layout.across_values:
        if factor := mapping.scale.get(normalise(batch.layout.header[place])):
            yield Statement(Where.MAPPING, _scaled_by(factor), np.asarray(batch.places == place))
    for name, factor in mapping.scale.items():
        kind = _KINDS_BY_SPELLING.get(normalise(mapping.kinds.get(name, name)))
        if kind is not None and batch.has("kind"):
            yield Statement(Where.MAPPING, _scaled_by(factor), batch.array("kind") == kind)


def _scaled_by(factor: Fraction) -> Unit:
    return Unit(f"units of {float(factor):,.12g}", scale=factor)


def _of_title(batch: Batch, column: Column) -> Iterator[Statement]:
    if column.name in batch.layout.constants and not isinstance(batch.layout.constants[column.name], str):
        return
    for title in title_for(batch.layout, column):
        rows = np.ones(len(batch), bool)
        if title.unit.currency and batch.has("kind"):  # a number of contracts is not in millions of euros
            rows = batch.array("kind") != kinds.CONTRACTS
        fault = batch.origin.problem("", row=title.row, value=title.words)
        yield Statement(Where.TITLE, title.unit, rows, fault=fault, certainty=title.certainty)

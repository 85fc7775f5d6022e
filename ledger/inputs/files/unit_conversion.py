"""Numbers turned into their column's own unit, from whichever unit their sheet gives them.

A unit may be stated in five places. The one nearest to the number holds, and no two are ever multiplied:

    the cell                  12 M€, 5%, 6M, or a workbook's number format
    a column of the row       currency, unit
    the header                amount (k€), rate (%), Y1
    the mapping               [scale]
    a title                   Amounts in thousands

A unit that its column cannot have is refused. Currencies are handed on, since only the book knows the groups' own.
"""

from collections.abc import Iterator
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ledger.domain.errors import Problem, listed
from ledger.domain.kinds import KINDS
from ledger.inputs.files import numbers, scaling
from ledger.inputs.files.arrays import as_text
from ledger.inputs.files.batch import Batch, StatedCurrency
from ledger.inputs.files.cells import Mask, as_shown, cell_text
from ledger.inputs.files.errors import WholeSheetNeeded
from ledger.inputs.files.sheet_units import misfit, title_for
from ledger.inputs.files.units import NO_UNIT, PERCENT, Unit, codes_of, unit_of
from ledger.inputs.mapping import EVERY_AMOUNT
from ledger.inputs.schema import Column, ColumnType
from ledger.inputs.vocabulary import normalise

_MOST_HEADERS_NAMED = 3
_KIND_NUMBERS = {normalise(name): number for number, name in enumerate(KINDS)}


class _Where(StrEnum):
    CELL = "the cells say"
    FORMAT = "the cells' format shows"
    ROW = "the rows say"
    HEADER = "the header says"
    MAPPING = "the mapping says"
    TITLE = "the title says"


class _Statement(NamedTuple):
    """That some rows are in a unit."""

    where: _Where
    unit: Unit
    rows: Mask
    place: int = 0  # of the column of units
    fault: Problem | None = None  # where it is said, if that is not in the row


class CellUnits(NamedTuple):
    """Of a column whose cells were read one by one."""

    codes: np.ndarray
    numbers: list[numbers.Number]


def in_own_unit(batch: Batch, column: Column, values: np.ndarray, cells: CellUnits | None) -> np.ndarray:
    """The units of the cells themselves have been applied to `values` already."""
    statements = [*_of_cells(cells), *_of_rows(batch, column), *_of_headers(batch, column)]
    statements += [*_of_mapping(batch, column), *_of_title(batch, column)]
    if not statements:
        return values
    lacks_size = ~np.isnan(values)
    has_amount = lacks_size & batch.kept & (values != 0)
    lacks_currency = has_amount.copy()
    for statement in statements:
        if statement.unit.currency:
            rows = statement.rows & (lacks_currency if statement.where is _Where.TITLE else has_amount)
            _hand_on_currency(batch, column, statement._replace(rows=rows))
            lacks_currency &= ~statement.rows | (statement.where is _Where.FORMAT)
        if statement.unit.has_size:
            rows = statement.rows & lacks_size
            if rows.any():
                values = _converted(batch, column, values, statement._replace(rows=rows))
            lacks_size &= ~rows
    _warn_if_the_mapping_differs(batch, column, statements)
    return values


def _of_cells(cells: CellUnits | None) -> Iterator[_Statement]:
    if cells is None:
        return
    stated = [(number.is_from_format, number.unit) for number in cells.numbers]
    for is_from_format, unit in dict.fromkeys(stated):
        if unit != NO_UNIT:
            rows = np.array([each == (is_from_format, unit) for each in stated])[cells.codes]
            yield _Statement(_Where.FORMAT if is_from_format else _Where.CELL, unit, rows)


def _of_rows(batch: Batch, column: Column) -> Iterator[_Statement]:
    if not column.is_money:
        return
    for place, cells in batch.unit_cells.items():
        text = as_text(cells).mapped(as_shown)
        by_unit: dict[Unit | None, set[str]] = {}
        for words in filter(None, text.values):
            if not numbers.is_dash(words):
                by_unit.setdefault(_unit_in_column(words), set()).add(words)
        for unit, spellings in by_unit.items():
            rows = text.where(spellings.__contains__)
            if unit:
                yield _Statement(_Where.ROW, unit, rows, place)
            elif (rows & batch.kept).any():
                header = batch.layout.header[place]
                batch.doubt(f"ignored {min(spellings)!r} in the column {header}, since it is no currency or unit")


def _unit_in_column(words: str) -> Unit | None:
    """A column called scale may hold 1 or 1000, whereas a business unit's M is no million."""
    if words == "1":
        return unit_of("units")
    if len(words) == 1 and words.isalpha():
        return None
    return unit_of(f"x{words}" if words.startswith("1") else words, in_a_cell=True)


def _of_headers(batch: Batch, column: Column) -> Iterator[_Statement]:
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
            yield _Statement(_Where.HEADER, unit, rows, fault=fault)


def _of_mapping(batch: Batch, column: Column) -> Iterator[_Statement]:
    """A scale for a header comes before one for a kind, and that before one for the column or for every amount."""
    layout = batch.layout
    scale = layout.mapping.scale
    if not scale:
        return
    if column.name == layout.table.value:
        for place in layout.across_values:
            if factor := scale.get(normalise(layout.header[place])):
                yield _Statement(_Where.MAPPING, _scaled_by(factor), np.asarray(batch.places == place))
        if batch.has("kind"):
            by_kind = {layout.mapping.kinds.get(name, name): factor for name, factor in scale.items()}
            for name, factor in ((normalise(name), factor) for name, factor in by_kind.items()):
                if name in _KIND_NUMBERS:
                    yield _Statement(_Where.MAPPING, _scaled_by(factor), batch.array("kind") == _KIND_NUMBERS[name])
    header = [layout.header[layout.places[column.name]]] if column.name in layout.places else []
    names = [*header, column.name, *([EVERY_AMOUNT] if column.is_money else [])]
    if factor := next(filter(None, (scale.get(normalise(name)) for name in names)), None):
        yield _Statement(_Where.MAPPING, _scaled_by(factor), np.ones(len(batch), bool))


def _scaled_by(factor: Fraction) -> Unit:
    return Unit(f"units of {float(factor):,.12g}", scale=factor)


def _of_title(batch: Batch, column: Column) -> Iterator[_Statement]:
    if column.name in batch.layout.constants and not isinstance(batch.layout.constants[column.name], str):
        return
    for title in title_for(batch.layout, column):
        fault = batch.origin.problem("", row=title.row, value=title.words)
        yield _Statement(_Where.TITLE, title.unit, np.ones(len(batch), bool), fault=fault)


def _converted(batch: Batch, column: Column, values: np.ndarray, statement: _Statement) -> np.ndarray:
    where, unit, rows, _, _ = statement
    if where is not _Where.MAPPING and (message := misfit(unit, column)):
        remedy = "Give it another number format." if where is _Where.FORMAT else "Correct it."
        batch.report(rows, column.name, message, remedy)
        return values
    if unit.months and batch.is_whole:
        stated = batch.months_stated.setdefault(column.name, np.full(len(batch), np.nan))
        stated[rows] = float(unit.months)
    factor = numbers.factor_of(unit, column)
    is_in_the_cell = where in (_Where.CELL, _Where.FORMAT)
    if unit == PERCENT and not is_in_the_cell and _are_fractions(batch, column, values[rows & batch.kept]):
        return values
    if factor != 1 and (rows & batch.kept).any() and not (is_in_the_cell and unit == PERCENT):
        batch.say(f"read {_subject(batch, column, rows)} in {unit.name}, as {where}")
    if is_in_the_cell or factor == 1:
        return values
    values = values.copy()
    values[rows] = scaling.times(values[rows], factor)
    return values


def _subject(batch: Batch, column: Column, rows: Mask) -> str:
    """The column as its user knows it."""
    layout = batch.layout
    if column.name in layout.places:
        return repr(layout.header[layout.places[column.name]])
    if batch.places is None:
        return column.name
    headers = [repr(layout.header[place]) for place in np.unique(batch.places[rows]).tolist()]
    return f"{'' if column.name == layout.across else 'what is under '}{listed(headers, _MOST_HEADERS_NAMED)}"


def _are_fractions(batch: Batch, column: Column, values: np.ndarray) -> bool:
    """People also write (%) above 0.65, for 65%. Rates of interest can be so small, but a loss ratio cannot."""
    largest = float(np.abs(np.nan_to_num(values)).max(initial=0))
    if column.type != ColumnType.RATE or not 0 < largest <= max(column.least_percentage, 1):
        return False
    if not batch.is_whole:
        raise WholeSheetNeeded
    if column.least_percentage:
        batch.doubt(f"{column.name} is said to be in percent, but was read as fractions: {largest:g} is {largest:.0%}")
    else:
        batch.doubt(
            f"no {column.name} is above 1, and it is said to be in percent, so {largest:g} was read as {largest:g}%. "
            "If these are fractions, take the % away"
        )
    return bool(column.least_percentage)


def _warn_if_the_mapping_differs(batch: Batch, column: Column, statements: list[_Statement]) -> None:
    mapped = {statement.unit.scale for statement in statements if statement.where is _Where.MAPPING}
    for where, unit, *_ in statements:
        if mapped and where in (_Where.HEADER, _Where.TITLE) and unit.scale and unit.scale not in mapped:
            winner = "header" if where is _Where.HEADER else "mapping"
            batch.doubt(f"{column.name} is in {unit.name}, {where}, but not by the mapping. The {winner} was followed")


def _hand_on_currency(batch: Batch, column: Column, statement: _Statement) -> None:
    """One statement for each group or portfolio. A rate's header may name its curve's currency, but no cell can."""
    if not (column.is_money or column.is_exchange_rate):
        if statement.where is _Where.CELL and not column.is_weight:
            batch.report(statement.rows, column.name, "is an amount of money, and this column is not", "Correct it.")
        return
    if column.is_money and batch.has("currency") and statement.where is not _Where.FORMAT:
        codes = codes_of(statement.unit.currency)
        differs = statement.rows & batch.text("currency").where(lambda code: code != "" and code not in codes)
        message = f"is in {statement.unit.currency}, as {statement.where}, which is not the row's currency"
        batch.report(differs, column.name, message, "Correct one of them.")
        statement = statement._replace(rows=statement.rows & ~batch.given("currency"))
    indices = np.flatnonzero(statement.rows)
    table = batch.layout.table
    groups = batch.text(table.owner or "group")
    portfolios = batch.text("portfolio")
    owners = groups.codes[indices].astype(np.int64) * len(portfolios.values) + portfolios.codes[indices]
    starts = np.flatnonzero(np.diff(owners, prepend=-1))  # rows mostly come one group after another
    _, firsts = np.unique(owners[starts], return_index=True)
    for index in indices[starts[firsts]].tolist():
        group = groups.values[groups.codes[index]]
        portfolio = portfolios.values[portfolios.codes[index]]
        fault = statement.fault or _fault_in_row(batch, column, statement, index)
        is_only_a_format = statement.where is _Where.FORMAT
        batch.currencies.append(StatedCurrency(statement.unit.currency, group, portfolio, fault, is_only_a_format))


def _fault_in_row(batch: Batch, column: Column, statement: _Statement, index: int) -> Problem:
    if statement.where is not _Where.ROW:
        return batch.fault_at(column.name, index, "", "")
    value = as_shown(cell_text(batch.unit_cells[statement.place][index].as_py()))
    return batch.origin.problem(
        "", row=int(batch.row_numbers[index]), column=batch.layout.header[statement.place], value=value
    )

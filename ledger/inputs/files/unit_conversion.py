"""Numbers turned into their column's own unit, from whichever unit their sheet gives them.

Of the `unit_statements`, the one nearest to a number holds, and no two are ever multiplied. A unit that its column
cannot have is refused. Currencies are handed on, since only the book knows the groups' own.
"""

from itertools import pairwise

import numpy as np

from ledger.domain.errors import Problem, listed
from ledger.inputs.files import numbers, scaling
from ledger.inputs.files.batch import Batch, StatedCurrency
from ledger.inputs.files.cells import Mask, as_shown, cell_text
from ledger.inputs.files.errors import WholeSheetNeeded
from ledger.inputs.files.sheet_units import misfit
from ledger.inputs.files.titles import Certainty
from ledger.inputs.files.unit_statements import CellUnits, Statement, Where, statements_about
from ledger.inputs.files.units import PERCENT, codes_of
from ledger.inputs.schema import Column, ColumnType

_MOST_HEADERS_NAMED = 3
_SAY_WHICH = "If that is wrong, give the unit in the header, or under [scale] with --mapping"


def in_own_unit(batch: Batch, column: Column, values: np.ndarray, cells: CellUnits | None) -> np.ndarray:
    """The units of the cells themselves have been applied to `values` already."""
    statements = statements_about(batch, column, cells)
    if not statements:
        return values
    lacks_size = ~np.isnan(values)
    has_amount = lacks_size & batch.kept & (values != 0)
    lacks_currency = has_amount.copy()
    is_mixed = False
    for statement in statements:
        if statement.unit.currency:
            rows = statement.rows & (lacks_currency if statement.where is Where.TITLE else has_amount)
            _hand_on_currency(batch, column, statement._replace(rows=rows))
            lacks_currency &= ~statement.rows | (statement.where is Where.FORMAT)
        rows = statement.rows & lacks_size
        if not statement.unit.has_size or not rows.any():
            continue
        if statement.certainty is Certainty.DOUBTFUL:
            _warn_of_title(batch, column, statement)
        else:
            values = _converted(batch, column, values, statement._replace(rows=rows), is_mixed)
            lacks_size &= ~rows
            is_mixed = is_mixed or statement.unit == PERCENT
            batch.has_scale = batch.has_scale or bool(statement.unit.scale)
    _warn_if_scales_differ(batch, column, statements)
    return values


def _converted(batch: Batch, column: Column, values: np.ndarray, statement: Statement, is_mixed: bool) -> np.ndarray:
    """`is_mixed`: other cells of the column have a percent sign of their own."""
    where, unit, rows = statement.where, statement.unit, statement.rows
    is_meant_for_it = where is Where.MAPPING or (where is Where.ROW and column.is_exchange_rate)
    if not is_meant_for_it and (message := misfit(unit, column)):
        remedy = "Give it another number format." if where is Where.FORMAT else "Correct it."
        batch.report(rows, column.name, message, remedy)
        return values
    if unit.months and batch.is_whole:
        stated = batch.months_stated.setdefault(column.name, np.full(len(batch), np.nan))
        stated[rows] = float(unit.months)
    factor = numbers.factor_of(unit, column)
    is_in_the_cell = where in (Where.CELL, Where.FORMAT)
    if unit == PERCENT and (is_in_the_cell or _are_fractions(batch, column, values, rows, is_mixed)):
        return values
    if factor != 1 and (rows & batch.kept).any():
        conversion = f"read {_subject(batch, column, rows)} in {unit.name}, as {where}"
        if statement.certainty is Certainty.CERTAIN:
            batch.say(conversion)
        else:
            batch.doubt(f"{conversion}. {_SAY_WHICH}")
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


def _are_fractions(batch: Batch, column: Column, values: np.ndarray, rows: Mask, is_mixed: bool) -> bool:
    """People also write (%) above 0.65, for 65%. A rate of interest can be so small, but a loss ratio cannot.

    The columns that can show it are parsed first, and the sheet's other rates then follow them.
    """
    largest = float(np.abs(values[rows & batch.kept]).max(initial=0))
    if column.type != ColumnType.RATE or not 0 < largest <= max(column.least_percentage, 1):
        return False
    if not batch.is_whole:
        raise WholeSheetNeeded
    if is_mixed:
        message = "may be a fraction or a percentage, since other cells have a percent sign and this has none"
        batch.report(rows & (values != 0), column.name, message, "Use one form.")
    elif column.least_percentage or batch.percent_holds_fractions:
        batch.percent_holds_fractions = True
        batch.doubt(f"{column.name} is said to be in percent, but was read as fractions: {largest:g} is {largest:.0%}")
    else:
        batch.doubt(
            f"no {column.name} is above 1, and it is said to be in percent, so {largest:g} was read as {largest:g}%. "
            "If these are fractions, take the % away"
        )
    return batch.percent_holds_fractions


def _warn_of_title(batch: Batch, column: Column, statement: Statement) -> None:
    """A triangle's shape, and a curve's habit of years, say more than such a word."""
    is_left_to_the_table = column.months_in_unit and column.name != "month"
    if statement.fault and not is_left_to_the_table:
        words = f"{statement.fault.value!r} in row {statement.fault.row}"
        batch.doubt(f"{words} was not taken to mean that {column.name} is in {statement.unit.name}. {_SAY_WHICH}")


def _warn_if_scales_differ(batch: Batch, column: Column, statements: list[Statement]) -> None:
    """A header may well differ from a title, as the exception to it. A row or a mapping should not."""
    scaled = [each for each in statements if each.unit.scale and each.where not in (Where.CELL, Where.FORMAT)]
    for nearer, further in pairwise(scaled):
        is_an_exception = nearer.where is further.where or (nearer.where, further.where) == (Where.HEADER, Where.TITLE)
        is_overruled = further.certainty is Certainty.CERTAIN and (nearer.rows & further.rows).any()
        if nearer.unit.scale != further.unit.scale and is_overruled and not is_an_exception:
            batch.doubt(
                f"read {column.name} as {nearer.where}, though {further.where} that it is in {further.unit.name}"
            )


def _hand_on_currency(batch: Batch, column: Column, statement: Statement) -> None:
    """One statement for each group or portfolio. A rate's header may name its curve's currency, but no cell can."""
    if not (column.is_money or column.is_exchange_rate):
        if statement.where is Where.CELL and not column.is_weight:
            batch.report(statement.rows, column.name, "is an amount of money, and this column is not", "Correct it.")
        return
    is_in_doubt = statement.where is Where.FORMAT or statement.certainty is not Certainty.CERTAIN
    if column.is_money and batch.has("currency") and not is_in_doubt:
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
        stated = StatedCurrency(statement.unit.currency, group, portfolio, fault, is_in_doubt)
        if table.stand_in and not group:
            stated = stated._replace(rows=batch.row_numbers[statement.rows & ~groups.where(bool)])
        batch.currencies.append(stated)


def _fault_in_row(batch: Batch, column: Column, statement: Statement, index: int) -> Problem:
    if statement.where is not Where.ROW:
        return batch.fault_at(column.name, index, "", "")
    value = as_shown(cell_text(batch.unit_cells[statement.place][index].as_py()))
    return batch.origin.problem(
        "", row=int(batch.row_numbers[index]), column=batch.layout.header[statement.place], value=value
    )

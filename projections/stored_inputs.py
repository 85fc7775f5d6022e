"""The stored inputs, turned back into the tables that they were loaded from.

A book stores a table as records: arrays of numbers under an owner and a key. Here each row gets its owner and key back
as columns, dates and kinds are written out again, and what was worked out while loading is left out.
"""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.input_scope import is_known_by
from ledger.domain.kinds import KINDS
from ledger.domain.records import Cell, Columns, Record, TableName
from ledger.domain.terms import Terms
from ledger.inputs.canonical import ranks
from ledger.inputs.extracts.columns import REVISION
from ledger.inputs.extracts.register import stored_histories
from ledger.inputs.schema import DERIVED, Column, ColumnType, Table
from ledger.inputs.tables import TABLES
from ledger.services.catalogue import Catalogue
from ledger.services.step_order import with_steps_placed
from ledger.storage.view import BookView
from ledger.valuation.contract_history import TERM, VOIDING, Voiding, are_first_of_term, are_last_of_term, booking_dates
from ledger.valuation.contract_states import known_from

_RECORDS_TOGETHER = 500  # bounds the blobs in memory, at little cost in queries
_BLANK = ""

CellsByColumn = dict[str, list[Cell]]


class InputTable(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def input_tables(catalogue: Catalogue, day: Day | None) -> dict[str, InputTable]:
    """Those that have rows. With `day`, only what a close on that day could use."""
    known = [record for record in catalogue.view.records() if day is None or is_known_by(record, day)]
    known = with_steps_placed(catalogue.view, known)
    known.sort(key=lambda record: (record.owner, record.first_day, record.order, record.key))
    tables = {str(name): _input_table(catalogue, table, known, day) for name, table in TABLES.items()}
    return {name: table for name, table in tables.items() if table.rows}


def _input_table(catalogue: Catalogue, table: Table, known: Sequence[Record], day: Day | None) -> InputTable:
    if table.name == TableName.CONTRACTS:
        histories = stored_histories(catalogue.view)
        return _stacked(table, [_contracts(catalogue.groups[group], history, day) for group, history in histories])
    own = [record for record in known if record.table == table.name]
    stored = catalogue.view.contents_in_turn(own, _RECORDS_TOGETHER)
    return _stacked(table, [as_table(record, columns, day) for record, columns in stored])


def rows_of_groups(view: BookView, groups: Collection[str]) -> InputTable:
    """Some groups' rows of the table `groups`."""
    stored = view.contents(view.records([TableName.GROUPS], groups))
    return _stacked(TABLES[TableName.GROUPS], [as_table(record, columns) for record, columns in stored])


def rows_of_record(view: BookView, record: Record, rows: slice) -> InputTable:
    [(_, columns)] = view.contents([record])
    return _stacked(TABLES[record.table], [as_table(record, records.take(columns, rows))])


def as_table(record: Record, columns: Columns, day: Day | None = None) -> CellsByColumn:
    """A record's rows with its owner and key. With `day`, only those that a close on that day could use."""
    table = TABLES[record.table]
    if day is not None and table.merged:
        columns = records.take(columns, table.row_days(columns) <= day)
    if record.table == TableName.CONTRACTS:
        columns = _as_an_instalment(columns)
    if "order" in columns:  # the steps of an estimate, back in the order that the user gave them
        columns = records.take(columns, np.argsort(columns["order"], kind="stable"))
    labels = dict(zip(table.key, record.key, strict=False))
    if table.stand_in and not record.owner:
        labels[table.stand_in] = records.portfolio_named_by(record)
    if table.owner:
        labels[table.owner] = record.owner
    cells: CellsByColumn = {name: [label] * records.length(columns) for name, label in labels.items()}
    cells |= {name: _cells(table.column(name), values) for name, values in columns.items() if name not in DERIVED}
    return cells


def _cells(column: Column, values: np.ndarray) -> list[Cell]:
    stored = values.tolist()
    if column.holds_dates:
        return [_BLANK if day == NO_DATE else iso(day) for day in stored]
    if column.type == ColumnType.KIND:
        return [KINDS[kind] for kind in stored]
    return [_BLANK if isinstance(cell, float) and math.isnan(cell) else cell for cell in stored]


def _contracts(terms: Terms, history: Columns, day: Day | None) -> CellsByColumn:
    """A contract is stored under its group, but it is loaded by its portfolio."""
    filled = [name for name in history if name not in (TERM, REVISION) and not records.is_blank(history[name]).all()]
    if day is not None:
        history = _contracts_known_on(history, day)
    has_several_rows = ~(are_first_of_term(history) & are_last_of_term(history))
    first_starts = history["start_date"][np.searchsorted(history[TERM], history[TERM])]
    order = np.lexsort([first_starts, ranks(history["contract"])])
    has_several_rows = has_several_rows[order]
    history = records.take(history, order)
    revisions = history.pop(REVISION)
    table = TABLES[TableName.CONTRACTS]
    cells = {name: _cells(table.column(name), history[name]) for name in filled}
    if has_several_rows.any():
        cells[REVISION] = np.where(has_several_rows, revisions.astype(float).astype(object), _BLANK).tolist()
    return cells | {"group": [terms.group] * len(revisions), "portfolio": [terms.portfolio] * len(revisions)}


def _contracts_known_on(history: Columns, day: Day) -> Columns:
    """A cancellation counts only from its date."""
    terms = history[TERM]
    is_known = np.isin(terms, terms[known_from(history) <= day]) & (booking_dates(history) <= day)
    known = records.take(history, is_known)
    if "cancellation_date" in known:
        known["cancellation_date"] = np.where(known["cancellation_date"] <= day, known["cancellation_date"], NO_DATE)
    return known


def _as_an_instalment(contracts: Columns) -> Columns:
    """With a word for what a row does to the earlier ones of its term."""
    shown = {name: values for name, values in contracts.items() if name not in (TERM, VOIDING)}
    if VOIDING in contracts:
        words = {voiding.value: voiding.name.lower() for voiding in Voiding}
        shown[VOIDING] = np.array([words.get(code, _BLANK) for code in contracts[VOIDING].tolist()], object)
    return shown


def _stacked(table: Table, parts: Sequence[CellsByColumn]) -> InputTable:
    """One part below another, with blanks where a part lacks a column."""
    columns = _in_order(table, {name for part in parts for name in part})
    rows: list[Sequence[Cell]] = []
    for part in parts:
        blanks = [_BLANK] * max(map(len, part.values()), default=0)
        rows += zip(*(part.get(name, blanks) for name in columns), strict=True)
    return InputTable(columns, rows)


def _in_order(table: Table, names: Collection[str]) -> list[str]:
    """The table's own columns, and then the user's tags."""
    own = [name for name in table.by_name if name in names]
    return own + sorted(name for name in names if name not in table.by_name)

"""The one form in which a draft is stored: one row for each identity, sorted.

A record is named by the digest of its rows. So the same rows must give the same bytes, whatever their order and however
they were divided among files. Rows with one identity are added up where the table is additive. In any other table they
must agree, and one of them is kept.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.errors import Problem
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns
from ledger.inputs.drafts import Draft, first_few
from ledger.inputs.schema import Table
from ledger.inputs.stored_table import StoredTable

_DAY_BITS = 32
_MOST_ROWS_ALIKE_BY_CHANCE = 2  # one amount in each of two sheets; beyond that, one sheet is a copy of the other


class Canonical(NamedTuple):
    columns: Columns
    problems: list[Problem]


class _Sorting(NamedTuple):
    order: np.ndarray | None = None  # None if the rows are sorted already
    repeats: np.ndarray | None = None  # which sorted rows have the identity of the one before; None if none has


class _SortedRows(NamedTuple):
    columns: Columns
    indices: np.ndarray  # of each among the draft's stacked rows
    repeats: np.ndarray


def canonical(table: StoredTable, draft: Draft) -> Canonical:
    columns = draft.stacked()
    if table.keeps_row_order:
        return Canonical(columns, [])
    if table.derive_columns:
        columns |= table.derive_columns(columns)
    order, repeats = _sorting(table, columns)
    if order is not None:
        columns = records.take(columns, order)
    if repeats is None:
        return Canonical(columns, [])
    rows = _SortedRows(columns, np.arange(len(repeats)) if order is None else order, repeats)
    distinct = records.take(columns, ~repeats)
    if not table.additive:
        return Canonical(distinct, list(_disagreements(draft, rows)))
    distinct["amount"] = np.add.reduceat(columns["amount"], np.flatnonzero(~repeats))
    return Canonical(distinct, list(_copies_across_sheets(draft, rows)))


def sorted_by_identity(table: Table, columns: Columns) -> Columns:
    order = _sorting(table, columns).order
    return columns if order is None else records.take(columns, order)


def _sorting(table: Table, columns: Columns) -> _Sorting:
    count = records.length(columns)
    if count == 1:
        return _Sorting()
    keys = _sort_keys(table, columns)
    if not keys:  # the record is a single row, so every further one repeats it
        return _Sorting(repeats=np.arange(count) > 0)
    if len(keys) == 1 and (keys[0][1:] > keys[0][:-1]).all():
        return _Sorting()
    order = np.lexsort(keys[::-1])
    as_before = np.all([key[order][1:] == key[order][:-1] for key in keys], axis=0)
    if not as_before.any():
        return _Sorting(order)
    if table.additive:
        # Adding in order of size gives the same sum, to the last bit, however the rows were ordered.
        order = np.lexsort([columns["amount"], *keys[::-1]])
    return _Sorting(order, np.concatenate([[False], as_before]))


def _sort_keys(table: Table, columns: Columns) -> list[np.ndarray]:
    """The most significant first."""
    keys = [_ranks(columns[name]) for name in table.identity if name in columns]
    is_kind_and_date = len(keys) == 2 and keys[0].dtype == np.int8
    if is_kind_and_date:  # an estimate, the bulk of every book: one key is quicker, and is often sorted already
        kinds, dates = keys
        return [(kinds.astype(np.int64) << _DAY_BITS) + dates]
    return keys


def _ranks(values: np.ndarray) -> np.ndarray:
    if values.dtype != object:
        return values
    _, ranks = np.unique(values.astype(str), return_inverse=True)
    return ranks


def _previous(values: np.ndarray) -> np.ndarray:
    return np.roll(values, 1)


def _disagreements(draft: Draft, rows: _SortedRows) -> Iterator[Problem]:
    for name, values in rows.columns.items():
        column = draft.table.column(name)
        for index in first_few(rows.repeats & cells_differ(values, _previous(values))):
            other = draft.problem("", index=int(rows.indices[index - 1]))
            message = f"differs from {column.shown(values.item(index - 1))} in {other.file}, row {other.row}"
            value = column.shown(values.item(index))
            yield draft.problem(message, "Keep one of the rows.", int(rows.indices[index]), column=name, value=value)


def cells_differ(these: np.ndarray, those: np.ndarray) -> np.ndarray:
    """Two blanks are the same, even where they are NaN."""
    return (these != those) & ~(records.is_blank(these) & records.is_blank(those))


def _copies_across_sheets(draft: Draft, rows: _SortedRows) -> Iterator[Problem]:
    """Rows are added up, so the same rows in two files would count twice."""
    origins = list(dict.fromkeys(part.origin for part in draft.parts))
    if len(origins) == 1:
        return
    sheet_of_part = [origins.index(part.origin) for part in draft.parts]
    sheets = np.repeat(sheet_of_part, [len(part.row_numbers) for part in draft.parts])[rows.indices]
    amounts = rows.columns["amount"]
    twins = rows.repeats & (sheets != _previous(sheets)) & (amounts == _previous(amounts)) & (amounts != 0)
    if not twins.any():
        return
    index = int(np.argmax(twins))
    both = f"{origins[sheets[index - 1]].label} and {origins[sheets[index]].label}"
    with_amounts = np.count_nonzero(amounts)
    all_have_twins = 2 * twins.sum() == with_amounts
    if all_have_twins and with_amounts > _MOST_ROWS_ALIKE_BY_CHANCE and not draft.table.merged:
        yield draft.problem(f"the {draft.label} is in both {both}", "Load one: they would be added up.")
    else:
        warn(
            NoticeCode.POSSIBLE_COPY,
            f"{both} hold equal rows of {draft.table.name}, which were added up. Is one a copy?",
        )

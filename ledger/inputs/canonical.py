"""The one form in which a draft is stored: one row for each identity, sorted.

A record is named by the digest of its rows. So the same rows must give the same bytes, whatever their order and however
they were divided among files. Rows with one identity become one in two steps. First those that are parts of an amount
are added up: in an additive table all of them, and in a listing those of one sheet. Any that are left must agree, and
one of them is kept.
"""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.errors import Problem
from ledger.domain.records import Columns
from ledger.inputs.drafts import Draft, first_few
from ledger.inputs.likeness import Likeness, Run, likenesses
from ledger.inputs.problems import Origin
from ledger.inputs.schema import ACCIDENT_MONTHS, FINGERPRINT, Table
from ledger.inputs.stored_table import StoredTable

_DAY_BITS = 32


class Canonical(NamedTuple):
    columns: Columns
    problems: tuple[Problem, ...] = ()
    added: Columns = {}  # the amounts of the rows that were added to an earlier one
    repeated: Columns = {}  # the rows that only repeated an earlier one
    likenesses: tuple[Likeness, ...] = ()


class _Rows(NamedTuple):
    """Sorted by identity."""

    columns: Columns
    indices: np.ndarray  # of each among the draft's stacked rows
    repeats: np.ndarray  # which have the identity of the one before


def canonical(table: StoredTable, draft: Draft, details: Mapping[Origin, tuple[str, ...]]) -> Canonical:
    """`details` has the columns by which each sheet numbers its claims, vehicles or model points."""
    columns = draft.stacked()
    if table.keeps_row_order:
        return Canonical(columns)
    if table.derive_columns:
        columns |= table.derive_columns(columns)
    fingerprints = columns.pop(FINGERPRINT, None)
    order, repeats = _sorting(table, columns)
    if repeats is None:
        return Canonical(columns if order is None else records.take(columns, order))
    sheets = draft.sheet_of_each_row()
    if table.summed:
        # Adding in order of size gives the same sum, to the last bit, however the rows were ordered.
        sizes = [columns[name] for name in reversed(table.summed) if name in columns]
        order = np.lexsort([*sizes, *([] if table.additive else [sheets]), *_sort_keys(table, columns)[::-1]])
    indices = np.arange(len(repeats)) if order is None else order
    rows = _Rows(records.take(columns, indices), indices, repeats)
    if not table.summed:
        return _one_of_each(draft, rows)

    numberings = [(), *(details.get(origin, ()) for origin in draft.origins)]
    numbering = np.array([numberings.index(columns) for columns in numberings[1:]])[sheets[indices]]
    marks = np.zeros(len(indices)) if fingerprints is None else np.nan_to_num(fingerprints[indices])
    run = Run(rows.columns, indices, repeats, sheets[indices], marks, numbering)
    is_part = repeats if table.additive else repeats & (run.sheets == _previous(run.sheets))
    if table.can_be_added:
        is_part = is_part & table.can_be_added(rows.columns)
    summed = _added_up(table, rows, is_part)
    result = _one_of_each(draft, summed)
    problems = (*_unlike_parts(table, draft, rows, is_part), *result.problems)
    if not problems and not table.additive:
        problems = tuple(_other_claims_with_equal_amounts(draft, run, is_part))
    found = tuple(likenesses(table, draft, run, is_part))
    return result._replace(problems=problems, added=_added_amounts(table, rows, summed, is_part), likenesses=found)


def sorted_by_identity(table: Table, columns: Columns) -> Columns:
    order, _ = _sorting(table, columns)
    return columns if order is None else records.take(columns, order)


def _sorting(table: Table, columns: Columns) -> tuple[np.ndarray | None, np.ndarray | None]:
    """The rows' order, unless they are sorted already; and which then repeat an identity, unless none does."""
    count = records.length(columns)
    if count == 1:
        return None, None
    keys = _sort_keys(table, columns)
    if not keys:  # the record is a single row, so every further one repeats it
        return None, np.arange(count) > 0
    if len(keys) == 1 and (keys[0][1:] > keys[0][:-1]).all():
        return None, None
    order = np.lexsort(keys[::-1])
    sorted_keys = [key[order] for key in keys]
    as_before = reduce(np.logical_and, [key[1:] == key[:-1] for key in sorted_keys])
    return order, np.concatenate([[False], as_before]) if as_before.any() else None


def _sort_keys(table: Table, columns: Columns) -> list[np.ndarray]:
    """The most significant first."""
    keys = [ranks(columns[name]) for name in table.identity if name in columns]
    is_kind_and_date = len(keys) == 2 and keys[0].dtype == np.int8
    if is_kind_and_date:  # an estimate, the bulk of every book: one key is quicker, and is often sorted already
        kinds, dates = keys
        return [(kinds.astype(np.int64) << _DAY_BITS) + dates]
    return keys


def ranks(values: np.ndarray) -> np.ndarray:
    """Numbers that sort as the values do."""
    if values.dtype != object:
        return values
    _, places = np.unique(values.astype(str), return_inverse=True)
    return places


def _previous(values: np.ndarray) -> np.ndarray:
    return np.roll(values, 1)


def _added_up(table: Table, rows: _Rows, is_part: np.ndarray) -> _Rows:
    """`is_part`: the rows that are added to the one before. A sum of blanks is blank."""
    firsts = np.flatnonzero(~is_part)
    columns = records.take(rows.columns, firsts)
    for name in filter(rows.columns.__contains__, table.summed):
        amounts = rows.columns[name]
        columns[name] = np.add.reduceat(amounts, firsts)
        if np.isnan(columns[name]).any():
            has_any = np.logical_or.reduceat(~np.isnan(amounts), firsts)
            columns[name] = np.where(has_any, np.add.reduceat(np.nan_to_num(amounts), firsts), np.nan)
    return _Rows(columns, np.minimum.reduceat(rows.indices, firsts), rows.repeats[firsts])


def _added_amounts(table: Table, rows: _Rows, summed: _Rows, is_part: np.ndarray) -> Columns:
    """Of all but the row of each sum that came first in its file."""
    sum_of_row = np.cumsum(~is_part) - 1
    is_later = rows.indices != summed.indices[sum_of_row]
    return {name: rows.columns[name][is_later] for name in table.summed if name in rows.columns}


def _unlike_parts(table: Table, draft: Draft, rows: _Rows, is_part: np.ndarray) -> Iterator[Problem]:
    """The parts of a contract or a reserve must be alike in all but their amounts, and give the same amounts."""
    if table.additive:
        return
    for name, values in rows.columns.items():
        if name not in table.summed:
            differs = cells_differ(values, _previous(values))
        elif not table.column(name).blank_is_nil:
            differs = np.isnan(values) != np.isnan(_previous(values))
        else:
            continue
        remedy = "Rows that are added up must agree in it. Correct one."
        yield from _blamed(draft, rows, name, is_part & differs, remedy)


def _one_of_each(draft: Draft, rows: _Rows) -> Canonical:
    if not rows.repeats.any():
        return Canonical(rows.columns)
    remedy = "Keep one of the rows."
    if draft.table.listed:
        remedy = "Keep one, or add them up: only rows of one sheet are added, and cumulative amounts never."
    problems: list[Problem] = []
    for name, values in rows.columns.items():
        these = np.nan_to_num(values) if draft.table.column(name).blank_is_nil else values
        problems += _blamed(draft, rows, name, rows.repeats & cells_differ(these, _previous(these)), remedy)
    distinct = records.take(rows.columns, ~rows.repeats)
    return Canonical(distinct, tuple(problems), repeated=records.take(rows.columns, rows.repeats))


def _blamed(draft: Draft, rows: _Rows, name: str, differs: np.ndarray, remedy: str) -> Iterator[Problem]:
    column = draft.table.column(name)
    values = rows.columns[name]
    for index in first_few(differs):
        other = draft.problem("", index=int(rows.indices[index - 1]))
        if name == ACCIDENT_MONTHS:
            message = f"has the accident period of {other.file}, row {other.row}, but written for another length"
            yield draft.problem(message, "Write both alike.", int(rows.indices[index]))
            continue
        message = f"differs from {column.shown(values.item(index - 1))} in {other.file}, row {other.row}"
        value = column.shown(values.item(index))
        yield draft.problem(message, remedy, int(rows.indices[index]), column=name, value=value)


def _other_claims_with_equal_amounts(draft: Draft, run: Run, is_part: np.ndarray) -> Iterator[Problem]:
    """To keep one of two rows is right only if they are the same claim or vehicle, where their sheets number those."""
    firsts = np.flatnonzero(~is_part)
    numbering = run.numbering[firsts]
    sheets = run.sheets[firsts]
    can_be_compared = (sheets == _previous(sheets)) | ((numbering > 0) & (numbering == _previous(numbering)))
    details = np.add.reduceat(run.fingerprints.astype(np.uint64), firsts)
    differs = run.repeats[firsts] & can_be_compared & (details != _previous(details))
    for index in first_few(differs):
        other = draft.problem("", index=int(run.indices[firsts[index - 1]]))
        message = f"has the amount of {other.file}, row {other.row}, but differs in a column that is not read"
        remedy = "Add them up: only rows of one sheet are added, and cumulative amounts never."
        yield draft.problem(message, remedy, int(run.indices[firsts[index]]))


def cells_differ(these: np.ndarray, those: np.ndarray) -> np.ndarray:
    """Two blanks are the same, even where they are NaN."""
    return (these != those) & ~(records.is_blank(these) & records.is_blank(those))

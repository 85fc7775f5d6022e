"""Drafts: the rows of a load gathered by record, then put in the one form that a record is stored in."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE, iso, month_start, months_of
from ledger.domain.errors import Problem
from ledger.domain.events import Source
from ledger.domain.kinds import KINDS
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns, describe
from ledger.inputs.cells import Batch, Text
from ledger.inputs.schema import Table
from ledger.inputs.sheets import Sheet

MOST_RUNS = 40


class Part(NamedTuple):
    """A record's rows from one stretch of one sheet."""

    sheet: Sheet
    rows: np.ndarray | range
    columns: Columns


@dataclass
class Draft:
    table: Table
    owner: str
    key: tuple[str, ...]
    parts: list[Part] = field(default_factory=list)

    def problem(self, message: str, remedy: str = "", index: int = 0, **place: Any) -> Problem:
        """A fault at one of the draft's rows, counted through its parts."""
        for part in self.parts:
            if index < len(part.rows):
                return part.sheet.problem(message, remedy, row=int(part.rows[index]), **place)
            index -= len(part.rows)
        return Problem(message, remedy, **place)

    @property
    def label(self) -> str:
        return describe(self.table.name, self.owner, self.key)

    def stacked(self) -> Columns:
        return records.concatenate([part.columns for part in self.parts])

    def sources(self) -> tuple[Source, ...]:
        sheets: dict[Sheet, list[Any]] = {}
        for part in self.parts:
            sheets.setdefault(part.sheet, []).append(part.rows)
        return tuple(Source(s.file, s.name, s.digest, _row_numbers(rows)) for s, rows in sheets.items())


def _row_numbers(stretches: list[Any]) -> str:
    """Such as `2-37, 40`, or `2-602/6` for every sixth row. Widely scattered rows are given by count and bounds."""
    if len(stretches) == 1 and isinstance(only := stretches[0], range):
        return f"{only[0]}-{only[-1]}" if len(only) > 1 else str(only[0])
    rows, first = np.unique(np.concatenate([np.asarray(rows) for rows in stretches])), 0
    runs: list[str] = []
    while first < len(rows):
        if len(runs) == MOST_RUNS:
            return f"{len(rows)} rows within {rows[0]}-{rows[-1]}"
        gaps = np.diff(rows[first:])
        length = int(np.argmax(np.append(gaps, 0) != gaps[0])) if len(gaps) else 0
        length = 0 if length == 1 and gaps[0] > 1 else length
        step = f"/{gaps[0]}" if length and gaps[0] > 1 else ""
        runs.append(f"{rows[first]}-{rows[first + length]}{step}" if length else str(rows[first]))
        first += length + 1
    return ", ".join(runs)


def split(batch: Batch) -> Iterator[tuple[str, tuple[str, ...], Part]]:
    """A batch's rows by owner and key, in the order in which each first appears."""
    table, columns, count = batch.layout.table, batch.columns, len(batch.rows)
    names = [table.owner, *table.key] + ["portfolio", "cohort"] * (table.name == "contracts")
    keys = [columns.pop(name, None) for name in names]
    if table.by_quarter:
        keys.append(month_start(months_of(columns[table.when]) // 3 * 3))
    codes = [key.codes if isinstance(key, Text) else key for key in keys if key is not None]
    values = {name: column.expanded() if isinstance(column, Text) else column for name, column in columns.items()}
    rows, starts, in_order = batch.rows, _run_starts(codes, count), True
    if len(starts) > max(count // 20, 100):
        order = np.lexsort(codes)
        codes, values, rows, in_order = [c[order] for c in codes], records.take(values, order), rows[order], False
        starts = _run_starts(codes, count)
    heads = iter([code[starts].tolist() for code in codes])
    labels = [[""] * len(starts) if key is None else _labels(key, next(heads)) for key in keys]
    runs = list(zip(starts.tolist(), [*starts[1:].tolist(), count], zip(*labels, strict=True), strict=True))
    one_each = batch.places is None and not batch.options.spread and not batch.sheet.numbers
    for low, high, label in runs if in_order else sorted(runs, key=lambda run: rows[run[0]]):
        first, last = rows.item(low), rows.item(high - 1)
        numbers = range(first, last + 1) if one_each and last - first == high - low - 1 else rows[low:high].copy()
        yield label[0], label[1:], Part(batch.sheet, numbers, records.take(values, slice(low, high)))


def _run_starts(codes: list[np.ndarray], count: int) -> np.ndarray:
    changes = np.zeros(count, bool)
    changes[0] = True
    for code in codes:
        changes[1:] |= code[1:] != code[:-1]
    return np.flatnonzero(changes)


def _labels(key: Any, codes: list[int]) -> list[str]:
    if isinstance(key, Text):
        return [key.values[code] for code in codes]
    return ["" if code == NO_DATE else iso(code) for code in codes]


def _ranks(values: np.ndarray) -> np.ndarray:
    return np.unique(values.astype(str), return_inverse=True)[1] if values.dtype.kind == "O" else values


def in_order(table: Table, columns: Columns) -> tuple[np.ndarray | None, np.ndarray | None]:
    """The order that sorts rows by identity, None if they are sorted; and which rows then repeat the one before."""
    keys = [_ranks(columns[name]) for name in table.identity if name in columns]
    count = records.length(columns)
    if count == 1:
        return None, None
    if not keys:
        return None, np.arange(count) > 0
    if len(keys) == 2 and keys[0].dtype == np.int8:  # an estimate's kind and date: the bulk of every book
        keys = [(keys[0].astype(np.int64) << 32) + keys[1]]
    if len(keys) == 1 and (keys[0][1:] > keys[0][:-1]).all():
        return None, None
    order = np.lexsort(keys[::-1])
    repeats = np.concatenate([[False], np.all([key[order][1:] == key[order][:-1] for key in keys], axis=0)])
    if table.additive and repeats.any():
        # Adding in order of size gives the same sum, to the last bit, however the rows were ordered.
        order = np.lexsort([columns["amount"], *keys[::-1]])
    return order, repeats if repeats.any() else None


def canonical(draft: Draft) -> tuple[Columns, list[Problem]]:
    """One row for each identity, sorted: the same record whatever the order and the files of its rows."""
    table, columns = draft.table, draft.stacked()
    if table.name == "accounts":
        return columns, []
    if table.name == "valuations":
        steps = columns.get("step", np.full(records.length(columns), "", object)).tolist()
        places = {step: float(index) for index, step in enumerate(dict.fromkeys(["", *steps]))}
        columns["order"] = np.array([places[step] for step in steps])
    order, repeats = in_order(table, columns)
    if order is not None:
        columns = records.take(columns, order)
    if repeats is None:
        return columns, []
    place = np.arange(len(repeats)) if order is None else order
    if table.additive:
        problems = _repeated_across_sheets(draft, columns, place, repeats)
        amounts = np.add.reduceat(columns["amount"], np.flatnonzero(~repeats))
        return records.take(columns, ~repeats) | {"amount": amounts}, problems
    problems = []
    for name, values in columns.items():
        blank = records.is_blank(values)
        differs = repeats & (values != np.roll(values, 1)) & ~(blank & np.roll(blank, 1))
        for index in np.flatnonzero(differs)[:3].tolist():
            other = draft.problem("", index=int(place[index - 1]))
            message = f"differs from {shown(table, name, values.item(index - 1))} in {other.file}, row {other.row}"
            value = shown(table, name, values.item(index))
            problems.append(
                draft.problem(message, "Keep one of the rows.", int(place[index]), column=name, value=value)
            )
    return records.take(columns, ~repeats), problems


def _repeated_across_sheets(draft: Draft, columns: Columns, place: np.ndarray, repeats: np.ndarray) -> list[Problem]:
    """Rows are added up, so the same rows in two files would count twice."""
    sheets = list(dict.fromkeys(part.sheet for part in draft.parts))
    if len(sheets) == 1:
        return []
    origin = np.repeat([sheets.index(part.sheet) for part in draft.parts], [len(part.rows) for part in draft.parts])[
        place
    ]
    twins = repeats & (origin != np.roll(origin, 1)) & (columns["amount"] == np.roll(columns["amount"], 1))
    twins &= columns["amount"] != 0
    if twins.any():
        index = int(np.argmax(twins))
        first, second = sheets[origin[index - 1]].label, sheets[origin[index]].label
        if not draft.table.merged and 2 * twins.sum() == np.count_nonzero(columns["amount"]) > 2:
            return [
                draft.problem(f"the {draft.label} is in both {first} and {second}", "Load one: they would be added up.")
            ]
        warn(
            NoticeCode.POSSIBLE_COPY,
            f"{first} and {second} hold equal rows of {draft.table.name}, which were added up. Is one a copy?",
        )
    return []


def shown(table: Table, name: str, value: Any) -> str:
    """A stored value as a user would write it."""
    column = table.column(name)
    if value is None or value != value or value in ("", NO_DATE):
        return "blank" if column.default is None else str(column.default)
    if column.type in ("date", "period"):
        return iso(value)
    return KINDS[value] if column.type == "kind" else f"{value:.15g}" if isinstance(value, float) else str(value)

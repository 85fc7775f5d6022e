"""Rows that were put together, and that may have been one row twice.

Two payments can be alike in every cell, so wholly identical rows are added up like any others. So is a row without a
number that equals the sum of the numbered rows beside it. Either may be a slip, and is warned of.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from ledger.domain.errors import counted
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns
from ledger.inputs.drafts import Draft, name_rows
from ledger.inputs.problems import Origin
from ledger.inputs.schema import Table

_FEWEST_ROWS_WITH_A_SUBTOTAL = 3


class Run(NamedTuple):
    """A draft's rows, sorted by identity and then by size."""

    columns: Columns
    indices: np.ndarray  # of each among the draft's stacked rows
    repeats: np.ndarray  # which have the identity of the one before
    sheets: np.ndarray  # the place of each one's origin among the draft's
    fingerprints: np.ndarray
    numbering: np.ndarray  # the same for sheets that number their claims by the same columns; nil if by none


class Doubt(StrEnum):
    """The words read on from "has 2 rows"."""

    ADDED = "wholly identical to another, added to it. Delete any that is a duplicate"
    KEPT_ONCE = "wholly identical to another, counted once: a cumulative amount is never added"
    SUBTOTAL = "without a number, equal to the sum of like rows and added to them. Delete any that is a subtotal"


class Likeness(NamedTuple):
    origin: Origin
    doubt: Doubt
    row_numbers: np.ndarray


def likenesses(table: Table, draft: Draft, run: Run, is_part: np.ndarray) -> Iterator[Likeness]:
    """`is_part`: the rows that were added to the one before."""
    amounts = [np.nan_to_num(run.columns[name]) for name in table.summed if name in run.columns]
    identical = _identical_rows(run, amounts)
    found = {
        Doubt.ADDED: identical[is_part[identical] | np.roll(is_part, -1)[identical]],
        Doubt.KEPT_ONCE: identical[~is_part[identical] & ~np.roll(is_part, -1)[identical]],
        Doubt.SUBTOTAL: _subtotals(run, amounts[0], is_part),
    }
    for doubt, rows in found.items():
        for sheet in np.unique(run.sheets[rows]).tolist():
            numbers = np.concatenate([np.asarray(part.row_numbers) for part in draft.parts])
            yield Likeness(draft.origins[sheet], doubt, numbers[run.indices[rows[run.sheets[rows] == sheet]]])


def _identical_rows(run: Run, amounts: list[np.ndarray]) -> np.ndarray:
    """The places of all but the first of each such set. Rows of nil change no figure."""
    as_before = run.repeats.copy()
    for values in amounts:
        as_before[1:] &= values[1:] == values[:-1]
    as_before &= np.any([values != 0 for values in amounts], axis=0)
    twins = np.flatnonzero(as_before | np.roll(as_before, -1))
    if not len(twins):
        return twins
    keys = [run.fingerprints[twins], run.sheets[twins], np.cumsum(~as_before[twins])]
    order = np.lexsort(keys)
    return twins[order][1:][np.all([key[order][1:] == key[order][:-1] for key in keys], axis=0)]


def _subtotals(run: Run, amounts: np.ndarray, is_part: np.ndarray) -> np.ndarray:
    is_unnumbered = (run.numbering > 0) & (run.fingerprints == 0)
    if not is_unnumbered.any():
        return np.flatnonzero(is_unnumbered)
    sum_of = np.cumsum(~is_part) - 1
    numbered = np.bincount(sum_of, np.where(is_unnumbered, 0, amounts))[sum_of]
    is_among_several = np.bincount(sum_of)[sum_of] >= _FEWEST_ROWS_WITH_A_SUBTOTAL
    return np.flatnonzero(is_unnumbered & is_among_several & (amounts != 0) & np.isclose(amounts, numbered))


def warn_of(found: Iterable[Likeness]) -> None:
    by_sheet: dict[tuple[Origin, Doubt], list[np.ndarray | range]] = defaultdict(list)
    for origin, doubt, row_numbers in found:
        by_sheet[origin, doubt].append(row_numbers)
    for (origin, doubt), numbers in by_sheet.items():
        rows = counted(len(np.unique(np.concatenate(numbers))), "row")
        warn(NoticeCode.IDENTICAL_ROWS, f"{origin.label} has {rows} {doubt} ({name_rows(numbers)}).")

"""Two sheets of one load that give the same rows of a table whose rows are added up.

They may be parts, such as two products of one group, or one may be a rerun or an edited copy of the other. Sheets that
number different model points or claims are parts. Otherwise their names and amounts decide:

    the same payments in both, as in a month's file and the year's   counted once
    names such as v2 and Copy, or mostly the same amounts             refused
    anything else                                                     added up, with a warning
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import combinations, starmap
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.errors import Problem, counted
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns
from ledger.inputs.canonical import ranks
from ledger.inputs.drafts import Draft, Reading
from ledger.inputs.problems import FRAME_NAME, Origin
from ledger.inputs.schema import FINGERPRINT, Table
from ledger.inputs.vocabulary import normalise

_MOST_ROWS_ALIKE_BY_CHANCE = 2  # one amount in each of two sheets; beyond that, one sheet has it from the other
_SHARE_ALIKE_IN_A_COPY = 0.75  # two products may have some amounts in common, such as their expenses
_WORD_OF_A_VERSION = re.compile(
    r"(?:v|ver|version|rev|revision)\d*|copy|copie|kopie|old|ancien|ancienne|final|finale|def|draft|brouillon|rerun|"
    r"revised|corrected|corrige|updated|edited|fixed|backup|bak|previous|prev|original|orig|latest"
)
_NUMBERED_COPY = re.compile(r"\(\d+\)")  # how a browser, and Excel, name one
_WORD = re.compile(r"[^\W_]+")


def has_word_of_a_version(name: str) -> bool:
    return any(_WORD_OF_A_VERSION.fullmatch(word) for word in _words(name))


@lru_cache(1024)
def _words(name: str) -> frozenset[str]:
    return frozenset(map(normalise, _WORD.findall(_NUMBERED_COPY.sub(" copy ", name))))


def _are_named_as_versions(first: Origin, second: Origin) -> bool:
    """The names differ only in words such as v2 and in numbers, or in nothing but their format."""
    if first.file.startswith(FRAME_NAME) or second.file.startswith(FRAME_NAME):
        return False
    words = [_words(f"{Path(origin.file).with_suffix('')} {origin.sheet}") for origin in (first, second)]
    differing = words[0] ^ words[1]
    of_versions = {word for word in differing if _WORD_OF_A_VERSION.fullmatch(word)}
    if not differing:
        return Path(first.file).with_suffix("") == Path(second.file).with_suffix("")
    return bool(of_versions) and all(word.isdigit() for word in differing - of_versions)


class _Repeat(NamedTuple):
    """A later sheet's rows of one draft, whose identities and sums an earlier sheet has too."""

    draft: Draft
    rows: np.ndarray  # indices among its stacked rows
    are_numbered: np.ndarray  # by a reference, or a claim's or a payment's number


@dataclass
class _Overlap:
    """What two sheets have in common. Nil amounts do not count."""

    place: Problem  # of the later sheet's first such row
    label: str  # of that row's record
    shared: int = 0  # identities
    equal: int = 0  # those of them with the same amount
    copies_a_record: bool = False
    repeats: list[_Repeat] = field(default_factory=list)


def settle_overlaps(reading: Reading, table: Table) -> None:
    overlaps: dict[tuple[Origin, Origin], _Overlap] = {}
    has_versions = cache(lambda origins: any(starmap(_are_named_as_versions, combinations(origins, 2))))
    for draft in reading.of(table.name):
        if len(draft.parts) > 1 and len(origins := tuple(draft.origins)) > 1:
            # A rerun may number its rows anew, so the numbers do not tell versions apart.
            has_details = reading.with_details.issuperset(origins) and not has_versions(origins)
            if not _are_clearly_apart(draft, has_details):
                _add_overlaps(overlaps, draft, has_details)
    once: list[_Repeat] = []
    for (first, second), overlap in overlaps.items():
        reading.problems.extend(_judge(table, first, second, overlap, once))
    _count_once(reading, table, once)


def _are_clearly_apart(draft: Draft, has_details: bool) -> bool:
    """By month, by kind or by model point, as files are mostly split. It spares sorting their rows together."""
    by_sheet: dict[Origin, list[Columns]] = defaultdict(list)
    for part in draft.parts:
        by_sheet[part.origin].append(part.columns)
    names = ["date", "kind", *([FINGERPRINT] if has_details else [])]
    for name in names:
        if name in draft.parts[0].columns:
            distinct = [np.unique(np.concatenate([part[name] for part in parts])) for parts in by_sheet.values()]
            if len(np.unique(np.concatenate(distinct))) == sum(map(len, distinct)):
                return True
    return False


def _add_overlaps(overlaps: dict[tuple[Origin, Origin], _Overlap], draft: Draft, has_details: bool) -> None:
    columns = draft.stacked()
    names = [name for name in (*draft.table.identity, *([FINGERPRINT] if has_details else [])) if name in columns]
    keys = np.array([*(ranks(columns[name]) for name in names), draft.sheet_of_each_row()], float)
    # A cell is one identity in one sheet. They come sorted, so those of one identity are neighbours.
    cells, first_rows, cell_of_row = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    cell_of_row = cell_of_row.ravel()
    sums = np.bincount(cell_of_row, columns["amount"])
    sheets = cells[-1].astype(int)
    is_shared = (cells[:-1, 1:] == cells[:-1, :-1]).all(axis=0) & (sums[1:] != 0) & (sums[:-1] != 0)
    later = np.flatnonzero(is_shared) + 1
    is_numbered = _numbered_rows(columns, has_details)
    for earlier_sheet, later_sheet in dict.fromkeys(
        zip(sheets[later - 1].tolist(), sheets[later].tolist(), strict=True)
    ):
        shared = later[(sheets[later - 1] == earlier_sheet) & (sheets[later] == later_sheet)]
        equal = shared[np.isclose(sums[shared], sums[shared - 1], rtol=1e-12, atol=0)]
        found = _Overlap(draft.problem("", index=int(first_rows[shared].min())), draft.label)
        overlap = overlaps.setdefault((draft.origins[earlier_sheet], draft.origins[later_sheet]), found)
        overlap.shared += len(shared)
        overlap.equal += len(equal)
        if 2 * len(equal) == np.count_nonzero(sums) > _MOST_ROWS_ALIKE_BY_CHANCE:
            overlap.copies_a_record = True
        if draft.table.merged:
            rows = np.flatnonzero(np.isin(cell_of_row, equal))
            overlap.repeats.append(_Repeat(draft, rows, is_numbered[rows]))


def _numbered_rows(columns: Columns, has_details: bool) -> np.ndarray:
    numbered = np.zeros(records.length(columns), bool)
    if "reference" in columns:
        numbered |= columns["reference"] != ""
    if has_details:
        numbered |= columns[FINGERPRINT] != 0
    return numbered


def _judge(table: Table, first: Origin, second: Origin, overlap: _Overlap, once: list[_Repeat]) -> Iterator[Problem]:
    """Adds to `once` the rows of the second sheet that only repeat the first."""
    both = f"{first.label} and {second.label}"
    are_versions = _are_named_as_versions(first, second)
    is_mostly_equal = (
        overlap.equal > _MOST_ROWS_ALIKE_BY_CHANCE and overlap.equal >= _SHARE_ALIKE_IN_A_COPY * overlap.shared
    )
    is_a_continuation = table.merged and not are_versions and overlap.equal == overlap.shared
    if (are_versions or is_mostly_equal or (overlap.copies_a_record and not table.merged)) and not is_a_continuation:
        place = overlap.place
        remedy = (
            "Load one: they would be added up. If they are parts, put them in one file, or number their model points."
        )
        yield Problem(f"the {overlap.label} is in both {both}", remedy, place.file, place.sheet, place.row)
        return
    repeats = overlap.repeats
    if not is_mostly_equal:
        repeats = [_Repeat(draft, rows[numbered], numbered[numbered]) for draft, rows, numbered in repeats]
    once += repeats
    if any(not repeat.are_numbered.all() for repeat in repeats):
        text = f"{both} have {counted(overlap.equal, 'row')} in common, which were counted once."
        warn(NoticeCode.POSSIBLE_COPY, f"{text} If they are further payments, give them a reference.")
    elif overlap.shared > overlap.equal or sum(len(rows) for _, rows, _ in repeats) < overlap.equal:
        likeness = "equal rows" if overlap.equal == overlap.shared else "rows for the same kinds and dates"
        warn(
            NoticeCode.POSSIBLE_COPY,
            f"{both} hold {likeness} of {table.name}, which were added up. Is one a copy, or a new version?",
        )


def _count_once(reading: Reading, table: Table, repeats: list[_Repeat]) -> None:
    by_draft: dict[int, list[_Repeat]] = defaultdict(list)
    for repeat in repeats:
        by_draft[id(repeat.draft)].append(repeat)
    for of_one_draft in by_draft.values():
        draft = of_one_draft[0].draft
        stacked = draft.stacked()
        is_repeat = np.isin(np.arange(records.length(stacked)), np.concatenate([rows for _, rows, _ in of_one_draft]))
        reading.repeated[table.name].append(records.take(stacked, is_repeat))
        ends = np.cumsum([len(part.row_numbers) for part in draft.parts])
        masks = np.split(~is_repeat, ends[:-1])
        draft.parts = [part.take(kept) for part, kept in zip(draft.parts, masks, strict=True) if kept.any()]

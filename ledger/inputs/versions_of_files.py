"""Two sheets of one load that give rows of one record, in a table whose rows are added up.

They may be parts, such as two products of one group. Or one may be a rerun, an edited copy or a summary of the other.
`_verdict` has the cases, in their order.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np

from ledger.domain import records
from ledger.domain.errors import Problem
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns
from ledger.inputs.canonical import ranks
from ledger.inputs.drafts import Draft, Reading
from ledger.inputs.files.cells import combination_codes
from ledger.inputs.problems import Origin
from ledger.inputs.schema import FINGERPRINT, Table
from ledger.inputs.version_names import are_named_as_versions

_MOST_ROWS_ALIKE_BY_CHANCE = 2  # one amount in each of two sheets; beyond that, one sheet has it from the other
_SHARE_ALIKE_IN_A_COPY = 0.75  # two products may have some amounts in common, such as their expenses

_Pair: TypeAlias = tuple[Origin, Origin]  # the earlier sheet first


class _Verdict(Enum):
    REFUSE = auto()
    COUNT_ONCE = auto()  # what both have
    ADD = auto()  # with a warning. Payments with the same reference are still counted once


class _Repeat(NamedTuple):
    """A later sheet's rows of one draft, whose identities and sums an earlier sheet has too."""

    draft: Draft
    rows: np.ndarray  # indices among its stacked rows
    have_references: np.ndarray


@dataclass
class _Overlap:
    """What two sheets have in common. A cell is one identity in one sheet, and those of nil do not count."""

    draft: Draft  # the first that they share
    are_versions: bool = False  # by their names
    shared_cells: int = 0
    equal_cells: int = 0
    copies_a_record: bool = False
    repeats: list[_Repeat] = field(default_factory=list)

    @property
    def is_mostly_equal(self) -> bool:
        is_beyond_chance = self.equal_cells > _MOST_ROWS_ALIKE_BY_CHANCE
        return is_beyond_chance and self.equal_cells >= _SHARE_ALIKE_IN_A_COPY * self.shared_cells


def settle_overlaps(reading: Reading, table: Table) -> None:
    drafts = reading.of(table.name)
    overlaps: dict[_Pair, _Overlap] = {}
    versions_among = cache(lambda origins: [pair for pair in combinations(origins, 2) if are_named_as_versions(*pair)])
    for draft in drafts:
        if len(draft.parts) == 1 or len(origins := tuple(draft.origins)) == 1:
            continue
        by_sheet = {origin: draft.rows_from(origin) for origin in origins}
        for first, second in versions_among(origins):
            if np.isin(by_sheet[first]["kind"], by_sheet[second]["kind"]).any():
                overlaps.setdefault((first, second), _Overlap(draft)).are_versions = True
        numberings = {reading.details.get(origin, ()) for origin in origins}
        are_numbered_alike = len(numberings) == 1 and numberings != {()}
        if not _are_clearly_apart(list(by_sheet.values()), are_numbered_alike):
            _add_shared_cells(overlaps, draft, are_numbered_alike)
        _warn_of_summaries(table, by_sheet, overlaps)
    once: list[_Repeat] = []
    for pair, overlap in overlaps.items():
        verdict = _verdict(table, drafts, pair, overlap)
        if verdict is _Verdict.REFUSE:
            reading.problems.add(_refusal(table, pair, overlap))
        else:
            once += _repeats_to_count_once(table, pair, overlap, verdict)
    _count_once(reading, table, once)


def _verdict(table: Table, drafts: list[Draft], pair: _Pair, overlap: _Overlap) -> _Verdict:
    if overlap.are_versions:
        return _Verdict.REFUSE
    if not table.merged:  # an estimate comes whole, so no file continues another
        return _Verdict.REFUSE if overlap.is_mostly_equal or overlap.copies_a_record else _Verdict.ADD
    if overlap.equal_cells < overlap.shared_cells:
        return _Verdict.REFUSE if overlap.is_mostly_equal else _Verdict.ADD
    first, second = (_payments_from(origin, drafts) for origin in pair)
    return _Verdict.COUNT_ONCE if _is_within(first, second) or _is_within(second, first) else _Verdict.ADD


def _payments_from(origin: Origin, drafts: list[Draft]) -> Columns:
    parts = [part.columns for draft in drafts for part in draft.parts if part.origin is origin]
    rows = {name: np.concatenate([part[name] for part in parts]) for name in ("date", "kind", "amount")}
    return records.take(rows, np.lexsort(list(rows.values())))


def _is_within(part: Columns, whole: Columns) -> bool:
    """As a month's file is within the year's: over its days the two are the same, and the other has more days."""
    is_in_its_days = (whole["date"] >= part["date"].min()) & (whole["date"] <= part["date"].max())
    are_the_same = all(np.array_equal(part[name], whole[name][is_in_its_days]) for name in part)
    return are_the_same and not is_in_its_days.all()


def _are_clearly_apart(sheets: list[Columns], are_numbered_alike: bool) -> bool:
    """By month, by kind or by model point, as files are mostly split. It spares sorting their rows together."""
    for name in (*([FINGERPRINT] if are_numbered_alike else []), "date", "kind"):
        if name in sheets[0]:
            distinct = [np.unique(rows[name]) for rows in sheets]
            if len(np.unique(np.concatenate(distinct))) == sum(map(len, distinct)):
                return True
    return False


def _add_shared_cells(overlaps: dict[_Pair, _Overlap], draft: Draft, are_numbered_alike: bool) -> None:
    columns = draft.stacked()
    names = [*draft.table.identity, *([FINGERPRINT] if are_numbered_alike else [])]
    identity_of_row = combination_codes([ranks(columns[name]) for name in names if name in columns])
    sheet_of_row = draft.sheet_of_each_row()
    cell_of_row = combination_codes([identity_of_row, sheet_of_row])  # in the order of identities, then of sheets
    a_row_of_cell = np.unique(cell_of_row, return_index=True)[1]
    sums = np.bincount(cell_of_row, columns["amount"])
    cells = np.flatnonzero(sums)
    identities = identity_of_row[a_row_of_cell][cells]
    sheets = sheet_of_row[a_row_of_cell][cells]

    # Each cell is set against the first that is equal to it, or else against the first with its identity.
    first_equal = _first_of_each(combination_codes([identities, sums[cells].round(6)]))
    is_equal = first_equal != np.arange(len(cells))
    partners = np.where(is_equal, first_equal, _first_of_each(identities))
    is_shared = partners != np.arange(len(cells))
    for earlier, later in sorted({*zip(sheets[partners][is_shared].tolist(), sheets[is_shared].tolist(), strict=True)}):
        of_the_pair = is_shared & (sheets[partners] == earlier) & (sheets == later)
        equal_cells = cells[of_the_pair & is_equal]
        overlap = overlaps.setdefault((draft.origins[earlier], draft.origins[later]), _Overlap(draft))
        overlap.shared_cells += int(of_the_pair.sum())
        overlap.equal_cells += len(equal_cells)
        all_have_twins = 2 * len(equal_cells) == len(cells)
        overlap.copies_a_record |= all_have_twins and len(cells) > _MOST_ROWS_ALIKE_BY_CHANCE
        if draft.table.merged:
            rows = np.flatnonzero(np.isin(cell_of_row, equal_cells))
            references = columns["reference"][rows] if "reference" in columns else np.full(len(rows), "")
            overlap.repeats.append(_Repeat(draft, rows, references != ""))


def _first_of_each(numbers: np.ndarray) -> np.ndarray:
    """For each, the index of the first with its number."""
    _, firsts, inverse = np.unique(numbers, return_index=True, return_inverse=True)
    return firsts[inverse]


def _warn_of_summaries(table: Table, by_sheet: dict[Origin, Columns], overlaps: dict[_Pair, _Overlap]) -> None:
    """A workbook often has its payments on one sheet, and their sums at the month's end on another."""
    tabs = [origin for origin in by_sheet if origin.sheet]
    for pair in combinations(tabs, 2):
        first, second = (by_sheet[origin] for origin in pair)
        if pair[0].file != pair[1].file or pair in overlaps or records.length(first) == records.length(second):
            continue
        sums = [np.bincount(rows["kind"], rows["amount"]).round(2) for rows in (first, second)]
        if sums[0].any() and np.array_equal(sums[0], sums[1]):
            text = f"{pair[0].label} and sheet {pair[1].sheet} have the same sums of {table.name}, and were added up."
            warn(NoticeCode.POSSIBLE_COPY, f"{text} Is one a summary of the other?")


def _refusal(table: Table, pair: _Pair, overlap: _Overlap) -> Problem:
    first, second = pair
    draft = overlap.draft
    row = next(int(part.row_numbers[0]) for part in draft.parts if part.origin is second)
    what = f"the same {table.name} of {draft.owner or draft.key[0]} are" if table.merged else f"the {draft.label} is"
    remedy = "Load one: they would be added up. If they are parts and no versions, put them in one file."
    return second.problem(f"{what} in both {first.label} and {second.label}", remedy, row=row)


def _repeats_to_count_once(table: Table, pair: _Pair, overlap: _Overlap, verdict: _Verdict) -> list[_Repeat]:
    both = f"{pair[0].label} and {pair[1].label}"
    lack_references = any(not repeat.have_references.all() for repeat in overlap.repeats)
    if verdict is _Verdict.COUNT_ONCE:
        if lack_references and overlap.equal_cells == 1:
            text = f"{both} have a row in common, which was counted once."
            warn(NoticeCode.POSSIBLE_COPY, f"{text} If it is a second payment, give it a reference.")
        return overlap.repeats
    are_all_equal = overlap.equal_cells == overlap.shared_cells
    if lack_references or not are_all_equal or not table.merged:
        likeness = "equal rows" if are_all_equal else "rows for the same kinds and dates"
        text = f"{both} hold {likeness} of {table.name}, which were added up."
        warn(NoticeCode.POSSIBLE_COPY, f"{text} Is one a copy, or a new version?")
    return [repeat._replace(rows=repeat.rows[repeat.have_references]) for repeat in overlap.repeats]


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

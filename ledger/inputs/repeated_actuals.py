"""Files of actuals against those that were loaded before them.

Two things may count cash wrongly. A new file may repeat a payment without a reference, which is skipped though it may
be a second one. And a new version of a file may have lost a row, which stays in the book beside its correction. Neither
is so of the two ordinary kinds of monthly file: one with only that month's rows, and one that grows through the year.
"""

from collections import defaultdict
from pathlib import PureWindowsPath
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import months_of
from ledger.domain.kinds import KINDS
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns
from ledger.inputs.drafts import Draft
from ledger.inputs.problems import FRAME_NAME, Origin
from ledger.inputs.stored_table import Overlap


class _Span(NamedTuple):
    first_day: int
    last_day: int


def warn_of_overlaps(drafts: list[Draft], overlaps: list[Overlap]) -> None:
    by_sheet: dict[Origin, list[Overlap]] = defaultdict(list)
    for overlap in overlaps:
        for origin in overlap.draft.origins:
            by_sheet[origin].append(overlap)
    for origin, of_sheet in by_sheet.items():
        days = np.concatenate([draft.rows_from(origin)["date"] for draft in drafts if origin in draft.origins])
        span = _Span(int(days.min()), int(days.max()))
        _warn_of_second_payments(origin, of_sheet, span)
        _warn_of_lost_rows(origin, of_sheet, span)


def _warn_of_second_payments(origin: Origin, overlaps: list[Overlap], span: _Span) -> None:
    repeating = [overlap for overlap in overlaps if _repeats_without_reference(origin, overlap)]
    if not repeating or _has_grown(overlaps, span):
        return
    for overlap in repeating:
        earlier = overlap.earlier_sources()
        if all(_file_name(source.file) != _file_name(origin.file) for source in earlier):
            warn(
                NoticeCode.ACTUALS_REPEATED,
                f"{origin.file} repeats actuals without a reference that came in {earlier[0].file}. They were "
                "skipped; if they are second payments, give them a reference.",
            )


def _repeats_without_reference(origin: Origin, overlap: Overlap) -> bool:
    if not records.length(overlap.repeated):
        return False
    own = _kinds_and_days_without_reference(overlap.draft.rows_from(origin))
    return bool(np.isin(own, _kinds_and_days_without_reference(overlap.repeated)).any())


def _kinds_and_days_without_reference(actuals: Columns) -> np.ndarray:
    keys = actuals["date"].astype(np.int64) * len(KINDS) + actuals["kind"]
    return keys[actuals["reference"] == ""] if "reference" in actuals else keys


def _has_grown(overlaps: list[Overlap], span: _Span) -> bool:
    """It repeats all that the book has of its quarters, and goes on to later days."""
    if any(records.length(overlap.absent) for overlap in overlaps):
        return False
    repeated = np.concatenate([overlap.repeated["date"] for overlap in overlaps if overlap.repeated])
    return bool(span.last_day > repeated.max())


def _warn_of_lost_rows(origin: Origin, overlaps: list[Overlap], span: _Span) -> None:
    name = _file_name(origin.file)
    if name.startswith(FRAME_NAME):  # all have the one name, so none is a new version of another
        return
    is_a_new_version = any(records.length(overlap.repeated) for overlap in overlaps)
    for overlap in overlaps:
        if records.length(overlap.absent) and _may_have_lost_rows(overlap, span, is_a_new_version):
            earlier = overlap.earlier_sources()
            if all(_file_name(source.file) == name and source.digest != origin.digest for source in earlier):
                warn(
                    NoticeCode.ACTUALS_ABSENT,
                    f"{origin.file} lacks actuals that it had before, and they stay in the book. If a row's date, "
                    "kind or reference was corrected, take the old row out with --withdraw.",
                )
                return


def _may_have_lost_rows(overlap: Overlap, span: _Span, is_a_new_version: bool) -> bool:
    """A file that repeats no row is the next month's, unless it has an absent amount again in the same month."""
    absent = records.take(overlap.absent, overlap.absent["amount"] != 0)
    added = overlap.added
    if is_a_new_version:
        is_within_its_months = months_of(absent["date"]) >= months_of(span.first_day)
        return bool((is_within_its_months | np.isin(absent["amount"], added["amount"])).any())
    return not _months_and_amounts(absent).isdisjoint(_months_and_amounts(added))


def _months_and_amounts(actuals: Columns) -> set[tuple[int, float]]:
    pairs = zip(months_of(actuals["date"]).tolist(), actuals["amount"].tolist(), strict=True)
    return {(month, amount) for month, amount in pairs if amount}


def _file_name(path: str) -> str:
    return PureWindowsPath(path).name  # which splits on either slash

"""Files of actuals against those that were loaded before them.

Two things may count cash wrongly. A new file may repeat a payment without a reference, which is skipped though it may
be a second one. And a new version of a file may have lost a row, which stays in the book beside its correction. Neither
is so of the two ordinary kinds of monthly file: one with only that month's rows, and one that grows through the year.

Cash may also come twice in two forms, once by group and once by contract.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import PureWindowsPath
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import Day, iso, months_of
from ledger.domain.errors import counted
from ledger.domain.events.inputs import Source
from ledger.domain.kinds import KINDS
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import Columns, TableName
from ledger.inputs.drafts import Draft, Reading
from ledger.inputs.held_actuals import HeldActuals, identities, identities_without_contracts
from ledger.inputs.listing import NO_MATCH, Listing, distinct, first_matches, texts
from ledger.inputs.problems import FRAME_NAME, Origin

SourcesOf = Callable[[str, str], list[Source]]  # of a group's rows that are dated in a quarter

_SAME_AMOUNT = 1e-6  # the most by which two sums of the same payments differ as floats


class _Span(NamedTuple):
    first_day: int
    last_day: int


class Overlap(NamedTuple):
    """What a draft has in common with the book's rows of its group and quarter."""

    draft: Draft
    repeated: Columns  # the book's rows that the draft has again
    added: Columns  # the draft's rows that the book lacks
    absent: Columns  # the book's rows that the draft lacks
    earlier_sources: Callable[[], list[Source]]  # called only if needed, since it reads the log


def skip_and_warn(
    reading: Reading, listing: Listing, found: np.ndarray, held: HeldActuals, sources_of: SourcesOf, complete_until: Day
) -> np.ndarray:
    """`found` has the held row that each row is. Returns the rows that the book has in another form, to be dropped.

    The book should have had all the cash up to `complete_until`, so more of it on those days is the more doubtful.
    """
    if not held.records:
        return np.zeros(len(listing), bool)
    is_absent = np.ones(len(held.groups), bool)
    is_absent[found[found != NO_MATCH]] = False
    is_repeated = _is_repeated(listing, found, held)
    is_skipped, are_its_parts = _booked_in_parts(reading, listing, found, held, is_absent, is_repeated)
    is_absent &= ~are_its_parts
    is_by_contract = texts(listing.columns, "contract") != ""
    was_by_contract = texts(held.columns, "contract") != ""
    is_of_its_days = np.isin(held.columns["date"], listing.columns["date"])
    for by_contract in (True, False):
        rows = np.flatnonzero((found == NO_MATCH) & (is_by_contract == by_contract))
        held_rows = np.flatnonzero(is_absent & is_of_its_days & (was_by_contract != by_contract))
        if len(rows) and len(held_rows):
            same_rows, same_held_rows = _in_another_form(listing, rows, held, held_rows, complete_until)
            is_skipped[same_rows] = True
            is_absent[same_held_rows] = False
    if is_skipped.any():
        reading.repeated[TableName.ACTUALS].append(records.take(listing.columns, is_skipped))
    is_added = (found == NO_MATCH) & ~is_skipped
    overlaps = _overlaps(listing, is_added, held, is_absent, is_repeated, sources_of)
    _warn_of_overlaps(list(listing.drafts), list(overlaps))
    return is_skipped


def warn_of_moved_rows(listing: Listing, is_new: np.ndarray, found: np.ndarray, held: HeldActuals) -> None:
    """A correction of a row's date or contract makes another row, which only the reference still ties to the first."""
    references = texts(listing.columns, "reference")
    rows = np.flatnonzero(is_new & (references != ""))
    absent = np.setdiff1d(np.arange(len(held.groups)), found)
    matches = first_matches(
        [references[rows], listing.columns["kind"][rows]],
        among=[texts(held.columns, "reference")[absent], held.columns["kind"][absent]],
    )
    is_moved = np.isin(np.arange(len(listing)), rows[matches != NO_MATCH])
    if is_moved.any():
        earlier = absent[matches[matches != NO_MATCH]]
        message = (
            f"is in the book already, as {_described(held.columns, earlier[0], held.groups[earlier[0]])}, and both now "
            f"count ({counted(is_moved.sum(), 'such row')}, {listing.columns['amount'][is_moved].sum():,.2f})"
        )
        remedy = "If it is the same payment, take the old row out with --withdraw."
        warn(NoticeCode.ACTUALS_ABSENT, str(listing.problems_at(is_moved, "reference", message, remedy)[0]))


def _described(actuals: Columns, row: int, group: str) -> str:
    owner = texts(actuals, "contract")[row] or group
    return (
        f"the {KINDS[actuals['kind'][row]]} of {actuals['amount'][row]:,.2f} for {owner} on {iso(actuals['date'][row])}"
    )


def _booked_in_parts(
    reading: Reading,
    listing: Listing,
    found: np.ndarray,
    held: HeldActuals,
    is_absent: np.ndarray,
    is_repeated: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The loaded and the held rows, where a listing without booking dates has the sum of rows that differ in those."""
    is_changed = ~is_absent & ~is_repeated
    if "booking_date" not in held.columns or not is_changed.any():
        return np.zeros(len(listing), bool), np.zeros(len(is_absent), bool)
    whole = distinct(*identities(held.columns, held.groups)).of_row
    is_in_doubt = (np.bincount(whole, is_changed) > 0) & (np.bincount(whole, is_absent) > 0)
    rows = np.flatnonzero((found != NO_MATCH) & is_in_doubt[whole[found]])
    loaded = np.bincount(whole[found[rows]], listing.columns["amount"][rows], len(is_in_doubt))
    is_the_sum = is_in_doubt & (np.abs(loaded - np.bincount(whole, held.columns["amount"])) < _SAME_AMOUNT)

    is_skipped = (found != NO_MATCH) & is_the_sum[whole[found]]
    is_unclear = (found != NO_MATCH) & is_in_doubt[whole[found]] & ~is_skipped
    message = "differs from the book, which has this row in parts that were booked on different days"
    remedy = "Give all the parts, each with its booking_date, as `ifrs17 inputs` does."
    reading.problems.extend(listing.problems_at(is_unclear, "amount", message, remedy))
    return is_skipped, is_the_sum[whole]


def _in_another_form(
    listing: Listing, rows: np.ndarray, held: HeldActuals, held_rows: np.ndarray, complete_until: Day
) -> tuple[np.ndarray, np.ndarray]:
    """Those of the loaded and of the held rows that are the same payments, with the same sums within a sheet."""
    actuals = records.take(listing.columns, rows)
    loaded = identities_without_contracts(actuals, listing.owners()[rows])
    stored = identities_without_contracts(records.take(held.columns, held_rows), held.groups[held_rows])
    payments = distinct(*stored)
    held_sums = np.bincount(payments.of_row, held.columns["amount"][held_rows])
    payment = first_matches(loaded, among=[column[payments.firsts] for column in stored])
    in_a_sheet = distinct(payment, listing.as_one_draft.sheet_of_each_row()[rows]).of_row
    sums = np.bincount(in_a_sheet, actuals["amount"])[in_a_sheet]
    is_the_same = (payment != NO_MATCH) & (np.abs(sums - held_sums[payment]) < _SAME_AMOUNT)

    has_reference = texts(actuals, "reference") != ""
    remedy = "If they are other payments, give them references."
    _warn_at(listing, rows[is_the_same & ~has_reference], "with the same sum, and were skipped", remedy)
    remedy = "If they are the same payments, withdraw one of the two."
    is_likely = has_reference | (actuals["date"] <= complete_until) | is_the_same.any()
    is_doubtful = (payment != NO_MATCH) & ~is_the_same & is_likely
    _warn_at(listing, rows[is_doubtful], "but with another sum, and were added", remedy)
    return rows[is_the_same], held_rows[np.isin(payments.of_row, payment[is_the_same])]


def _warn_at(listing: Listing, rows: np.ndarray, outcome: str, remedy: str) -> None:
    if len(rows):
        total = listing.columns["amount"][rows].sum()
        message = (
            f"the actuals in {counted(len(rows), 'row')} ({total:,.2f}) are in the book in another form, by group or "
            f"by contract, {outcome}"
        )
        warn(NoticeCode.ACTUALS_REPEATED, str(listing.as_one_draft.problem(message, remedy, int(rows[0]))))


def _is_repeated(listing: Listing, found: np.ndarray, held: HeldActuals) -> np.ndarray:
    """Which held rows the load has again with the same amount."""
    is_held = found != NO_MATCH
    sums = np.bincount(found[is_held], listing.columns["amount"][is_held], len(held.groups))
    is_loaded = np.bincount(found[is_held], minlength=len(sums)) > 0
    return is_loaded & (np.abs(sums - held.columns["amount"]) < _SAME_AMOUNT)


def _overlaps(
    listing: Listing,
    is_added: np.ndarray,
    held: HeldActuals,
    is_absent: np.ndarray,
    is_repeated: np.ndarray,
    sources_of: SourcesOf,
) -> Iterator[Overlap]:
    starts = np.searchsorted(listing.draft_of_row, np.arange(len(listing.drafts) + 1)).tolist()
    for draft, start, end in zip(listing.drafts, starts, starts[1:], strict=False):
        group, (quarter,) = draft.address
        if len(rows := held.rows_of(group, quarter)):
            yield Overlap(
                draft,
                repeated=records.take(held.columns, rows[is_repeated[rows]]),
                added=records.take(listing.columns, start + np.flatnonzero(is_added[start:end])),
                absent=records.take(held.columns, rows[is_absent[rows]]),
                earlier_sources=partial(sources_of, group, quarter),
            )


def _warn_of_overlaps(drafts: list[Draft], overlaps: list[Overlap]) -> None:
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
        lost = _rows_lost(overlap, span, is_a_new_version)
        if records.length(lost):
            earlier = overlap.earlier_sources()
            if all(_file_name(source.file) == name and source.digest != origin.digest for source in earlier):
                warn(
                    NoticeCode.ACTUALS_ABSENT,
                    f"{origin.file} lacks actuals that it had before, such as "
                    f"{_described(lost, 0, overlap.draft.owner)}, and they stay in the book. If a row's date, "
                    "contract, kind or reference was corrected, take the old row out with --withdraw.",
                )
                return


def _rows_lost(overlap: Overlap, span: _Span, is_a_new_version: bool) -> Columns:
    """A file that repeats no row is the next month's, unless it has an absent amount again in the same month."""
    absent = records.take(overlap.absent, overlap.absent["amount"] != 0)
    added = overlap.added
    if is_a_new_version:
        is_within_its_months = months_of(absent["date"]) >= months_of(span.first_day)
        return records.take(absent, is_within_its_months | np.isin(absent["amount"], added["amount"]))
    absent = records.take(absent, np.isin(months_of(absent["date"]), months_of(added["date"])))
    return records.take(absent, first_matches(_likeness(absent), among=_likeness(added)) != NO_MATCH)


def _likeness(actuals: Columns) -> list[np.ndarray]:
    return [months_of(actuals["date"]), actuals["amount"], texts(actuals, "contract")]


def _file_name(path: str) -> str:
    return PureWindowsPath(path).name  # which splits on either slash

"""A group's contracts, as the book has come to know them.

A term is a contract number with one period of cover. A row is the whole state of a term, with its parts added up, as
it was booked on its `booking_date`. A blank booking date means that it was known from the start. A later row of the
same term is its new total. The `effective_date` of a term's first row means nothing.

So that the book grows only by what changed, each load stores its rows as a further record, an instalment. A correction
is an instalment too: it voids what the earlier ones hold of a term, and gives the term again unless it is withdrawn.
"""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import lru_cache

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.records import Columns, Record, TableName
from ledger.domain.terms import EndDateBasis, Terms
from ledger.valuation.period import PeriodInputs

TERM = "term"  # numbers a group's terms. A first instalment without it has one row for each, in their order
VOIDING = "voiding"
BOOKING_DATE = "booking_date"
EFFECTIVE_DATE = "effective_date"

_GROUPS_REMEMBERED = 4  # a close asks for one group's contracts several times, and then goes on to the next


class Voiding(IntEnum):
    """What a stored row does to those that its term had before."""

    CORRECTS = 1
    WITHDRAWS = 2  # and is no row of the term itself


def known_history(inputs: PeriodInputs) -> Columns:
    """The rows that this close may see, in the order of term and booking date, without the columns of text."""
    instalments = tuple(inputs.blobs[record.digest] for record in in_order(inputs.known(TableName.CONTRACTS)))
    if not instalments:
        return {}
    return as_measured(_numbers_booked_by(instalments, inputs.end), inputs.terms)


@lru_cache(_GROUPS_REMEMBERED)
def _numbers_booked_by(instalments: tuple[bytes, ...], day: Day) -> Columns:
    return booked_by(history_of([records.decode_numbers(blob) for blob in instalments]), day)


def in_order(instalments: Iterable[Record]) -> list[Record]:
    """The first has no key, and each further one has its number."""
    return sorted(instalments, key=lambda record: int(record.key[0]) if record.key else 0)


def history_of(instalments: Sequence[Columns]) -> Columns:
    """The rows that stand, in the order of term and booking date. End dates are as they were written."""
    if not instalments:
        return {}
    first, *later = instalments
    if TERM not in first:
        first = first | {TERM: np.arange(records.length(first), dtype=np.int32)}
    if not later:
        return {name: values for name, values in first.items() if name != VOIDING}
    rows = records.concatenate([first, *later])
    standing = _not_voided(rows[TERM], rows.pop(VOIDING, None))
    order = np.lexsort([booking_dates(rows)[standing], rows[TERM][standing]])
    return records.take(rows, standing[order])


def _not_voided(terms: np.ndarray, voiding: np.ndarray | None) -> np.ndarray:
    places = np.arange(len(terms))
    if voiding is None:
        return places
    voided_before = np.zeros(terms.max() + 1, int)
    voids = np.flatnonzero(voiding > 0)
    np.maximum.at(voided_before, terms[voids], voids)
    return np.flatnonzero((places >= voided_before[terms]) & (voiding != Voiding.WITHDRAWS))


def booking_dates(rows: Columns) -> np.ndarray:
    return rows[BOOKING_DATE] if BOOKING_DATE in rows else np.full(records.length(rows), NO_DATE, np.int32)


def booked_by(rows: Columns, day: Day) -> Columns:
    """No columns, if there are no such rows."""
    is_booked = booking_dates(rows) <= day
    if not is_booked.any():
        return {}
    return rows if is_booked.all() else records.take(rows, is_booked)


def as_measured(rows: Columns, terms: Terms) -> Columns:
    return with_last_days_of_cover(_without_superseded(with_first_days_of_issue(rows)), terms)


def _without_superseded(rows: Columns) -> Columns:
    """No close sees a row without the next one of the same booking date. Unless an effective date or a cancellation
    shows that the two are successive events, the next one is what the row should have been."""
    if not rows:
        return rows
    booked = booking_dates(rows)
    followed = np.flatnonzero(~are_last_of_term(rows))
    followed = followed[booked[followed] == booked[followed + 1]]
    if EFFECTIVE_DATE in rows:
        is_undated = rows[EFFECTIVE_DATE] == NO_DATE
        followed = followed[is_undated[followed + 1] & (is_undated | are_first_of_term(rows))[followed]]
    if "cancellation_date" in rows:
        is_cancelled = rows["cancellation_date"] != NO_DATE
        followed = followed[is_cancelled[followed] | ~is_cancelled[followed + 1]]
    if not len(followed):
        return rows
    return records.take(rows, np.delete(np.arange(len(booked)), followed))


def with_first_days_of_issue(rows: Columns) -> Columns:
    """Without an issue date a term is issued when it begins. A later start date does not unissue it."""
    if not rows:
        return rows
    is_first = are_first_of_term(rows)
    starts = rows["start_date"]
    if not (~is_first & (starts > np.roll(starts, 1))).any():
        return rows
    first_starts = starts[is_first][np.cumsum(is_first) - 1]
    issued = rows.get("issue_date", first_starts)
    return rows | {"issue_date": np.where(issued == NO_DATE, first_starts, np.minimum(issued, first_starts))}


def with_last_days_of_cover(rows: Columns, terms: Terms) -> Columns:
    """The book keeps an end date as it was written, which may be the first day without cover."""
    if rows and terms.end_date_is is EndDateBasis.FIRST_DAY_WITHOUT:
        return rows | {"end_date": rows["end_date"] - 1}
    return dict(rows)


def are_first_of_term(rows: Columns) -> np.ndarray:
    return np.diff(rows[TERM], prepend=-1) != 0


def are_last_of_term(rows: Columns) -> np.ndarray:
    return np.diff(rows[TERM], append=-1) != 0

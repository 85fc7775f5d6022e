"""The terms of given contract numbers, whether the book has them or the load brings them."""

from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE
from ledger.domain.records import TableName
from ledger.inputs.drafts import Reading
from ledger.inputs.stored_table import BookInputs
from ledger.valuation.contract_history import booking_dates


class FoundTerms(NamedTuple):
    """One element for each term, as it stands last. A number may have none, or several."""

    asked: np.ndarray  # the place of its number among those that were asked for
    group: np.ndarray
    first_day: np.ndarray
    last_day: np.ndarray  # of cover, after any cancellation
    booking_date: np.ndarray  # on which it first entered the book; NO_DATE if it was known from the start


def terms_of(numbers: np.ndarray, reading: Reading, book: BookInputs) -> FoundTerms:
    """The numbers are distinct. The load's contracts must have been sorted into their groups."""
    stored = [(record.owner, rows) for record, rows in book.view.contents(book.view.records([TableName.CONTRACTS]))]
    arriving = [(draft.owner, draft.stacked()) for draft in reading.of(TableName.CONTRACTS)]
    parts = [rows | {"group": np.full(records.length(rows), group, object)} for group, rows in stored + arriving]
    if not parts:
        nothing = np.zeros(0, int)
        return FoundTerms(nothing, nothing.astype(object), nothing, nothing, nothing)
    rows = records.concatenate(parts)
    latest = {number: place for place, number in enumerate(rows["contract"].tolist())}
    places = np.array([latest.get(number, -1) for number in numbers.tolist()], int)
    found = records.take(rows, places[places >= 0])
    cancelled = found.get("cancellation_date", found["end_date"])
    last_day = np.where(cancelled == NO_DATE, found["end_date"], np.minimum(cancelled, found["end_date"]))
    return FoundTerms(np.flatnonzero(places >= 0), found["group"], found["start_date"], last_day, booking_dates(found))

"""A listing: the rows of many drafts or records as one table, so that they can be compared and moved all at once."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.errors import Problem
from ledger.domain.records import Columns
from ledger.inputs.drafts import Address, Draft, Part, Reading

NO_MATCH = -1


class Listing:
    """Its rows are those of its drafts, in their order."""

    def __init__(self, drafts: Sequence[Draft]) -> None:
        self.drafts = drafts
        self._table = drafts[0].table
        self._parts = [part for draft in drafts for part in draft.parts]
        self.as_one_draft = Draft(self._table, "", (), self._parts)
        self.columns = self.as_one_draft.stacked()
        sizes = [sum(len(part.row_numbers) for part in draft.parts) for draft in drafts]
        self.draft_of_row = np.repeat(np.arange(len(drafts)), sizes)

    def __len__(self) -> int:
        return len(self.draft_of_row)

    def owners(self) -> np.ndarray:
        return np.array([draft.owner for draft in self.drafts], object)[self.draft_of_row]

    def problems_at(self, rows: np.ndarray, name: str, message: str, remedy: str) -> list[Problem]:
        return self.as_one_draft.problems_at(rows, name, self.columns[name], message, remedy)

    def move(self, reading: Reading, addresses: Sequence[Address], address_of_row: np.ndarray) -> None:
        """Put its rows, with its columns as they now are, in the place of the table's drafts. NO_MATCH drops a row."""
        reading.take_out(self._table.name)
        starts = np.cumsum([0, *(len(part.row_numbers) for part in self._parts)]).tolist()
        for part, start, end in zip(self._parts, starts, starts[1:], strict=False):
            whole = part._replace(columns=records.take(self.columns, slice(start, end)))
            for place, piece in _divided(whole, address_of_row[start:end]):
                if place != NO_MATCH:
                    reading.add(self._table, *addresses[place], [piece])


def _divided(part: Part, places: np.ndarray) -> Iterator[tuple[int, Part]]:
    if (places == places[0]).all():
        yield int(places[0]), part
        return
    order = np.argsort(places, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(places[order])) + 1):
        yield int(places[rows[0]]), part.take(rows)


class Distinct(NamedTuple):
    """Of some rows that are told apart by their values in some columns."""

    firsts: np.ndarray  # the first row of each combination of values
    of_row: np.ndarray  # each row's combination, as an index among those


def distinct(*keys: np.ndarray) -> Distinct:
    numbers = [_numbered(key) for key in keys]
    order = np.lexsort(numbers)
    is_first = np.zeros(len(order), bool)
    is_first[:1] = True
    for key in numbers:
        in_order = key[order]
        is_first[1:] |= in_order[1:] != in_order[:-1]
    of_row = np.empty(len(order), np.intp)
    of_row[order] = np.cumsum(is_first) - 1
    return Distinct(order[is_first], of_row)


def _numbered(values: np.ndarray) -> np.ndarray:
    """Equal texts get equal numbers. Hashing them is many times quicker than sorting them."""
    if values.dtype != object:
        return values
    texts = values.tolist()
    number_of = dict(zip(texts, range(len(texts)), strict=True))
    return np.fromiter(map(number_of.__getitem__, texts), np.intp, len(texts))


def first_matches(these: Sequence[np.ndarray], among: Sequence[np.ndarray]) -> np.ndarray:
    """For each of these rows, the first of the others that has the same values; NO_MATCH if none has."""
    count = len(among[0])
    if not count:
        return np.full(len(these[0]), NO_MATCH)
    found = distinct(*map(np.concatenate, zip(among, these, strict=True)))
    firsts = found.firsts[found.of_row[count:]]
    return np.where(firsts < count, firsts, NO_MATCH)


def texts(columns: Columns, name: str) -> np.ndarray:
    return columns[name] if name in columns else np.full(records.length(columns), "", object)

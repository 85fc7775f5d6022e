"""The actuals that the book holds already, and the records that further ones go to.

An actual is known by its contract, or else by its group, with its date, kind, `incurred` and reference. Once it is
stored it keeps its group and its booking date, whatever has been renewed or closed since. So a listing is first set
against the book, and only its other rows are given a group and a booking date. A booking date tells rows apart only
where nothing else does.

A record holds rows of one group, booked in one quarter and dated in one quarter. A load stores a record whole, so one
that has grown takes no more rows, and the next instalment is begun. The book then grows only by what is loaded.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.dates import NO_DATE, parse_day
from ledger.domain.records import Columns, Record, TableName
from ledger.inputs.drafts import Key
from ledger.inputs.listing import NO_MATCH, distinct, first_matches, texts
from ledger.inputs.schema import DASHES
from ledger.inputs.stored_table import StoredRecords

_ROWS_IN_A_FULL_RECORD = 20  # fewer cost about as much to store again as the event that stores them
_NO_ROWS: Columns = {
    "date": np.zeros(0, np.int32),
    "kind": np.zeros(0, np.int8),
    "amount": np.zeros(0),
}


class Instalment(NamedTuple):
    """What a record's key says. Each quarter is given by its first day."""

    booked_in: str
    dated_in: str
    number: int = 1

    @classmethod
    def of(cls, key: Key) -> "Instalment":
        return cls(key[0], key[0]) if len(key) == 1 else cls(key[0], key[1], int(key[2]))

    @property
    def key(self) -> Key:
        """The first release has only the first instalment, of rows that are booked in their own quarter."""
        if self.booked_in == self.dated_in and self.number == 1:
            return (self.booked_in,)
        return self.booked_in, self.dated_in, str(self.number)


class HeldActuals:
    """Those that are dated in some quarters."""

    def __init__(self, view: StoredRecords, quarters: Collection[str], groups: Collection[str] | None) -> None:
        booked_since = view.records([TableName.ACTUALS], groups, after=parse_day(min(quarters)) - 1)
        found = view.contents([record for record in booked_since if Instalment.of(record.key).dated_in in quarters])
        sizes = [records.length(columns) for _, columns in found]
        self.records = [record for record, _ in found]
        self.columns = records.concatenate([_NO_ROWS, *(columns for _, columns in found)])
        if "reference" in self.columns:  # the first release stored a dash as text
            references = self.columns["reference"]
            self.columns["reference"] = np.where(np.isin(references, DASHES), "", references)
        self.record_of_row = np.repeat(np.arange(len(found)), sizes)
        self.groups = np.array([record.owner for record in self.records], object)[self.record_of_row]

        self._rows: dict[tuple[str, str], list[np.ndarray]] = defaultdict(list)
        self._records: dict[tuple[str, str], list[tuple[Record, int]]] = defaultdict(list)
        for record, size, end in zip(self.records, sizes, np.cumsum(sizes).tolist(), strict=True):
            quarter = (record.owner, Instalment.of(record.key).dated_in)
            self._rows[quarter].append(np.arange(end - size, end))
            self._records[quarter].append((record, size))

    def find(self, actuals: Columns, groups: np.ndarray) -> np.ndarray:
        """For each of some loaded rows, the held row that it is, or NO_MATCH."""
        found = np.full(len(groups), NO_MATCH)
        held = np.flatnonzero(np.isin(self.columns["date"], actuals["date"]))
        loaded = np.flatnonzero(np.isin(actuals["date"], self.columns["date"][held]))
        both = records.concatenate([records.take(self.columns, held), records.take(actuals, loaded)])
        alike = distinct(*identities(both, np.concatenate([self.groups[held], groups[loaded]]))).of_row
        of_held, of_loaded = alike[: len(held)], alike[len(held) :]
        matches = first_matches(
            [of_loaded, records.booking_dates(actuals)[loaded]],
            among=[of_held, records.booking_dates(self.columns)[held]],
        )
        # A listing need not know when its rows were booked.
        left = np.setdiff1d(np.arange(len(held)), matches)
        unmatched = np.flatnonzero(matches == NO_MATCH)
        matches[unmatched] = np.append(left, NO_MATCH)[first_matches([of_loaded[unmatched]], among=[of_held[left]])]
        found[loaded] = np.append(held, NO_MATCH)[matches]
        return found

    def rows_of(self, group: str, dated_in: str) -> np.ndarray:
        return np.concatenate([np.zeros(0, int), *self._rows.get((group, dated_in), ())])

    def records_of(self, group: str, dated_in: str) -> list[Record]:
        return [record for record, _ in self._records.get((group, dated_in), ())]

    def key_for_more(self, group: str, booked_in: str, dated_in: str) -> Key:
        sizes = {Instalment.of(record.key): size for record, size in self._records.get((group, dated_in), ())}
        last = max((each for each in sizes if each.booked_in == booked_in), default=Instalment(booked_in, dated_in))
        is_full = sizes.get(last, 0) >= _ROWS_IN_A_FULL_RECORD
        return last._replace(number=last.number + is_full).key


def identities(actuals: Columns, groups: np.ndarray) -> list[np.ndarray]:
    """The columns that together tell an actual from every other in the book, but for its booking date."""
    contracts = texts(actuals, "contract")
    incurred = actuals.get("incurred", np.full(len(groups), NO_DATE))
    groups = np.where(contracts == "", groups, "")
    return [groups, contracts, actuals["date"], actuals["kind"], incurred, texts(actuals, "reference")]


def identities_without_contracts(actuals: Columns, groups: np.ndarray) -> list[np.ndarray]:
    """As the same cash would be known if it were given by group. A reference holds whichever group that was."""
    references = texts(actuals, "reference")
    can_be_incurred = kinds.by_kind(*kinds.HAVE_A_DATE_OF_LOSS)[actuals["kind"]]
    incurred = np.where(can_be_incurred, actuals.get("incurred", NO_DATE), NO_DATE)
    return [np.where(references == "", groups, ""), actuals["date"], actuals["kind"], incurred, references]

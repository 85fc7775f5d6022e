"""The register: every contract that the book knows, in all its groups, while a load changes them.

`terms` has a row for each term, with what was fixed at its issue. `rows` has the states that were booked for them, in
the order of term and booking date. No array is changed in place, so `stored_terms` and `stored_rows` stay as they were.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import count, repeat

import numpy as np

from ledger.domain import records
from ledger.domain.records import Columns, Record, TableName
from ledger.inputs.extracts.arrays import NONE, marked, paired, places_in_run, spread
from ledger.inputs.extracts.columns import AT_ISSUE, OF_A_ROW, REVISION, with_blanks
from ledger.inputs.stored_table import StoredRecords
from ledger.valuation.contract_history import BOOKING_DATE, TERM, are_first_of_term, history_of, in_order

SOURCE = "source"  # of a row: the listing of this load that brought it about, if any
SERIAL = "serial"  # of a term: its number within its group, once it is stored
_OF_A_TERM = ("contract", *AT_ISSUE)


def instalments_by_group(view: StoredRecords, groups: Collection[str] | None = None) -> dict[str, list[Record]]:
    found = defaultdict(list)
    for record in in_order(view.records([TableName.CONTRACTS], groups)):
        found[record.owner].append(record)
    return dict(sorted(found.items()))


def stored_history(view: StoredRecords, instalments: Sequence[Record]) -> Columns:
    return history_of([columns for _, columns in view.contents(instalments)])


def stored_histories(view: StoredRecords, groups: Collection[str] | None = None) -> Iterator[tuple[str, Columns]]:
    """One group at a time, since each may be large. Each row has its revision."""
    for group, instalments in instalments_by_group(view, groups).items():
        history = stored_history(view, instalments)
        yield group, history | {REVISION: places_in_run(are_first_of_term(history)) + 1}


class Register:
    def __init__(self, view: StoredRecords) -> None:
        self.instalments = instalments_by_group(view)
        self.groups = list(self.instalments)  # a term has its group's place here
        self._codes: dict[str, int] = {}
        self.code_count = 0  # no code is as high as this
        no_rows = {TERM: np.zeros(0, np.int32)}
        terms: list[Columns] = []
        rows: list[Columns] = []
        for group, found in enumerate(list(self.instalments.values()) or [[]]):
            history = stored_history(view, found) or no_rows
            is_first = are_first_of_term(history)
            places = np.cumsum(is_first) - 1 + sum(map(records.length, terms))
            rows.append(with_blanks(history, OF_A_ROW) | {TERM: places, SOURCE: np.full(len(places), NONE)})
            firsts = records.take(history, is_first)
            numbered = {"group": np.full(records.length(firsts), group), SERIAL: firsts[TERM]}
            terms.append(with_blanks(firsts, _OF_A_TERM) | numbered)
        self.terms = records.concatenate(terms)
        self.terms["number"] = self.codes_of(self.terms["contract"])
        self._set_rows(records.concatenate(rows))
        self.stored_terms = self.terms
        self.stored_rows = self.rows
        self.touched: list[np.ndarray] = []  # the terms that may differ from those

    def _set_rows(self, rows: Columns) -> None:
        self.rows = rows
        counts = np.bincount(rows[TERM], minlength=self.term_count)
        self.last = np.cumsum(counts) - 1  # each term's row; before its first if it is withdrawn
        self.first = self.last - counts + 1

    @property
    def term_count(self) -> int:
        return records.length(self.terms)

    def codes_of(self, numbers: np.ndarray) -> np.ndarray:
        """An integer for each contract number, the same whenever it is asked for."""
        codes = map(self._codes.setdefault, numbers.tolist(), count(self.code_count))
        self.code_count += len(numbers)
        return np.fromiter(codes, np.int64, len(numbers))

    def known_codes_of(self, numbers: np.ndarray) -> np.ndarray:
        return np.fromiter(map(self._codes.get, numbers.tolist(), repeat(NONE)), np.int64, len(numbers))

    def place_of_group(self, name: str) -> int:
        if name not in self.groups:
            self.groups.append(name)
        return self.groups.index(name)

    def terms_with(self, codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The terms of some contract numbers, and for each the place of its number among those."""
        numbers = self.terms["number"]
        candidates = np.flatnonzero(marked(self.code_count, codes[codes != NONE])[numbers] & (self.last >= self.first))
        candidates = candidates[np.argsort(numbers[candidates], kind="stable")]
        keys = numbers[candidates]
        places, asked = spread(np.searchsorted(keys, codes), np.searchsorted(keys, codes, side="right"))
        return candidates[places], asked

    def rows_of(self, terms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows of some terms, and for each the place of its term among those."""
        return spread(self.first[terms], self.last[terms] + 1)

    def first_booked(self, terms: np.ndarray) -> np.ndarray:
        return self.rows[BOOKING_DATE][self.first[terms]]

    def as_of(self, terms: np.ndarray, days: np.ndarray) -> np.ndarray:
        """Each term's row that stands on its day, or at its first booking if that is later."""
        found = self.last[terms]
        days = np.maximum(days, self.first_booked(terms))
        has_later = self.rows[BOOKING_DATE][found] > days
        if has_later.any():
            keys = paired(self.rows[TERM], self.rows[BOOKING_DATE])
            found[has_later] = np.searchsorted(keys, paired(terms[has_later], days[has_later]), side="right") - 1
        return found

    def add_terms(self, stated: Columns, groups: np.ndarray) -> np.ndarray:
        """They have no rows until `change` brings them."""
        places = self.term_count + np.arange(len(groups))
        new = {name: stated[name] for name in (*_OF_A_TERM, "number")}
        new |= {"group": groups, SERIAL: np.full(len(groups), NONE, np.int32)}
        self.terms = records.concatenate([self.terms, new])
        return places

    def correct_terms(self, terms: np.ndarray, at_issue: Columns) -> None:
        self.terms = _with_cells(self.terms, terms, at_issue)
        self.touched.append(terms)

    def correct_rows(self, rows: np.ndarray, cells: Columns) -> None:
        if len(rows):
            self.touched.append(self.rows[TERM][rows])
            self._sort(_with_cells(self.rows, rows, cells), np.arange(records.length(self.rows)))

    def change(self, dropped: np.ndarray, added: Columns) -> None:
        """An added row comes after those that its term has for the same booking date."""
        if len(dropped) or records.length(added):
            rows = records.concatenate([self.rows, added]) if added else self.rows
            self.touched += [rows[TERM][dropped], rows[TERM][records.length(self.rows) :]]
            self._sort(rows, np.flatnonzero(~marked(records.length(rows), dropped)))

    def _sort(self, rows: Columns, kept: np.ndarray) -> None:
        order = np.argsort(paired(rows[TERM][kept], rows[BOOKING_DATE][kept]), kind="stable")
        self._set_rows(records.take(rows, kept[order]))


def _with_cells(columns: Columns, rows: np.ndarray, cells: Columns) -> Columns:
    changed = {name: columns[name].copy() for name in cells}
    for name, values in cells.items():
        changed[name][rows] = values
    return columns | changed

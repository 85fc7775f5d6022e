"""A draft against the version that the book has: the same, new or different, and from which day that matters.

Loaded rows are paired with stored rows by their identity. A merged table, such as `actuals`, keeps the stored rows that
a load does not mention, and a change matters from the day of its earliest row. Any other record is replaced whole. A
stored value that a load would change is a conflict, which the user has to confirm.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.records import Cell, Columns
from ledger.inputs.canonical import canonical, cells_differ, sorted_by_identity
from ledger.inputs.drafts import MOST_ROWS_BLAMED, Draft, Part, first_few
from ledger.inputs.problems import Origin
from ledger.inputs.schema import ACCIDENT_MONTHS, DASHES, DECIMALS, DERIVED, Column
from ledger.inputs.stored_table import StoredTable

_NOT_COMPARED = (DECIMALS, ACCIDENT_MONTHS)  # they can differ where the user's values do not
_MOST_UNPAIRED_SHOWN = 2  # on each side; enough to show what kind of change it is
_UNPAIRED = -1


class RowCounts(NamedTuple):
    added: int = 0
    changed: int = 0  # replaced, or withdrawn
    unchanged: int = 0

    def plus(self, more: "RowCounts") -> "RowCounts":
        return RowCounts(self.added + more.added, self.changed + more.changed, self.unchanged + more.unchanged)


@dataclass(frozen=True)
class Difference:
    columns: Columns  # what the record becomes; no columns, if nothing is left of it
    counts: RowCounts
    since: Day = NO_DATE  # the first day that changes; NO_DATE if the record changes as a whole
    conflicts: list[str] = field(default_factory=list)  # what differs, with both values
    repeated: Columns = field(default_factory=dict)  # the loaded rows that the book has already
    absent: Columns = field(default_factory=dict)  # of a merged table, the stored rows that the load lacks
    added: Columns = field(default_factory=dict)  # and the loaded rows that the book lacks
    removed: Columns = field(default_factory=dict)  # the stored rows that a withdrawal takes out


def as_new(table: StoredTable, loaded: Columns) -> Difference:
    since = int(table.row_days(loaded).min()) if table.merged else NO_DATE
    return Difference(loaded, RowCounts(added=records.length(loaded)), since)


def as_repeated(loaded: Columns, conflict_of_place: str) -> Difference:
    """The book has these very rows, though perhaps at another place among the steps of their date."""
    count = records.length(loaded)
    if conflict_of_place:
        return Difference(loaded, RowCounts(changed=count), conflicts=[conflict_of_place])
    return Difference(loaded, RowCounts(unchanged=count), repeated=loaded)


def as_withdrawn_whole(stored: Columns, loaded: Columns) -> Difference:
    return Difference({}, RowCounts(changed=records.length(loaded)), removed=stored)


def as_replaced(table: StoredTable, stored: Columns, loaded: Columns) -> Difference:
    pairing = _Pairing(table, stored, loaded)
    conflicts = pairing.describe_corrections() + pairing.describe_unpaired()
    count = records.length(loaded)
    if conflicts:
        return Difference(loaded, RowCounts(changed=count), conflicts=conflicts)
    return Difference(loaded, RowCounts(unchanged=count), repeated=loaded)


def as_merged(table: StoredTable, stored: Columns, loaded: Columns) -> Difference:
    pairing = _Pairing(table, _with_dashes_added_to_blanks(table, stored), loaded)
    changed = int(pairing.differs.sum())
    counts = RowCounts(added=len(pairing.only_loaded), changed=changed, unchanged=len(pairing.differs) - changed)
    return Difference(
        columns=pairing.sorted_rows(np.concatenate([pairing.only_stored, pairing.all_loaded])),
        counts=counts,
        since=pairing.first_day_changed(),
        conflicts=pairing.describe_corrections(),
        repeated=records.take(pairing.rows, pairing.loaded[~pairing.differs]),
        absent=records.take(pairing.rows, pairing.only_stored),
        added=records.take(pairing.rows, pairing.only_loaded),
    )


def as_withdrawn_rows(table: StoredTable, stored: Columns, loaded: Columns) -> Difference:
    """Rows of a merged table are withdrawn by their identity alone. One that the book lacks is a conflict."""
    pairing = _Pairing(table, _with_dashes_added_to_blanks(table, stored), loaded)
    counts = RowCounts(added=len(pairing.only_loaded), changed=len(pairing.stored))
    since = int(table.row_days(pairing.rows)[pairing.stored].min(initial=FOREVER))
    left = pairing.sorted_rows(pairing.only_stored)
    removed = records.take(pairing.rows, pairing.stored)
    return Difference(left, counts, since, pairing.identify_only_loaded(), removed=removed)


def _with_dashes_added_to_blanks(table: StoredTable, stored: Columns) -> Columns:
    """The first release kept a payment with a dash for its reference apart from one with none. They are now one row."""
    if "reference" not in stored or not np.isin(stored["reference"], DASHES).any():
        return stored
    blanked = stored | {"reference": _as_compared(table.column("reference"), stored["reference"])}
    part = Part(Origin(file="", sheet="", digest=""), range(records.length(stored)), blanked)
    return canonical(table, Draft(table, "", (), [part]), details={}).columns


def _as_compared(column: Column, values: np.ndarray) -> np.ndarray:
    """The first release stored a dash as nil or as text. The file that had it must still count as unchanged."""
    if column.blank_is_nil:
        return np.nan_to_num(values)
    if values.dtype == object and not column.required:
        return np.where(np.isin(values, DASHES), "", values)
    return values


class _Pairing:
    """The stored rows with the loaded ones under them. Rows are given by their indices there.

    `stored[n]` and `loaded[n]` are a pair, and the masks have one element for each pair.
    """

    def __init__(self, table: StoredTable, stored: Columns, loaded: Columns) -> None:
        self._table = table
        self.rows = records.concatenate([stored, loaded])
        self._compared = {name: _as_compared(table.column(name), values) for name, values in self.rows.items()}
        stored_count = records.length(stored)
        self.all_loaded = np.arange(stored_count, records.length(self.rows))
        partners = self._partners(stored_count)
        is_paired = partners != _UNPAIRED
        self.stored = partners[is_paired]
        self.loaded = self.all_loaded[is_paired]
        self.only_stored = np.setdiff1d(np.arange(stored_count), self.stored)
        self.only_loaded = self.all_loaded[~is_paired]
        self._differs_in = {
            name: cells_differ(values[self.stored], values[self.loaded])
            for name, values in self._compared.items()
            if name not in _NOT_COMPARED
        }
        self.differs = np.any(list(self._differs_in.values()), axis=0)

    def _partners(self, stored_count: int) -> np.ndarray:
        """For each loaded row, the stored row with its identity. Without an identity, rows pair by their places."""
        keys = [self._compared[name].tolist() for name in self._table.identity if name in self.rows]
        if not keys:
            keys = [[*range(stored_count), *range(len(self.all_loaded))]]
        identities: list[tuple[Cell, ...]] = list(zip(*keys, strict=True))
        indices = {identity: index for index, identity in enumerate(identities[:stored_count])}
        return np.array([indices.get(identity, _UNPAIRED) for identity in identities[stored_count:]], int)

    def sorted_rows(self, indices: np.ndarray) -> Columns:
        if not len(indices):
            return {}
        return sorted_by_identity(self._table, records.take(self.rows, indices))

    def first_day_changed(self) -> Day:
        """A changed row matters from the earlier of its two dates."""
        changed = np.concatenate([self.only_loaded, self.stored[self.differs], self.loaded[self.differs]])
        return int(self._table.row_days(self.rows)[changed].min(initial=FOREVER))

    def describe_corrections(self) -> list[str]:
        conflicts = []
        for pair in first_few(self.differs):
            names = [name for name, mask in self._differs_in.items() if mask[pair]]
            stored = self._describe_values(self.stored[pair], names)
            loaded = self._describe_values(self.loaded[pair], names)
            conflicts.append(self._conflict(self.loaded[pair], stored, loaded))
        return conflicts

    def describe_unpaired(self) -> list[str]:
        names = [name for name in self.rows if name not in self._table.identity and name not in DERIVED]
        dropped = [
            self._conflict(row, self._describe_values(row, names), "no such row")
            for row in self.only_stored[:_MOST_UNPAIRED_SHOWN]
        ]
        added = [
            self._conflict(row, "no such row", self._describe_values(row, names))
            for row in self.only_loaded[:_MOST_UNPAIRED_SHOWN]
        ]
        return dropped + added

    def identify_only_loaded(self) -> list[str]:
        return [self._identity(row) for row in self.only_loaded[:MOST_ROWS_BLAMED]]

    def _identity(self, row: int) -> str:
        stated = [name for name in self._table.identity if name in self.rows and not self._is_blank(name, row)]
        return " ".join(self._shown(name, row) for name in stated)

    def _conflict(self, row: int, stored: str, loaded: str) -> str:
        identity = self._identity(row)
        conflict = f"the book has {stored}; the load has {loaded}"
        return f"{identity}: {conflict}" if identity else conflict

    def _describe_values(self, row: int, names: list[str]) -> str:
        return ", ".join(f"{name} {self._shown(name, row)}" for name in names)

    def _is_blank(self, name: str, row: int) -> bool:
        return bool(records.is_blank(self.rows[name][[row]])[0])

    def _shown(self, name: str, row: int) -> str:
        return self._table.column(name).shown(self.rows[name].item(row))

"""Drafts: the rows of a load, gathered by the record that they will be stored in.

One record's rows may come from several sheets, so a draft is a list of parts. Each part remembers where it was read.
That is what lets a fault found at any later step name its file and row, and what the log keeps as a record's sources.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from ledger.domain import records
from ledger.domain.errors import Problem, listed
from ledger.domain.events.inputs import Source
from ledger.domain.input_names import in_words
from ledger.domain.records import Columns
from ledger.inputs.files.batch import PassedOver, StatedCurrency, Sum
from ledger.inputs.options import ReadOptions
from ledger.inputs.problems import Origin, Problems
from ledger.inputs.schema import Table

MOST_ROWS_BLAMED = 3  # for one fault of one record; a load may have thousands of records with the same fault
_MOST_RUNS = 40  # of row numbers in a source; more would swell the log and help nobody

Key: TypeAlias = tuple[str, ...]
Address: TypeAlias = tuple[str, Key]  # a record's owner and key, which find it within its table
RowNumbers: TypeAlias = np.ndarray | range  # as the user's editor shows them


class Part(NamedTuple):
    """A record's rows from one stretch of one sheet."""

    origin: Origin
    row_numbers: RowNumbers
    columns: Columns

    def take(self, rows: np.ndarray) -> "Part":
        return Part(self.origin, np.asarray(self.row_numbers)[rows], records.take(self.columns, rows))


@dataclass
class Draft:
    table: Table
    owner: str
    key: Key
    parts: list[Part] = field(default_factory=list)

    @property
    def address(self) -> Address:
        return self.owner, self.key

    @property
    def portfolio(self) -> str:
        """The one that its rows name instead of a group, in a table that allows that."""
        return self.key[1] if self.table.stand_in == "portfolio" and not self.owner else ""

    @property
    def label(self) -> str:
        return in_words(self.table.name, self.owner, self.key)

    def stacked(self) -> Columns:
        """The rows of all its parts, as they were read."""
        return records.concatenate([part.columns for part in self.parts])

    @property
    def origins(self) -> list[Origin]:
        return list(dict.fromkeys(part.origin for part in self.parts))

    def rows_from(self, origin: Origin) -> Columns:
        return records.concatenate([part.columns for part in self.parts if part.origin is origin])

    def sheet_of_each_row(self) -> np.ndarray:
        """For each stacked row, the place of its sheet among `origins`."""
        places = {origin: place for place, origin in enumerate(self.origins)}
        return np.repeat([places[part.origin] for part in self.parts], [len(part.row_numbers) for part in self.parts])

    def problem(
        self, message: str, remedy: str = "", index: int = 0, *, column: str = "", value: str | None = None
    ) -> Problem:
        """A fault at one of the stacked rows."""
        for part in self.parts:
            if index < len(part.row_numbers):
                row = int(part.row_numbers[index])
                return part.origin.problem(message, remedy, row=row, column=column, value=value)
            index -= len(part.row_numbers)
        return Problem(message, remedy, column=column, value=value)

    def problems_at(self, rows: np.ndarray, name: str, cells: np.ndarray, message: str, remedy: str) -> list[Problem]:
        """Blame the `cells` of the column `name` in the first few stacked rows of a mask."""
        column = self.table.column(name)
        return [
            self.problem(message, remedy, index, column=name, value=column.shown(cells.item(index)))
            for index in first_few(rows)
        ]

    def sources(self) -> tuple[Source, ...]:
        stretches: dict[Origin, list[RowNumbers]] = {}
        for part in self.parts:
            stretches.setdefault(part.origin, []).append(part.row_numbers)
        return tuple(
            Source(origin.file, origin.sheet, origin.digest, describe_rows(numbers))
            for origin, numbers in stretches.items()
        )


@dataclass
class Reading:
    """All that one load has read: its drafts by table, and its faults so far."""

    options: ReadOptions
    drafts: dict[str, dict[Address, Draft]] = field(default_factory=lambda: defaultdict(dict))
    problems: Problems = field(default_factory=Problems)
    failed: set[str] = field(default_factory=set)  # the tables with a sheet that could not be read
    with_negatives: set[Origin] = field(default_factory=set)  # only these sheets can raise a doubt about signs
    details: dict[Origin, tuple[str, ...]] = field(default_factory=dict)  # the columns that number claims and the like
    currencies: dict[str, list[StatedCurrency]] = field(default_factory=lambda: defaultdict(list))  # by table

    # By table, for the proof that no row is lost
    rows_read: Counter[str] = field(default_factory=Counter)
    amounts_read: dict[tuple[str, str], list[Sum]] = field(default_factory=lambda: defaultdict(list))  # and by column
    passed_over: dict[str, list[PassedOver]] = field(default_factory=lambda: defaultdict(list))
    repeated: dict[str, list[Columns]] = field(default_factory=lambda: defaultdict(list))  # from an earlier sheet

    def add(self, table: Table, owner: str, key: Key, parts: Iterable[Part]) -> None:
        drafts = self.drafts[table.name]
        if (owner, key) not in drafts:
            drafts[owner, key] = Draft(table, owner, key)
        drafts[owner, key].parts.extend(parts)

    def of(self, table: str) -> list[Draft]:
        """A table's drafts, in the order of their first rows."""
        return list(self.drafts[table].values())

    def take_out(self, table: str) -> list[Draft]:
        """The same, removed so that they can be added again under other addresses."""
        return list(self.drafts.pop(table, {}).values())

    def find(self, table: str, owner: str, key: Key = ()) -> Draft | None:
        return self.drafts[table].get((owner, key))

    def has_any(self, *tables: str) -> bool:
        return any(self.drafts[table] for table in tables)

    def owners(self, *tables: str) -> list[str]:
        return list(dict.fromkeys(owner for table in tables for owner, _ in self.drafts[table]))


def first_few(rows: np.ndarray) -> list[int]:
    """The indices of a mask that are worth a message each."""
    return np.flatnonzero(rows)[:MOST_ROWS_BLAMED].tolist()


def name_rows(stretches: list[RowNumbers]) -> str:
    """For a message, such as `rows 4, 9 and 12 more`."""
    numbers = np.unique(np.concatenate([np.asarray(stretch) for stretch in stretches]))
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(map(str, numbers.tolist()))}"


def describe_rows(stretches: list[RowNumbers]) -> str:
    """Such as `2-37, 40`, or `2-602/6` for every sixth row. Widely scattered rows are given by count and bounds."""
    match stretches:
        case [range() as only]:
            return _describe_run(only)
    numbers = np.unique(np.concatenate([np.asarray(stretch) for stretch in stretches]))
    runs: list[str] = []
    for run in _evenly_spaced(numbers):
        if len(runs) == _MOST_RUNS:
            return f"{len(numbers)} rows within {numbers[0]}-{numbers[-1]}"
        runs.append(_describe_run(run))
    return ", ".join(runs)


def _evenly_spaced(numbers: np.ndarray) -> Iterator[range]:
    """Ascending numbers as runs. Any two are evenly spaced, so a run with gaps needs three."""
    while len(numbers):
        gaps = np.append(np.diff(numbers), 0)  # the nil ends the last run
        step = max(int(gaps[0]), 1)
        count = int(np.argmax(gaps != step)) + 1
        if count == 2 and step > 1:
            count = 1
        yield range(numbers[0], numbers[count - 1] + 1, step)
        numbers = numbers[count:]


def _describe_run(run: range) -> str:
    if len(run) == 1:
        return str(run[0])
    if run.step == 1:
        return f"{run[0]}-{run[-1]}"
    return f"{run[0]}-{run[-1]}/{run.step}"

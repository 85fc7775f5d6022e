"""A table that a book stores: its description, with the rules by which it is checked and loaded.

The reader and the load service know no table's rules. They call the functions that a table names here, each as soon as
what it needs is known: first the rows of one sheet, then a record with its group's terms, and last the whole book as it
would stand after the load. A table names only the rules that it has.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ledger.domain.dates import NO_DATE, Day
from ledger.domain.errors import Problem
from ledger.domain.formats import FIRST_FORMAT
from ledger.domain.records import Columns, Record
from ledger.domain.settings import Settings
from ledger.domain.terms import Terms
from ledger.domain.treaties import Cession, TreatyTerms
from ledger.inputs.drafts import Address, Draft, Key, Reading
from ledger.inputs.files.batch import Batch
from ledger.inputs.schema import Table
from ledger.inputs.step_places import Place
from ledger.valuation.market import Market


class StoredRecords(Protocol):
    def records(
        self, tables: Collection[str], owners: Collection[str] | None = None, after: Day = NO_DATE
    ) -> list[Record]: ...

    def contents(self, found: Sequence[Record]) -> list[tuple[Record, Columns]]: ...

    def contents_in_turn(self, found: Sequence[Record], together: int) -> Iterator[tuple[Record, Columns]]: ...


class BookInputs(Protocol):
    """What the checks may know of a book."""

    @property
    def view(self) -> StoredRecords: ...

    @property
    def groups(self) -> Mapping[str, Terms]: ...

    @property
    def cessions(self) -> Mapping[str, Mapping[str, Cession]]:
        """By group of reinsurance held, then by underlying group."""

    @property
    def treaties(self) -> Mapping[str, TreatyTerms]: ...

    @property
    def large_claims(self) -> Mapping[str, tuple[Record, Columns]]:
        """By portfolio."""

    @property
    def derecognised(self) -> Mapping[str, Day]: ...

    @property
    def allocations(self) -> Mapping[str, Columns]:
        """By portfolio."""

    @property
    def claims_allocated_since(self) -> Mapping[str, Day]: ...

    def groups_covered(self, portfolio: str, day: Day) -> list[str]: ...

    @property
    def settings(self) -> Settings: ...

    @property
    def market(self) -> Market: ...


@dataclass(frozen=True, eq=False)
class StoredTable(Table):
    format: int = FIRST_FORMAT  # of the first release that has it

    # Checks. The first reports to its batch, and also fills in what follows from the rows.
    check_rows: Callable[[Batch], None] | None = None
    check_against_group: Callable[[Draft, Terms], Iterable[Problem]] | None = None  # again if the terms change
    check_on_arrival: Callable[[Draft, Terms], Iterable[Problem]] | None = None  # for rows that would only be idle
    idle_rows: Callable[[Draft, Terms], Iterable[str]] | None = None  # what of a record has no effect on its group
    check_against_book: Callable[[Reading, BookInputs], Iterable[Problem]] | None = None  # called in every load
    warn_against_book: Callable[[Reading, BookInputs], None] | None = None  # likewise

    # From a draft to a record
    complete_rows: Callable[[list[Draft], BookInputs], None] | None = None  # where their meaning depends on the book
    complete_key: Callable[[Key, Terms | None], Key] | None = None  # where a default depends on the group
    derive_columns: Callable[[Columns], Columns] | None = None  # from all of a record's rows, in file order
    place_records: Callable[[list[Draft], Mapping[Address, Record], Day], dict[Address, Place]] | None = None
    format_of_place: Callable[[Key, int], int] | None = None  # the format that a record's place needs
    format_under_terms: Callable[[Draft, Terms], int] | None = None  # or its rows, in a group with these terms
    keeps_row_order: bool = False  # its rows are stored as they were written, and not sorted
    can_be_added: Callable[[Columns], np.ndarray] | None = None  # which rows of a listing, if not all of them
    is_always_turned: bool = False  # by `--signs`. Another table is left as it is, if its signs are natural already
    shows_signs: Callable[[Columns, Draft], np.ndarray] | None = None  # which of a part's rows have a natural sign
    format_of_rows: Callable[[Columns], int] | None = None  # where no one value needs a later format, but a mix does

    # Loading a record again
    dated_by: Callable[[Columns], np.ndarray] | None = None  # where no one column dates a merged table's rows
    replaced_freely: bool = False  # no figure depends on it, so a new version needs no --replace
    advise_on_conflict: Callable[[Columns], str] | None = None  # said before the usual remedy
    takes_effect: str = ""  # the column that dates a record's event, where its key does not

    def format_needed(self, rows: Columns) -> int:
        """The format that a book must have once it holds these rows."""
        of_columns = [column.format_needed(rows[column.name]) for column in self.columns if column.name in rows]
        return max([self.format, self.format_of_rows(rows) if self.format_of_rows else FIRST_FORMAT, *of_columns])

    def row_days(self, columns: Columns) -> np.ndarray:
        """The day from which each row of a merged table counts."""
        return self.dated_by(columns) if self.dated_by else columns[self.when]

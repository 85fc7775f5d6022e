"""Taking a load's contracts through its steps. `ledger.inputs.extracts` decides what they change.

`enter` comes before groups are made, since those follow their contracts. `write` and `check` come once they are.
"""

from functools import cached_property

import numpy as np

from ledger.domain import records
from ledger.domain.events.inputs import InputChanged
from ledger.domain.formats import SECOND_FORMAT
from ledger.domain.records import Columns, TableName
from ledger.domain.terms import EndDateBasis
from ledger.inputs.comparison import RowCounts
from ledger.inputs.drafts import Reading
from ledger.inputs.extracts import doubts, lookup, refusals, summary
from ledger.inputs.extracts.arrays import marked
from ledger.inputs.extracts.columns import AMOUNTS, REVISION, only
from ledger.inputs.extracts.extract import Extract
from ledger.inputs.extracts.instalments import Instalment
from ledger.inputs.extracts.mode import Mode
from ledger.inputs.extracts.register import Register
from ledger.inputs.extracts.sorting import Grouping, rows_of_portfolios
from ledger.inputs.tables.contracts import CONTRACTS
from ledger.services.catalogue import Catalogue
from ledger.services.load.versions import VersionWriter
from ledger.storage.transaction import Transaction
from ledger.valuation.contract_history import BOOKING_DATE, TERM


class ContractsLoader:
    def __init__(self, transaction: Transaction, reading: Reading, mode: Mode) -> None:
        self.instalments: dict[str, Instalment] = {}  # by group
        self.groupings: dict[str, Grouping] = {}  # of the groups that contracts were sorted into
        self._transaction = transaction
        self._reading = reading
        self.mode = mode
        self._extract: Extract | None = None

    @cached_property
    def _register(self) -> Register:
        return Register(self._transaction)

    def enter(self, book: Catalogue) -> None:
        """The reading is left with a draft for each group that changes, which has only the rows that change it."""
        reading = self._reading
        if not reading.has_any(TableName.CONTRACTS):
            return
        extract = Extract(reading, book, self._register, self.mode)
        self._extract = extract
        self.instalments = extract.instalments
        self.groupings = extract.sorter.groupings
        for group in self.instalments:
            reading.add(CONTRACTS, group, (), extract.draft_of(group).parts)

    def terms_of(self, numbers: np.ndarray, book: Catalogue) -> lookup.FoundTerms:
        """With the load's own contracts. A withdrawal is read against the book as it was."""
        register = self._register_before if self.mode.withdraw and self._extract else self._register
        portfolios = rows_of_portfolios(book.view)
        bases = {name: portfolios.get(made.portfolio, {}).get("end_date_is") for name, made in self.groupings.items()}
        bases |= {name: book.groups[name].end_date_is for name in register.groups if name in book.groups}
        is_sooner = {name: bases.get(name) == EndDateBasis.FIRST_DAY_WITHOUT for name in register.groups}
        return lookup.terms_of(numbers, register, is_sooner)

    @cached_property
    def _register_before(self) -> Register:
        return Register(self._transaction)

    def write(self, writer: VersionWriter) -> None:
        extract = self._extract
        if extract is None:
            return
        self._transaction.groups(self.instalments)  # together, or each would be folded from all its closes
        for group, instalment in self.instalments.items():
            draft = self._reading.find(TableName.CONTRACTS, group)
            assert draft is not None
            writer.write_instalment(CONTRACTS, draft, instalment, extract.lines_stored_in(group).sources())
        if not self.mode.withdraw and self._has_renewals(extract):
            self._transaction.require_format(SECOND_FORMAT)  # in the first, a contract number has one term
        self._account_for_rows(extract, writer)

    def _has_renewals(self, extract: Extract) -> bool:
        register = extract.register
        counts = np.bincount(register.terms["number"][register.last >= register.first], minlength=register.code_count)
        return bool((counts[extract.brought["number"]] > 1).any())

    def _account_for_rows(self, extract: Extract, writer: VersionWriter) -> None:
        lines, listings = extract.lines, extract.listings
        is_stored = listings["is_stored"]
        is_changed = is_stored & (
            self.mode.withdraw | (self.mode.replace & extract.change.is_rewritten[listings[TERM]])
        )
        counts = (is_stored & ~is_changed, is_changed, ~is_stored)
        writer.counts[CONTRACTS.name] = RowCounts(*(int(rows.sum()) for rows in counts))

        # A commission that a sheet lacks stays in the book, and is no amount of this load.
        has_commission = lines.sheets_with["commission"][listings["sheet"]]
        held = extract.held | {"commission": np.where(has_commission, extract.held["commission"], np.nan)}
        added = only(lines.columns, AMOUNTS, ~marked(len(lines.row_numbers), listings["line"]))
        if self.mode.withdraw:
            writer.proof.add_withdrawn(CONTRACTS, {name: listings[name] for name in AMOUNTS}, added, removed=held)
        else:
            writer.proof.add_compared(CONTRACTS, records.take(held, is_stored), added, records.take(held, ~is_stored))

        last = _last_listing_of_each_term(listings, extract.register.term_count)
        parts = np.bincount(extract.statements.listing_of_line)
        totalled = AMOUNTS if has_commission.any() else ("premium",)
        for group in np.unique(listings["group"][last]).tolist():
            here = last[listings["group"][last] == group]
            name = extract.register.groups[group]
            writer.tally.add_columns(CONTRACTS, name, int(parts[here].sum()), only(listings, totalled, here))

    def check(self, book: Catalogue) -> list[str]:
        """Against the book as it would stand after the load. Returns what to tell the user once that has succeeded."""
        extract = self._extract
        if extract is None:
            return []
        if self.mode.withdraw:
            doubts.warn_of_cash_left_behind(extract, book)
            return []
        problems = self._reading.problems
        problems.extend(refusals.sheets_that_disagree(extract, is_correction=self.mode.replace))
        problems.extend(refusals.overlapping_terms(extract))
        problems.extend(refusals.beyond_a_cohort(extract, book))
        if not self.mode.replace:
            problems.extend(refusals.taken_on_too_late(extract, book, self.mode.settled))
        goes_back = not self.mode.replace and refusals.goes_back(extract)
        if goes_back:
            problems.extend(refusals.older_snapshot(extract, self._digests_loaded(extract)))
        problems.refuse_if_any()
        if goes_back:
            doubts.warn_of_going_back(extract, book)
        doubts.warn_of_doubts(extract, book)
        return list(summary.describe(extract, book, self.mode.settled, is_correction=self.mode.replace))

    def _digests_loaded(self, extract: Extract) -> set[str]:
        """Of the files that the book's contracts came from."""
        positions = [record.position for found in extract.register.instalments.values() for record in found]
        events = [recorded.event for recorded in self._transaction.events_at(positions).values()]
        return {source.digest for event in events if isinstance(event, InputChanged) for source in event.sources}


def _last_listing_of_each_term(listings: Columns, term_count: int) -> np.ndarray:
    """A control total has each term once, however many files or revisions give it."""
    terms = listings[TERM]
    if np.bincount(terms).max() == 1:
        return np.arange(len(terms))
    order = np.lexsort([listings["sheet"], listings[BOOKING_DATE], listings[REVISION]])
    last = np.zeros(term_count, int)
    last[terms[order]] = order
    return last[np.unique(terms)]

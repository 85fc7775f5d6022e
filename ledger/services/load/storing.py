"""The steps by which a reading enters a book.

The tables that define the groups are stored first, because every other table is read against them. The rest are then
completed, checked against their groups and stored. Last, the book is checked as it now stands. All of this happens in
the caller's transaction, so a refusal at any step leaves nothing behind.

A withdrawal is read against the groups as they were, and so takes out nothing until all of it has been checked.
"""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from ledger.domain.dates import NO_DATE, Day
from ledger.domain.errors import Problem, Refused
from ledger.domain.formats import FIRST_FORMAT
from ledger.domain.records import TableName
from ledger.inputs import consistency, stated_currencies
from ledger.inputs.comparison import RowCounts
from ledger.inputs.conflicts import conflicts
from ledger.inputs.drafts import Reading
from ledger.inputs.extracts.mode import Mode
from ledger.inputs.idle_chart_rows import question_chart
from ledger.inputs.implausible_dates import warn_of_implausible_dates
from ledger.inputs.outcome import Change, Outcome
from ledger.inputs.signs import settle_signs
from ledger.inputs.tables import TABLES
from ledger.inputs.versions_of_files import settle_overlaps
from ledger.inputs.without_effect import warn_of_inputs_without_effect
from ledger.services.catalogue import Catalogue
from ledger.services.load import made_groups
from ledger.services.load.allocation_trial import try_allocations, unknown_portfolios
from ledger.services.load.contracts import ContractsLoader
from ledger.services.load.control_totals import ControlTotal
from ledger.services.load.placing_actuals import ActualsPlacer
from ledger.services.load.row_proof import RowProof
from ledger.services.load.versions import VersionWriter
from ledger.storage.transaction import Transaction

_DEFINING_TABLES = (TableName.SETTINGS, TableName.PORTFOLIOS, TableName.GROUPS, TableName.TRANSITION)
_OTHER_TABLES = tuple(name for name in TABLES if name not in (*_DEFINING_TABLES, TableName.CONTRACTS))


class StoredReading(NamedTuple):
    before: Catalogue
    after: Catalogue
    changes: list[Change]
    counts: dict[str, RowCounts]  # by table
    control_totals: list[ControlTotal]
    proof: RowProof
    late_actuals: str  # what to tell of them; blank if there were none


def store_reading(
    transaction: Transaction,
    reading: Reading,
    *,
    replace: bool = False,
    withdraw: bool = False,
    settled: Day = NO_DATE,
    late: bool = False,
) -> StoredReading:
    """Check a reading and record what it changes, whether or not that reaches a close. The reading is used up.

    New business that is dated up to `settled` keeps its place among the steps of its date. A new actual that is dated
    by then is refused, or with `late` is booked on the next day.
    """
    if not reading.problems.count and not reading.has_any(*TABLES):
        _refuse_as_empty(reading)
    before = Catalogue(transaction.at(transaction.position))
    writer = VersionWriter(transaction, reading, replace=replace, withdraw=withdraw, settled=settled)
    contracts = ContractsLoader(transaction, reading, Mode(replace, withdraw, settled))
    actuals = ActualsPlacer(reading, before.view, settled=settled, late=late, replace=replace, withdraw=withdraw)
    settle_signs(reading, before.groups, [name for name in TABLES if name != TableName.ACTUALS])
    after = (_withdraw if withdraw else _add)(transaction, writer, contracts, actuals, reading, before)
    writer.proof.remarks += contracts.check(after)
    _check_book(transaction, reading, before, after)
    reading.problems.extend(writer.proof.conclude(reading))
    outcome = Outcome(before, after, writer.changes, withdraw)
    _check_outcome(reading, outcome, after)
    warn_of_implausible_dates(outcome, transaction.book.last_close)
    transaction.require_format(_format_under_terms(outcome))
    totals = writer.tally.totals((before if withdraw else after).groups)
    return StoredReading(before, after, writer.changes, writer.counts, totals, writer.proof, actuals.late_rows)


def _refuse_as_empty(reading: Reading) -> None:
    if reading.problems.mapping.text():
        reading.problems.add(Problem("there was nothing to load", "Name each file or sheet after its table."))
        reading.problems.refuse_if_any()
    raise Refused("There was nothing to load: no table with rows was found.")


def _add(
    transaction: Transaction,
    writer: VersionWriter,
    contracts: ContractsLoader,
    actuals: ActualsPlacer,
    reading: Reading,
    before: Catalogue,
) -> Catalogue:
    _write_tables(writer, reading, _DEFINING_TABLES)
    _require_definitions(reading)
    defined = Catalogue(transaction) if reading.has_any(*_DEFINING_TABLES) else before
    contracts.enter(defined)
    actuals.place(defined, partial(contracts.terms_of, book=defined))
    regrouping = made_groups.regrouping(transaction, reading, defined, contracts, writer.changes)
    if regrouping.rows:
        made_groups.remake(writer, regrouping.rows, defined)
        defined = Catalogue(transaction)
    _complete_and_check(reading, defined, is_withdrawal=False)
    actuals.file(defined)
    contracts.write(writer)
    _write_tables(writer, reading, _OTHER_TABLES)
    after = Catalogue(transaction)
    after.groups = defined.groups  # they are slow to read again, in a book of thousands
    return after


def _withdraw(
    transaction: Transaction,
    writer: VersionWriter,
    contracts: ContractsLoader,
    actuals: ActualsPlacer,
    reading: Reading,
    before: Catalogue,
) -> Catalogue:
    _require_definitions(reading)
    contracts.enter(before)
    actuals.place(before, partial(contracts.terms_of, book=before))
    _complete_and_check(reading, before, is_withdrawal=True)
    actuals.file(before)
    contracts.write(writer)
    _write_tables(writer, reading, (name for name in TABLES if name != TableName.CONTRACTS))
    left = Catalogue(transaction)
    regrouping = made_groups.regrouping(transaction, reading, left, contracts, writer.changes)
    made_groups.remake(writer, regrouping.rows, left)
    made_groups.withdraw_emptied(writer, regrouping.emptied, Catalogue(transaction))
    writer.withdraw_inputs_of(before.groups.keys() - Catalogue(transaction).groups.keys())
    after = Catalogue(transaction)
    made_groups.warn_of_orphans(reading, after)
    return after


def _write_tables(writer: VersionWriter, reading: Reading, names: Iterable[str]) -> None:
    for name in names:
        writer.write(TABLES[name], reading.of(name))


def _require_definitions(reading: Reading) -> None:
    if not reading.failed.isdisjoint(_DEFINING_TABLES):
        reading.problems.refuse_if_any()  # every other row would only be blamed for an unknown group


def _complete_and_check(reading: Reading, book: Catalogue, is_withdrawal: bool) -> None:
    consistency.complete_keys(reading, book)
    for table in TABLES.values():
        if table.additive:
            settle_overlaps(reading, table)
    reading.problems.extend(consistency.problems_with_groups(reading, book.groups, is_withdrawal))
    if not is_withdrawal:
        reading.problems.extend(stated_currencies.problems_with_book(reading, book))
    reading.problems.refuse_if_any()


def _check_book(transaction: Transaction, reading: Reading, before: Catalogue, after: Catalogue) -> None:
    posted_in = before.settings.reporting_currency
    has_posted = transaction.book.closes or transaction.book.exports
    if posted_in and has_posted and after.settings.reporting_currency != posted_in:
        message = f"the book has posted in {posted_in}, so its reporting currency cannot change"
        reading.problems.add(Problem(message, "Keep it."))
    reading.problems.extend(consistency.problems_with_book(reading, after))
    consistency.warn_against_book(reading, after)
    reading.problems.refuse_if_any()


def _check_outcome(reading: Reading, outcome: Outcome, after: Catalogue) -> None:
    """These take each record to be sound by itself, so they come last."""
    reading.problems.extend(conflicts(outcome))
    reading.problems.extend(unknown_portfolios(outcome))
    reading.problems.refuse_if_any()
    try_allocations(outcome, after)
    warn_of_inputs_without_effect(outcome)
    question_chart(outcome)


def _format_under_terms(outcome: Outcome) -> int:
    needed = [FIRST_FORMAT]
    for name, table in TABLES.items():
        if table.format_under_terms:
            drafts = outcome.loaded_and_stored([name], outcome.with_other_terms())
            needed += [table.format_under_terms(draft, outcome.after.groups[draft.owner]) for draft in drafts]
    return max(needed)

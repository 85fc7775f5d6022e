"""Inputs that are stored and can change no figure. The load says so, since the user must have meant something by them.

Each table names its own rows that are idle under a group's terms. Here are those, and the inputs that another table
makes idle. A load warns only of what it has changed, so loading the same folder again is quiet.
"""

from collections import defaultdict
from collections.abc import Iterator

from ledger.domain import kinds
from ledger.domain.errors import listed
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import TableName
from ledger.inputs.conflicts import days_of_rows
from ledger.inputs.outcome import TABLES_OF_TERMS, Outcome
from ledger.inputs.tables import TABLES
from ledger.inputs.tables.groups import idle_policies
from ledger.inputs.tables.transition import idle_columns

_Idle = tuple[str, str]  # whose input it is, and a text that reads on from that name

_WITH_IDLE_ROWS = [name for name, table in TABLES.items() if table.idle_rows]
_READ_WHILE_IN_THE_BOOK = (TableName.CLAIMS, TableName.CONTRACTS, TableName.ASSUMPTIONS, TableName.DRIVERS)
_WITH_COVERAGE_UNITS = (TableName.CASHFLOWS, TableName.ACTUALS)


def warn_of_inputs_without_effect(outcome: Outcome) -> None:
    names_by_text: dict[str, dict[str, None]] = defaultdict(dict)
    for find in (
        _columns_idle_under_terms,
        _rows_idle_under_terms,
        _after_derecognition,
        _units_beside_contracts,
        _drivers_that_no_amount_goes_by,
        _rates_of_the_reporting_currency,
    ):
        for name, text in find(outcome):
            names_by_text[text][name] = None
    for text, names in names_by_text.items():
        warn(NoticeCode.INPUT_WITHOUT_EFFECT, f"{listed(names)}: {text}.")


def _columns_idle_under_terms(outcome: Outcome) -> Iterator[_Idle]:
    for group in outcome.causes(*TABLES_OF_TERMS):
        terms = outcome.after.groups[group]
        for text in (*idle_policies(terms), *idle_columns(terms)):
            yield group, text


def _rows_idle_under_terms(outcome: Outcome) -> Iterator[_Idle]:
    for draft in outcome.loaded_and_stored(_WITH_IDLE_ROWS, outcome.with_other_terms()):
        if (idle_rows := TABLES[draft.table.name].idle_rows) and not draft.portfolio:
            for text in idle_rows(draft, outcome.after.groups[draft.owner]):
                yield draft.owner, text


def _after_derecognition(outcome: Outcome) -> Iterator[_Idle]:
    derecognised = outcome.after.derecognised
    leaving = {draft.owner: draft for draft in outcome.loaded(TableName.DERECOGNITIONS)}
    for draft in outcome.loaded_and_stored(_READ_WHILE_IN_THE_BOOK, leaving):
        if draft.owner in derecognised and days_of_rows(draft).max() > derecognised[draft.owner]:
            yield draft.owner, f"`{draft.table.name}` dated after its derecognition have no effect"


def _units_beside_contracts(outcome: Outcome) -> Iterator[_Idle]:
    if not outcome.loaded(TableName.CONTRACTS, *_WITH_COVERAGE_UNITS):
        return
    with_contracts = outcome.owners_of(TableName.CONTRACTS)
    first_listed = {
        change.record.owner: change.draft for change in outcome.changes(TableName.CONTRACTS) if change.is_new
    }
    for draft in outcome.loaded_and_stored(_WITH_COVERAGE_UNITS, first_listed):
        if draft.owner in with_contracts and (draft.stacked()["kind"] == kinds.COVERAGE_UNITS).any():
            yield draft.owner, "coverage_units have no effect on a group that is earned contract by contract"


def _drivers_that_no_amount_goes_by(outcome: Outcome) -> Iterator[_Idle]:
    """A misspelt name would leave its group without a part. Drivers may come before any amount, though."""
    for draft in outcome.loaded(TableName.DRIVERS):
        portfolio = outcome.after.groups[draft.owner].portfolio
        amounts = outcome.after.allocations.get(portfolio)
        if amounts is not None and draft.key[0] not in amounts["driver"]:
            yield draft.owner, f"the driver {draft.key[0]!r} has no effect so far: no amount of {portfolio} goes by it"


def _rates_of_the_reporting_currency(outcome: Outcome) -> Iterator[_Idle]:
    for draft in outcome.loaded(TableName.FX):
        if draft.key[0] == outcome.after.settings.reporting_currency:
            yield draft.key[0], "rates for the reporting currency itself have no effect"

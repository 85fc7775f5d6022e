"""Keeping the groups that are made from portfolios in step with their contracts and policies, and saying so.

`ledger.inputs.aggregation` finds what they should be. The user did not write these rows, so each change has a notice.
"""

from functools import partial

import numpy as np

from ledger.domain.dates import FOREVER, Day, iso
from ledger.domain.errors import listed
from ledger.domain.events.inputs import InputChanged
from ledger.domain.notices import NoticeCode, notify, warn
from ledger.domain.records import Record, TableName
from ledger.inputs.aggregation import Regrouping, Sources, groups_made_from, groups_to_look_at, regroup
from ledger.inputs.conflicts import days_of_rows
from ledger.inputs.drafts import Draft, Reading
from ledger.inputs.outcome import Change, StoredDraft
from ledger.inputs.tables import TABLES
from ledger.inputs.tables.actuals import POSSIBLE_BEFORE_RECOGNITION
from ledger.services.catalogue import Catalogue
from ledger.services.load.contracts import ContractsLoader
from ledger.services.load.versions import VersionWriter
from ledger.storage.transaction import Transaction
from ledger.storage.view import BookView

_NOT_BEFORE_RECOGNITION = (
    TableName.ACTUALS,
    TableName.CASHFLOWS,
    TableName.VALUATIONS,
    TableName.CLAIMS,
    TableName.TRIANGLES,
    TableName.DERECOGNITIONS,
)


def regrouping(
    transaction: Transaction,
    reading: Reading,
    book: Catalogue,
    contracts: ContractsLoader,
    changes: list[Change],
) -> Regrouping:
    """In a withdrawal, once it has been written. In any other load, before its contracts and actuals are."""
    mode = contracts.mode
    changed_portfolios = [] if mode.withdraw else _replaced_portfolios(changes)
    causes = groups_to_look_at(reading, book, contracts.groupings, changed_portfolios)
    if not mode.replace and not mode.withdraw:  # nothing that is only added moves a recognition that has been closed
        closed = {name for name, terms in book.groups.items() if terms.recognition_date <= mode.settled}
        causes = {
            grouping: cause
            for grouping, cause in causes.items()
            if grouping.name not in closed and _could_move_its_dates(grouping.name, reading, book)
        }
    if mode.withdraw:
        causes = {grouping: cause for grouping, cause in causes.items() if grouping.name in book.groups}
    if not causes:
        return Regrouping([], [])
    after = Sources(transaction) if mode.withdraw else Sources(transaction, contracts.instalments, reading)
    is_the_users = partial(written_by_the_user, transaction.before() if mode.withdraw else transaction)
    found = regroup(causes, book, Sources(transaction.before()), after, is_the_users, mode.settled)
    hold_back_recognition(found.rows, book, transaction, arriving=None if mode.withdraw else reading)
    return found


def _could_move_its_dates(group: str, reading: Reading, book: Catalogue) -> bool:
    """Cash alone does so only if it comes before the group's recognition."""
    if group not in book.groups or reading.find(TableName.CONTRACTS, group):
        return True
    cash = [draft for draft in reading.of(TableName.ACTUALS) if draft.owner == group]
    return any(days_of_rows(draft).min() < book.groups[group].recognition_date for draft in cash)


def _replaced_portfolios(changes: list[Change]) -> list[Draft]:
    replaced = [change.draft for change in changes if change.record.table == TableName.PORTFOLIOS and not change.is_new]
    return [draft for draft in replaced if draft]


def written_by_the_user(view: BookView, group: str) -> bool:
    """Whether a group first came from a row of `groups`, and not with its contracts, whatever its name."""
    first: dict[str, Record] = {}
    for version in view.record_versions([TableName.GROUPS, TableName.CONTRACTS], [group]):
        if version.digest:
            first.setdefault(version.table, version)
        elif version.table == TableName.GROUPS:
            first.clear()
    if TableName.CONTRACTS not in first:
        return True
    return _sheets_of(view, first[TableName.GROUPS]).isdisjoint(_sheets_of(view, first[TableName.CONTRACTS]))


def _sheets_of(view: BookView, record: Record) -> set[tuple[str, str]]:
    event = view.events_at([record.position])[record.position].event
    assert isinstance(event, InputChanged)
    return {(source.file, source.sheet) for source in event.sources}


def hold_back_recognition(rows: list[Draft], before: Catalogue, view: BookView, arriving: Reading | None) -> None:
    """A group's recognition moves with its contracts, but no later than its first cash, estimate or reserve (25)."""
    for row in rows:
        columns = row.parts[0].columns
        by_contracts = columns["recognition_date"].item(0)
        was = before.groups.get(row.owner)
        if was is None or by_contracts <= was.recognition_date or "locked_in_date" in columns:
            continue
        first_input = _first_day_of_other_inputs(row.owner, view, arriving)
        if first_input < by_contracts:
            recognised = max(first_input, was.recognition_date)
            columns["recognition_date"][0] = recognised
            warn(
                NoticeCode.GROUP_REMADE,
                f"{row.owner}: is recognised on {iso(recognised)} because of its other inputs, though its contracts "
                f"begin on {iso(by_contracts)}. If those are wrong too, correct them and then its row of `groups`.",
            )


def _first_day_of_other_inputs(group: str, view: BookView, arriving: Reading | None) -> Day:
    stored = view.contents(view.records(_NOT_BEFORE_RECOGNITION, [group]))
    drafts: list[Draft] = [StoredDraft.of(record, columns, cause=None) for record, columns in stored]
    if arriving:
        drafts += [draft for table in _NOT_BEFORE_RECOGNITION for draft in arriving.of(table) if draft.owner == group]
    first_day = FOREVER
    for draft in drafts:
        days = days_of_rows(draft)
        if draft.table.name == TableName.ACTUALS:
            days = days[~np.isin(draft.stacked()["kind"], POSSIBLE_BEFORE_RECOGNITION)]
        first_day = int(days.min(initial=first_day))
    return first_day


def remake(writer: VersionWriter, rows: list[Draft], before: Catalogue) -> None:
    for change in writer.write_made(TABLES[TableName.GROUPS], rows):
        if change.is_new or change.draft is None:
            continue
        was = before.groups[change.record.owner]
        recognised = change.draft.stacked()["recognition_date"].item(0)
        text = f"{was.group} was made again from its portfolio and its contracts"
        if recognised != was.recognition_date:
            text += f": it is recognised on {iso(recognised)}, not {iso(was.recognition_date)}"
        notify(NoticeCode.GROUP_REMADE, f"{text}.")


def withdraw_emptied(writer: VersionWriter, emptied: list[str], book: Catalogue) -> None:
    """A group goes with its last contract, unless it would take along inputs that the user has not withdrawn."""
    if not emptied:
        return
    with_inputs = {record.owner for record in book.view.records(owners=emptied) if record.table != TableName.GROUPS}
    reinsured = {
        group for cessions in book.cessions.values() for group, cession in cessions.items() if not cession.term
    }
    staying = [group for group in emptied if group in with_inputs | reinsured]
    leaving = [group for group in emptied if group not in staying]
    writer.withdraw_inputs_of(leaving)
    if leaving:
        notify(NoticeCode.GROUP_REMADE, f"{listed(leaving)}: withdrawn with its last contract.")
    if staying:
        warn(
            NoticeCode.GROUP_REMADE,
            f"{listed(staying)}: has no contracts left, but stays in the book with its other inputs. To take it all "
            "out, withdraw its row of `groups`, which `ifrs17 inputs` gives.",
        )


def warn_of_orphans(withdrawn: Reading, after: Catalogue) -> None:
    for draft in withdrawn.of(TableName.PORTFOLIOS):
        if groups := groups_made_from(draft.key[0], after.groups):
            text = f"{listed(groups)}: made from the portfolio {draft.key[0]}, and stays in the book with its policies."
            warn(NoticeCode.GROUP_REMADE, text)

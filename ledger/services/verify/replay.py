"""The check of everything that is folded from the log, by folding it again.

Each projection's stored rows are compared with a replay, event by event. Each group is folded as its aggregate folds
it, and must keep that aggregate's rules at every close and end where its snapshot says.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from sqlalchemy import select

from ledger.domain import records
from ledger.domain.book import BookOfAccounts
from ledger.domain.errors import BookError
from ledger.domain.events.accounting import AccountingEvent
from ledger.domain.events.base import Event, RecordedEvent
from ledger.domain.events.inputs import InputReceived
from ledger.domain.events.periods import PeriodClosed
from ledger.domain.group import GroupOfContracts, are_equal, has_valid_margin
from ledger.domain.notices import progress
from ledger.domain.records import BOOK_WIDE, TableName
from ledger.domain.terms import Terms
from ledger.services.verify.chain import blobs_needed_by
from ledger.storage import blobs
from ledger.storage.bulk import Row
from ledger.storage.group_snapshots import groups_from_snapshots
from ledger.storage.projection import Projection
from ledger.storage.recorder import ROWS_IN_MEMORY
from ledger.storage.view import BookView

_REMEDY = "does not match the log. `ifrs17 rebuild` restores it"


def check_replay(view: BookView) -> str:
    # A table that is out of date is never read: its figures are folded afresh, so there is nothing to check.
    tables = [_TableCheck(view, projection) for projection in view.tables.in_book]
    groups = _GroupCheck(view)
    digests = blobs.every_digest(view.connection)
    for events in view.log.replay():
        for table in tables:
            table.expect(events)
        for recorded in events:
            for table in tables:
                table.compare(recorded)
            if missing := blobs_needed_by(recorded.event) - digests:
                raise BookError(f"{_named(recorded)} needs the blob {min(missing)}, which is missing")
            groups.follow(recorded)
        progress("Verifying", events[-1].position, view.position)
    for table in tables:
        table.require_no_more_rows()
    groups.compare_with_snapshots()
    return "every row equals a replay, and every close equals the sum of its entries"


def _named(recorded: RecordedEvent[Event]) -> str:
    return f"event {recorded.position} ({recorded.name})"


class _TableCheck:
    """One projection's stored rows, read in step with the replay."""

    def __init__(self, view: BookView, projection: Projection) -> None:
        self._projection = projection
        self._position_column = projection.table.c.keys().index("position")
        self._stored = self._stored_by_position(view)
        self._expected: defaultdict[object, list[Row]] = defaultdict(list)

    def _stored_by_position(self, view: BookView) -> Iterator[tuple[int, list[Row]]]:
        table = self._projection.table
        query = select(table).order_by(table.c.position)
        rows = view.connection.execute(query, execution_options={"yield_per": ROWS_IN_MEMORY})
        for position, found in groupby(rows, key=lambda row: row.position):
            yield position, [tuple(row) for row in found]

    def expect(self, events: Sequence[RecordedEvent[Event]]) -> None:
        for row in self._projection.fold(events):
            self._expected[row[self._position_column]].append(row)

    def compare(self, recorded: RecordedEvent[Event]) -> None:
        expected = self._expected.pop(recorded.position, None)
        if expected is None:
            return
        position, stored = next(self._stored, (recorded.position, []))
        if position < recorded.position:
            raise self._fault(f"event {position}")
        if Counter(stored) != Counter(expected):
            raise self._fault(_named(recorded))

    def require_no_more_rows(self) -> None:
        for position, _ in self._stored:
            raise self._fault(f"event {position}")

    def _fault(self, where: str) -> BookError:
        return BookError(f"at {where}, the table {self._projection.name} {_REMEDY}")


class _GroupCheck:
    """Every group, folded from its events."""

    def __init__(self, view: BookView) -> None:
        self._view = view
        self._groups: dict[str, GroupOfContracts] = {}
        self._is_held: dict[str, bool] = {}
        self._unfolded: list[RecordedEvent[Event]] = []  # the entries of a close, up to the event that ends it

    def follow(self, recorded: RecordedEvent[Event]) -> None:
        if recorded.originator_id == BookOfAccounts.id:
            return
        name = recorded.group
        if name not in self._groups:
            self._groups[name] = GroupOfContracts.named(name)
        interrupts_a_close = bool(self._unfolded) and self._unfolded[-1].group != name
        if recorded.originator_id != self._groups[name].id or interrupts_a_close:
            raise BookError(f"{_named(recorded)} is in another group's aggregate")
        self._unfolded.append(recorded)
        event = recorded.event
        if isinstance(event, AccountingEvent):
            return
        self._groups[name] = self._groups[name].after(self._unfolded)
        self._unfolded = []
        if isinstance(event, PeriodClosed):
            self._check_close(recorded, event)
        elif isinstance(event, InputReceived) and event.table == TableName.GROUPS:
            row = records.only_row(records.decode(self._view.blobs([event.digest])[event.digest]))
            self._is_held[name] = Terms.from_row(name, row).is_held

    def _check_close(self, recorded: RecordedEvent[Event], closed: PeriodClosed) -> None:
        balances = self._groups[recorded.group].balances
        if not are_equal(balances, closed.state.balances):
            raise BookError(f"{_named(recorded)} has balances that are not the sum of the entries before it")
        if not self._is_held.get(recorded.group) and not has_valid_margin(balances):
            raise BookError(f"{_named(recorded)} has a negative CSM or loss component, or both together")

    def compare_with_snapshots(self) -> None:
        names = sorted(self._groups.keys() - {BOOK_WIDE})
        for name, snapshot in groups_from_snapshots(self._view, names).items():
            if snapshot != self._groups[name]:
                raise BookError(f"the snapshot of {name} {_REMEDY}")

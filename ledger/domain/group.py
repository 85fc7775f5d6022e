"""A group of contracts (14-24): the unit of account, and the aggregate that every posting belongs to.

Its state is folded from its events: its balances are the sum of its entries, and its closes are those that have not
been reopened. Its rules hold whatever the accounting calculates:

- Periods are closed in order, each from the one before.
- A close's entries lead from the balances that the group has to those that were measured.
- Contracts issued have a CSM or a loss component, never both, and neither is negative (44, 47-48).
- Only the latest close is reopened, and by reversing every one of its entries.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from uuid import UUID

from ledger.domain.accounts import Account, Balances
from ledger.domain.aggregate import change_of_input, owner_id
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import BookError
from ledger.domain.events.accounting import AccountingEvent, Entry, Reversed
from ledger.domain.events.base import Decision, Event, RecordedEvent
from ledger.domain.events.inputs import Source
from ledger.domain.events.periods import PeriodClosed, PeriodReopened
from ledger.domain.measurement import Measurement
from ledger.domain.movements import MOVEMENTS
from ledger.domain.records import Record
from ledger.domain.rules import RULES_VERSION
from ledger.domain.state import to_stored


class BrokenRule(BookError):
    """A group refuses a close or a reversal. The book or the accounting is at fault, and not the inputs."""

    def __init__(self, group: str, day: Day, fault: str) -> None:
        super().__init__(f"The close of {group} at {iso(day)} {fault}; nothing was stored. Run `ifrs17 verify`.")


class PeriodOutOfOrder(BrokenRule):
    pass


class EntriesDoNotTie(BrokenRule):
    pass


class InvalidMargin(BrokenRule):
    pass


class ClosedPeriod(NamedTuple):
    day: Day
    position: int  # of its PeriodClosed


@dataclass(frozen=True)
class GroupOfContracts:
    id: UUID
    group: str
    version: int = 0
    balances: Balances = field(default_factory=dict)  # without those that are nil
    closes: tuple[ClosedPeriod, ...] = ()

    @classmethod
    def named(cls, group: str) -> "GroupOfContracts":
        """The group before its first event."""
        return cls(owner_id(group), group)

    @property
    def last_close(self) -> Day:
        return self.closes[-1].day if self.closes else NO_DATE

    def after(self, events: Iterable[RecordedEvent[Event]]) -> "GroupOfContracts":
        version = self.version
        closes = self.closes
        entries: list[Entry] = []
        for recorded in events:
            version = recorded.originator_version
            match recorded.event:
                case AccountingEvent():
                    entries += recorded.event.entries
                case PeriodClosed():
                    closes += (ClosedPeriod(recorded.day, recorded.position),)
                case PeriodReopened():
                    closes = tuple(close for close in closes if close.day != recorded.day)
        return GroupOfContracts(self.id, self.group, version, balances_after(self.balances, entries), closes)

    def receive(self, record: Record, day: Day, rows: int, sources: tuple[Source, ...]) -> Decision:
        return change_of_input(record, day, rows, sources)

    def close_period(self, measurement: Measurement) -> Decision:
        day = measurement.close
        if measurement.previous_close != self.last_close or day <= self.last_close:
            raise PeriodOutOfOrder(self.group, day, "does not follow its last close")
        state = to_stored(measurement.state)
        entries = [entry for event in measurement.events for entry in event.entries]
        closing = balances_after(self.balances, entries)
        if not are_equal(closing, state.balances):
            raise EntriesDoNotTie(self.group, day, "has balances that are not the sum of its entries")
        if not measurement.is_held and not has_valid_margin(closing):
            raise InvalidMargin(self.group, day, "has a negative CSM or loss component, or both together")
        warnings = dict.fromkeys(measurement.warnings)
        closed = PeriodClosed(
            state=state,
            events=len(measurement.events),
            inputs=measurement.input_positions,
            warnings=tuple((warning.code, warning.text) for warning in warnings),
            warning_amounts=tuple(warning.amount for warning in warnings),
            rules=RULES_VERSION,
        )
        return Decision([*measurement.events, closed], day)

    def reopen_period(self, day: Day, posted: Sequence[RecordedEvent[AccountingEvent]]) -> Decision:
        """Reverse the events that the close of this day posted. Nothing is ever deleted."""
        if day != self.last_close:
            raise PeriodOutOfOrder(self.group, day, "is not its last, so it cannot be reopened")
        reversals = [_reversal_of(recorded) for recorded in posted if recorded.event.entries]
        return Decision([*reversals, PeriodReopened()], day)


def balances_after(opening: Balances, entries: Iterable[Entry]) -> Balances:
    balances = dict(opening)
    for movement, amount, _ in entries:
        for account, sign in MOVEMENTS[movement].balance_signs:
            balances[account] = balances.get(account, 0) + sign * amount
    return {account: amount for account, amount in balances.items() if amount}


def are_equal(balances: Balances, stored: Mapping[str, int]) -> bool:
    """Whether folded balances are those that a close stores as its control total."""
    return balances == {account: amount for account, amount in stored.items() if amount}


def has_valid_margin(balances: Balances) -> bool:
    """For contracts issued. Reinsurance held may have a net cost as its CSM, and a loss recovery beside it (65-66B)."""
    return min(balances.get(Account.CSM, 0), balances.get(Account.LOSS_COMPONENT, 0)) == 0


def _reversal_of(recorded: RecordedEvent[AccountingEvent]) -> Reversed:
    entries = tuple(_opposite(entry) for entry in recorded.event.entries)
    return Reversed(entries=entries, step=recorded.event.step, reverses=recorded.position)


def _opposite(entry: Entry) -> Entry:
    movement, amount, translated = entry
    return Entry(movement, -amount, None if translated is None else -translated)

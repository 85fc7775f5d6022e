"""The market data: the aggregate that owns the inputs which the whole book shares.

They are the curves, exchange rates and patterns, and with them the settings, the portfolios, their allocations and the
chart of accounts. It posts nothing. Groups read its inputs when they are measured.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar
from uuid import UUID

from ledger.domain.aggregate import change_of_input, owner_id
from ledger.domain.dates import Day
from ledger.domain.events.base import Decision, Event, RecordedEvent
from ledger.domain.events.inputs import Source
from ledger.domain.records import BOOK_WIDE, Record


@dataclass(frozen=True)
class MarketData:
    id: ClassVar[UUID] = owner_id(BOOK_WIDE)
    group: ClassVar[str] = BOOK_WIDE

    version: int = 0

    def after(self, events: Iterable[RecordedEvent[Event]]) -> "MarketData":
        return MarketData(max((recorded.originator_version for recorded in events), default=self.version))

    def receive(self, record: Record, day: Day, rows: int, sources: tuple[Source, ...]) -> Decision:
        return change_of_input(record, day, rows, sources)

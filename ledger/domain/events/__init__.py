"""The events. Each has the date on which it takes effect, and the time at which it was recorded.

Events carry results and workings, so replay never recalculates and a later release cannot change a past figure.
A class's `TOPIC` is what a book stores: changing an event's shape means a new topic and an upcaster.
"""

import datetime as dt
from typing import Any, ClassVar, NamedTuple
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field

from ledger.measurement.state import State

BY_TOPIC: dict[str, type["Event"]] = {}
BY_NAME: dict[str, type["Event"]] = {}


class Event(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    TOPIC: ClassVar[str]

    originator_id: UUID = Field(exclude=True)
    originator_version: int = Field(exclude=True)
    change: int  # the position of the first event of the command that recorded it
    recorded_at: dt.datetime
    recorded_by: str
    software: str
    date: dt.date | None = None
    group: str = ""

    def __init_subclass__(cls, topic: str = "", **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if topic:
            cls.TOPIC = topic
            BY_TOPIC[topic] = BY_NAME[cls.__name__] = cls


# The book's own events


class BookCreated(Event, topic="book-created.1"):
    format: int


class ChangeCommitted(Event, topic="change-committed.1"):
    """The last event of every command: a book is only ever read as known at one of these."""

    command: str
    reason: str = ""


class BookClosed(Event, topic="book-closed.1"):
    pass


class BookReopened(Event, topic="book-reopened.1"):
    pass


class BookLocked(Event, topic="book-locked.1"):
    """Closes up to and including `date` are signed off."""


class BookUnlocked(Event, topic="book-unlocked.1"):
    """Closes from `date` on may be changed again."""


class PositionLabelled(Event, topic="position-labelled.1"):
    label: str
    position: int


class JournalExported(Event, topic="journal-exported.1"):
    """A batch: the entries recorded after one position and up to another, and the file as it went out."""

    batch: int
    after: int
    through: int
    format: str
    translated: bool = False
    entries: int
    digest: str


# Inputs


class Source(NamedTuple):
    file: str
    sheet: str
    digest: str
    rows: str


class InputChanged(Event):
    table: str
    key: tuple[str, ...] = ()
    first_day: int
    last_day: int
    order: int = 0
    digest: str = ""
    rows: int = 0
    sources: tuple[Source, ...] = ()


class InputReceived(InputChanged, topic="input-received.1"):
    pass


class InputWithdrawn(InputChanged, topic="input-withdrawn.1"):
    pass


# Measurement


# A movement, its amount, and the same in the reporting currency where that differs.
Entry = tuple[str, int, int | None]


class Measured(Event):
    """In the workings, a whole number is an amount in minor units."""

    entries: tuple[Entry, ...] = ()
    step: str = ""
    workings: dict[str, int | float | str] = {}
    inputs: tuple[str, ...] = ()  # digests of the estimates behind it


class Recognised(Measured, topic="recognised.1"):
    pass


class InterestAccreted(Measured, topic="interest-accreted.1"):
    pass


class CashSettled(Measured, topic="cash-settled.1"):
    pass


class ServiceProvided(Measured, topic="service-provided.1"):
    pass


class ClaimsIncurred(Measured, topic="claims-incurred.1"):
    pass


class AssumptionChanged(Measured, topic="assumption-changed.1"):
    pass


class ExperienceAdjusted(Measured, topic="experience-adjusted.1"):
    pass


class CurveChanged(Measured, topic="curve-changed.1"):
    pass


class VariableFeeAdjusted(Measured, topic="variable-fee-adjusted.1"):
    pass


class UnderlyingItemsChecked(Measured, topic="underlying-items-checked.1"):
    pass


class LossRecognised(Measured, topic="loss-recognised.1"):
    pass


class LossReversed(Measured, topic="loss-reversed.1"):
    pass


class LossComponentAllocated(Measured, topic="loss-component-allocated.1"):
    pass


class CsmReleased(Measured, topic="csm-released.1"):
    pass


class PremiumEarned(Measured, topic="premium-earned.1"):
    pass


class AcquisitionAmortised(Measured, topic="acquisition-amortised.1"):
    pass


class AcquisitionAssetMeasured(Measured, topic="acquisition-asset-measured.1"):
    pass


class ReinsuranceRecovered(Measured, topic="reinsurance-recovered.1"):
    pass


class FinanceDisaggregated(Measured, topic="finance-disaggregated.1"):
    pass


class AmountAllocated(Measured, topic="amount-allocated.1"):
    pass


class OtherResultNoted(Measured, topic="other-result-noted.1"):
    pass


class ExchangeDifferenceRecognised(Measured, topic="exchange-difference-recognised.1"):
    pass


class Derecognised(Measured, topic="derecognised.1"):
    pass


class Reversed(Measured, topic="reversed.1"):
    reverses: int


class PeriodClosed(Event, topic="period-closed.1"):
    state: State
    events: int  # how many, directly before this one, measured the period
    inputs: tuple[int, ...] = ()  # the positions of the inputs that were read
    warnings: tuple[tuple[str, str], ...] = ()


class PeriodReopened(Event, topic="period-reopened.1"):
    pass

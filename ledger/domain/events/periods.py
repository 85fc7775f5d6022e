"""The events that end a group's close, and its reversal. The close's own events come directly before them."""

from pydantic import Field

from ledger.domain.events.base import Event
from ledger.domain.events.stored_state import StoredState
from ledger.domain.rules import FIRST_RULES, FORMAT_BY_RULES


class PeriodClosed(Event, topic="period-closed.1"):
    """A group has been measured and posted up to the event's date."""

    state: StoredState = Field(description="What the next period opens from")
    events: int = Field(description="How many events, directly before this one, measured the period")
    inputs: tuple[int, ...] = Field((), description="The positions of the inputs that were read")
    warnings: tuple[tuple[str, str], ...] = Field((), description="Each warning's code and text")
    rules: int = Field(FIRST_RULES, description="The version of the accounting rules that measured the period")

    def format_needed(self) -> int:
        return FORMAT_BY_RULES[self.rules]


class PeriodReopened(Event, topic="period-reopened.1"):
    """A group's close of the event's date has been reversed, by the events directly before this one."""

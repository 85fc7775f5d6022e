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
    warning_amounts: tuple[float, ...] = Field(
        (), description="What is at stake in each warning, in the reporting currency if the book has one"
    )
    rules: int = Field(FIRST_RULES, description="The version of the accounting rules that measured the period")

    def warnings_with_amounts(self) -> list[tuple[str, float]]:
        """Each warning's text and amount. The first release stored no amounts."""
        amounts = self.warning_amounts or (0.0,) * len(self.warnings)
        return [(text, amount) for (_, text), amount in zip(self.warnings, amounts, strict=True)]

    def format_needed(self) -> int:
        return FORMAT_BY_RULES[self.rules]


class PeriodReopened(Event, topic="period-reopened.1"):
    """A group's close of the event's date has been reversed, by the events directly before this one."""

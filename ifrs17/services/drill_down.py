"""From a reported figure down to its evidence: the groups, their entries, an event, and the input rows that it read."""

from collections.abc import Collection

from ifrs17.services.figures import Figures, select
from ledger.domain.book import Change
from ledger.domain.dates import Day
from ledger.domain.dimensions import Dimension
from ledger.domain.errors import Refused
from ledger.domain.events.base import Event, RecordedEvent, holds
from ledger.domain.events.inputs import InputChanged, InputReceived
from projections import trail_queries
from reports.audit.breakdown import Figure, by_group, entries
from reports.audit.differences import CAUSE_COLUMNS, diff
from reports.audit.event import event_entries, input_rows, workings
from reports.audit.phrases import timestamp
from reports.audit.trail import event_detail
from reports.rows import Report

__all__ = [
    "CAUSE_COLUMNS",
    "Figure",
    "by_group",
    "change_at",
    "closing_positions",
    "differences_of",
    "entries",
    "event_at",
    "event_detail",
    "event_entries",
    "input_at",
    "input_rows",
    "inputs_behind",
    "timestamp",
    "workings",
]


class NotAnInput(Refused):
    def __init__(self, position: int) -> None:
        super().__init__(f"The event at position {position} is not an input.")


def closing_positions(figures: Figures, day: Day, groups: Collection[str]) -> dict[str, int]:
    """Where in the log each group's last close on or before the day is."""
    closings = figures.view.closings(figures.last_close(day), groups)
    return {group: closing.position for group, closing in closings.items()}


def event_at(figures: Figures, position: int) -> RecordedEvent[Event]:
    return trail_queries.event_at(figures.view, position)


def inputs_behind(figures: Figures, recorded: RecordedEvent[Event]) -> list[RecordedEvent[InputChanged]]:
    return trail_queries.inputs_behind(figures.view, recorded)


def input_at(figures: Figures, position: int) -> RecordedEvent[InputChanged]:
    recorded = event_at(figures, position)
    if not holds(recorded, InputReceived):
        raise NotAnInput(position)
    return recorded


def change_at(figures: Figures, position: int) -> Change:
    """The command that recorded the event at a position."""
    return trail_queries.change_at(figures.book, event_at(figures, position).position)


def differences_of(figures: Figures, change: Change) -> Report:
    """What one command moved, by group and in each group's own currency."""
    views = [figures.view.at(change.first - 1), figures.view.at(change.last)]
    return diff(*Figures.over(views, select(Dimension.GROUP, figures.selection.filters)))

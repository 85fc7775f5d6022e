"""From a reported figure down to its evidence: the groups, their entries, an event, and the input rows that it read."""

from collections.abc import Collection

from ifrs17.services.figures import Figures, select
from ledger.domain.book import Change
from ledger.domain.dates import Day
from ledger.domain.errors import Refused
from ledger.domain.events.base import Event, RecordedEvent, holds
from ledger.domain.events.inputs import InputChanged, InputReceived
from reports.audit import differences, drilling
from reports.audit import trail as trail_reports
from reports.audit.drilling import Figure, event_at, workings
from reports.audit.trail import timestamp
from reports.rows import Report, as_rows

__all__ = [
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


def by_group(figures: Figures, figure: Figure) -> Report:
    return as_rows(drilling.by_group(figures, figure))


def entries(figures: Figures, figure: Figure) -> Report:
    """There are none behind a figure that comes from the estimates, such as a maturity analysis."""
    return as_rows(drilling.entries(figures, figure))


def closing_positions(figures: Figures, day: Day, groups: Collection[str]) -> dict[str, int]:
    """Where in the log each group's last close on or before the day is."""
    closings = figures.view.closings(figures.view.book.close_on_or_before(day), groups)
    return {group: closing.position for group, closing in closings.items()}


def event_entries(figures: Figures, recorded: RecordedEvent[Event]) -> Report:
    return as_rows(drilling.event_entries(figures, recorded))


def event_detail(figures: Figures, recorded: RecordedEvent[Event]) -> str:
    terms = figures.catalogue.groups.get(recorded.group)
    return trail_reports.detail(recorded, terms.decimals if terms else 2)


def inputs_behind(figures: Figures, recorded: RecordedEvent[Event]) -> list[RecordedEvent[InputChanged]]:
    return list(drilling.inputs_behind(figures, recorded.position, recorded).values())


def input_at(figures: Figures, position: int) -> RecordedEvent[InputChanged]:
    recorded = event_at(figures, position)
    if not holds(recorded, InputReceived):
        raise NotAnInput(position)
    return recorded


def input_rows(figures: Figures, recorded: RecordedEvent[InputChanged], rows: slice) -> Report:
    return as_rows(drilling.input_rows(figures, recorded, rows))


def change_at(figures: Figures, position: int) -> Change:
    """The command that recorded the event at a position."""
    first = event_at(figures, position).stamp.change
    return next(change for change in figures.view.book.changes if change.first == first)


def differences_of(figures: Figures, change: Change) -> Report:
    """What one command moved, by group and in each group's own currency."""
    views = [figures.view.at(change.first - 1), figures.view.at(change.last)]
    return as_rows(differences.diff(*Figures.over(views, select("group", figures.selection.filters))))

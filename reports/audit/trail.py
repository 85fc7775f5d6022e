"""The audit trail: the events, each with a line that says what it did, and the commands that stored them."""

from ledger.domain.book import BookOfAccounts, Change
from ledger.domain.dates import iso
from ledger.domain.errors import counted
from ledger.domain.events.accounting import AccountingEvent, Entry, Reversed
from ledger.domain.events.base import Event, RecordedEvent
from ledger.domain.events.book import (
    BatchDelivered,
    BookCreated,
    ChangeCommitted,
    DeliveryBegun,
    FormatRaised,
    GeneralLedgerClosed,
    JournalExported,
    PositionLabelled,
)
from ledger.domain.events.inputs import InputChanged
from ledger.domain.events.periods import PeriodClosed
from ledger.domain.events.rules import RulesTakenUp
from ledger.domain.input_names import describe
from ledger.domain.movements import MOVEMENTS
from projections.figures import Figures
from projections.trail_queries import TrailFilter, count_matching, matching_events
from reports.audit.phrases import amount_text, decimals_of_group, sources_text, timestamp, workings_texts
from reports.keys import ReportKind
from reports.rows import Cell, Report

_TRAIL_COLUMNS = ("position", "recorded_at", "recorded_by", "date", "group", "event", "detail", "change")
_HISTORY_COLUMNS = ("change", "position", "recorded_at", "recorded_by", "command", "reason", "label")


def trail(figures: Figures, wanted: TrailFilter, limit: int | None = None, offset: int = 0) -> Report:
    """The report's `count` is of all the events that match, whatever `limit` and `offset` leave out."""
    rows = [_event_row(figures, recorded) for recorded in matching_events(figures, wanted, limit, offset)]
    is_whole = limit is None and not offset
    count = len(rows) if is_whole else count_matching(figures, wanted)
    return Report(ReportKind.TRAIL, _TRAIL_COLUMNS, rows, count=count)


def _event_row(figures: Figures, recorded: RecordedEvent[Event]) -> tuple[Cell, ...]:
    return (
        recorded.position,
        timestamp(recorded.stamp.recorded_at),
        recorded.stamp.recorded_by,
        recorded.date,
        recorded.group,
        recorded.name,
        event_detail(figures, recorded),
        recorded.stamp.change,
    )


def event_detail(figures: Figures, recorded: RecordedEvent[Event]) -> str:
    """Blank for an event whose name and date say it all."""
    decimals = decimals_of_group(figures.catalogue.groups, recorded.group)
    match recorded.event:
        case Reversed() as event:
            return f"reverses {event.reverses}: {_accounting_detail(event, decimals)}"
        case RulesTakenUp(workings=workings) as event:
            versions = f"from version {workings.earlier_rules} to {workings.rules}"
            profit = amount_text(workings.profit, decimals)
            return f"{_accounting_detail(event, decimals)}; {versions}, which moves profit by {profit}"
        case AccountingEvent() as event:
            return _accounting_detail(event, decimals)
        case InputChanged() as event:
            return _input_detail(event)
        case PeriodClosed() as event:
            return _close_detail(event, decimals)
        case ChangeCommitted(command=command, reason=reason):
            stored = f"{command}, from position {recorded.stamp.change}"
            return f"{stored}: {reason}" if reason else stored
        case PositionLabelled(label=label, position=position):
            return f"{label} is position {position}"
        case JournalExported() as event:
            lines = counted(event.entries, "journal line")
            return f"batch {event.batch}, {event.format}: {lines}, SHA-256 {event.digest}"
        case GeneralLedgerClosed(open_day=open_day):
            return f"corrections are dated {iso(open_day)}"
        case DeliveryBegun(batch=batch, file=file) | BatchDelivered(batch=batch, file=file):
            return f"batch {batch}, to {file}"
        case BookCreated() | FormatRaised() as event:
            return f"format {event.format}, by release {recorded.stamp.software}"
        case _:
            return ""


def _accounting_detail(event: AccountingEvent, decimals: int) -> str:
    """Its entries, or its workings if it posts nothing."""
    if event.entries:
        parts = [_entry_text(entry, decimals) for entry in event.entries]
    else:
        parts = [f"{name} {text}" for name, text in workings_texts(event.workings, decimals).items()]
    detail = "; ".join(parts)
    return f"{event.step}: {detail}" if event.step else detail


def _entry_text(entry: Entry, decimals: int) -> str:
    """An exchange difference has an amount only in the reporting currency."""
    amount = amount_text(entry.amount, decimals) if entry.amount else "(translated)"
    return f"{MOVEMENTS[entry.movement].description} {amount}"


def _input_detail(event: InputChanged) -> str:
    detail = describe(event.table, "", event.key)  # the group has a column of its own
    if event.rows:
        detail += f": {counted(event.rows, 'row')}"
    if event.sources:
        detail += f" from {sources_text(event)}"
    return detail


def _close_detail(event: PeriodClosed, decimals: int) -> str:
    carrying_amount = amount_text(sum(event.state.balances.values()), decimals)
    warnings = [f"warning: {text}" for _, text in event.warnings]
    return "; ".join([f"carrying amount {carrying_amount}", f"rules version {event.rules}", *warnings])


def history(figures: Figures) -> Report:
    """Every command that was stored, oldest first."""
    book = figures.book
    return Report(ReportKind.HISTORY, _HISTORY_COLUMNS, [_change_row(book, change) for change in book.changes])


def _change_row(book: BookOfAccounts, change: Change) -> tuple[Cell, ...]:
    labels = ", ".join(label for label, position in book.labels.items() if position == change.last)
    recorded_at = timestamp(change.recorded_at)
    return change.first, change.last, recorded_at, change.recorded_by, change.command, change.reason, labels

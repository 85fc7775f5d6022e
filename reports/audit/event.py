"""One event in full: its entries with their formulas, its workings, and for an input its rows."""

from ledger.domain.citations import Posted, paragraph
from ledger.domain.events.accounting import AccountingEvent, Reversed
from ledger.domain.events.base import Event, RecordedEvent
from ledger.domain.events.inputs import InputChanged, record_of
from ledger.domain.input_names import describe
from ledger.domain.money import to_decimal
from ledger.domain.movements import MOVEMENTS
from projections.figures import Figures
from projections.stored_inputs import rows_of_record
from reports.audit.formulas import formula
from reports.audit.phrases import SIGNIFICANT_DIGITS, decimals_of_group, in_words, source_text, workings_texts
from reports.keys import ReportKind
from reports.rows import Report

_ENTRY_COLUMNS = ("movement", "paragraph", "formula", "currency", "amount")


def event_entries(figures: Figures, recorded: RecordedEvent[Event]) -> Report:
    """In the group's own currency. Only an accounting event has any."""
    event = recorded.event
    if not isinstance(event, AccountingEvent):
        return Report(ReportKind.ENTRIES, _ENTRY_COLUMNS, [])
    groups = figures.catalogue.groups
    currency = groups[recorded.group].currency if recorded.group in groups else ""
    decimals = decimals_of_group(groups, recorded.group)
    rows = []
    for entry, cited in zip(event.entries, _paragraphs(figures, recorded.group, recorded.position, event), strict=True):
        movement = MOVEMENTS[entry.movement]
        worked = formula(event.workings, movement, decimals)
        rows.append((movement.description, cited, worked, currency, to_decimal(entry.amount, decimals)))
    return Report(ReportKind.ENTRIES, _ENTRY_COLUMNS, rows)


def _paragraphs(figures: Figures, group: str, position: int, event: AccountingEvent) -> list[str]:
    """One for each entry. The reversal of a close cites what the close did."""
    terms = figures.catalogue.groups.get(group)
    if terms is None:  # the group has been withdrawn since
        return [MOVEMENTS[entry.movement].paragraph for entry in event.entries]
    close = _close_up_to(figures, event.reverses if isinstance(event, Reversed) else position)
    return [paragraph(Posted(entry, close[-1].workings, terms, close)) for entry in close[-1].entries]


def _close_up_to(figures: Figures, position: int) -> list[AccountingEvent]:
    """A close's accounting events stand together in the log, after an event of another kind."""
    events: list[AccountingEvent] = []
    while isinstance(event := figures.view.events_at([position])[position].event, AccountingEvent):
        events.insert(0, event)
        position -= 1
    return events


def workings(figures: Figures, recorded: RecordedEvent[Event]) -> list[tuple[str, str]]:
    """Each one's name and value."""
    if not isinstance(recorded.event, AccountingEvent):
        return []
    decimals = decimals_of_group(figures.catalogue.groups, recorded.group)
    texts = workings_texts(recorded.event.workings, decimals, f",.{SIGNIFICANT_DIGITS}g")
    return [(in_words(name), text) for name, text in texts.items()]


def input_rows(figures: Figures, recorded: RecordedEvent[InputChanged], rows: slice) -> Report:
    """As they are stored: sorted, and with rows of one identity added up."""
    event = recorded.event
    table = rows_of_record(figures.view, record_of(recorded), rows)
    return Report(
        ReportKind.INPUT,
        table.columns,
        table.rows,
        title=describe(event.table, recorded.group, event.key),
        count=event.rows,
        sources=[source_text(source) for source in event.sources],
    )

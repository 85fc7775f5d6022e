"""From a reported figure to the entries that add up to it, with their formulas and the inputs behind them.

A figure is described by its weight: the sign with which each movement enters it. Only the entries that still stand are
explained. What was reversed is in the trail.
"""

from collections.abc import Callable, Iterator, Sequence

from ledger.domain.citations import Posted, paragraph
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import Refused, nearest
from ledger.domain.events.accounting import AccountingEvent
from ledger.domain.events.base import RecordedEvent
from ledger.domain.events.periods import PeriodClosed
from ledger.domain.input_names import describe
from ledger.domain.movement import Movement
from ledger.domain.movements import CLAIMS_INCURRED, MOVEMENTS, PAST_CLAIMS
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.terms import Terms
from projections.balances import BALANCE_COLUMNS, balance_effects, in_reporting_currency
from projections.figures import Figures
from projections.income import INCOME_LINES, income_effects
from projections.trail_queries import inputs_read_by
from reports.audit.claims_roll import roll_forward_lines
from reports.audit.formulas import formula
from reports.audit.phrases import sources_text
from reports.keys import ReportKind
from reports.locale import line_name
from reports.rows import Cell, Report

# From a group, a movement and the step that it was posted for, to its sign in a figure: 0 if it is no part of it.
Weight = Callable[[Terms, Movement, str], int]

_COLUMNS = (
    *("position", "date", "group", "event", "step", "movement", "description", "paragraph"),
    *("currency", "amount", "formula", "inputs"),
)


def explain_line(figures: Figures, line: str, start: Day | None, end: Day) -> Report:
    """A balance is every entry to date, or with `start` its change. Any other line is the period's."""
    weight = weight_of(line)
    if start is None:
        return explain(figures, weight, NO_DATE, end, f"{line_name(line)}, at {iso(end)}")
    return explain(figures, weight, start, end, f"{line_name(line)}, from {iso(start)} to {iso(end)}")


def weight_of(line: str) -> Weight:
    """Of a line of the income statement, a balance, or a movement with any part that was split from it."""
    if line in INCOME_LINES:
        return lambda terms, movement, step: income_effects(movement, terms.side).get(line, 0)
    if line in BALANCE_COLUMNS:
        return lambda terms, movement, step: balance_effects(movement, terms.model).get(line, 0)
    if line in MOVEMENTS:
        return lambda terms, movement, step: int(MOVEMENTS[line] in (movement, movement.whole))
    raise Refused(f"{line!r} is no balance or statement line. {nearest(line, [*BALANCE_COLUMNS, *INCOME_LINES])}")


def explain(figures: Figures, weight: Weight, start: Day, end: Day, title: str = "") -> Report:
    if _holds_accrual(figures, start, end):
        warn(
            NoticeCode.ONLY_BOOKED_ENTRIES,
            "Only booked entries are explained: between closes, the reported figure also holds an accrual.",
        )
    rows: list[tuple[Cell, ...]] = []
    for day in figures.closes:
        if start <= day <= end:
            for _, closing in sorted(figures.closings(day).items()):
                rows += _rows_of_close(figures, closing, weight)
    return Report(ReportKind.EXPLAIN, _COLUMNS, rows, title=title)


def _holds_accrual(figures: Figures, start: Day, end: Day) -> bool:
    starts_between_closes = start - 1 not in figures.closes and figures.last_close(start) != NO_DATE
    return starts_between_closes or end not in figures.closes


def _rows_of_close(figures: Figures, closing: RecordedEvent[PeriodClosed], weight: Weight) -> list[tuple[Cell, ...]]:
    terms = figures.groups[closing.group]
    events = figures.view.accounting_events(closing)
    close = [recorded.event for recorded in events]
    rows = [row for recorded in events for row in _rows_of_event(figures, terms, recorded, close, weight)]
    if not rows:
        return []
    inputs = _inputs_text(figures, closing.event)
    return [(*row, inputs) for row in rows]


def _rows_of_event(
    figures: Figures,
    terms: Terms,
    recorded: RecordedEvent[AccountingEvent],
    close: Sequence[AccountingEvent],
    weight: Weight,
) -> Iterator[tuple[Cell, ...]]:
    event = recorded.event
    currency = figures.currency(terms)
    shown = in_reporting_currency(event.entries) if figures.selection.translate else event.entries
    for entry, as_shown in zip(event.entries, shown, strict=True):
        movement = MOVEMENTS[entry.movement]
        amount = as_shown.amount * weight(terms, movement, event.step)
        if amount:
            yield (
                recorded.position,
                recorded.date,
                recorded.group,
                recorded.name,
                event.step,
                movement.name,
                movement.description,
                paragraph(Posted(entry, event.workings, terms, close)),
                currency,
                figures.money(amount, currency),
                _formula_text(terms, event, movement, close),
            )


def _formula_text(terms: Terms, event: AccountingEvent, movement: Movement, close: Sequence[AccountingEvent]) -> str:
    text = formula(event.workings, movement, terms.decimals)
    if text and terms.is_held:
        text = f"{text} (as if issued; the entry is its mirror image)"
    if movement in (CLAIMS_INCURRED, PAST_CLAIMS):
        return "\n".join([text, *roll_forward_lines(close, terms.decimals)])
    return text


def _inputs_text(figures: Figures, closing: PeriodClosed) -> str:
    lines = []
    for received in inputs_read_by(figures.view, closing):
        record = describe(received.event.table, received.group, received.event.key)
        lines.append(f"{record} (event {received.position}): {sources_text(received.event)}")
    return "\n".join(lines)

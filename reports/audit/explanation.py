"""From a reported figure to its events, their formulas, and the input rows behind them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from ledger.domain import old_events as events
from ledger.domain.dates import NO_DATE, Day, iso, to_date
from ledger.domain.errors import Refused, nearest
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import describe
from ledger.domain.terms import Terms
from ledger.measurement.movements import MOVEMENTS
from ledger.storage.view import BookView
from projections.balances import BALANCE_COLUMNS, balance_effects
from projections.figures import Figures
from projections.income import INCOME_LINES, income_effects
from reports.audit.formulas import formula
from reports.audit.trail import source_text
from reports.locale import label
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd

Weight = Callable[[Terms, str, str], int]  # the sign with which a group's movement, in a step, enters a figure
COLUMNS = ("position", "date", "group", "event", "step", "movement", "description", "paragraph", "currency", "amount")


def weight_of(line: str) -> Weight:
    if line in INCOME_LINES:
        return lambda terms, movement, step: income_effects(MOVEMENTS[movement], terms.side).get(line, 0)
    if line in BALANCE_COLUMNS:
        return lambda terms, movement, step: balance_effects(MOVEMENTS[movement], terms.model).get(line, 0)
    if line in MOVEMENTS:
        return lambda terms, movement, step: int(movement == line)
    raise Refused(f"{line!r} is no balance or statement line. {nearest(line, [*BALANCE_COLUMNS, *INCOME_LINES])}")


def inputs_text(view: BookView, closed: events.PeriodClosed) -> str:
    lines = []
    for position, x in view.events_at(closed.event.inputs).items():
        event = x.event
        sources = "; ".join(map(source_text, event.sources))
        lines.append(f"{describe(event.table, x.group, event.key)} (event {position}): {sources}")
    return "\n".join(lines)


def explain(figures: Figures, weight: Weight, start: Day, end: Day, title: str) -> pd.DataFrame:
    """The standing entries that add up to a figure. What was reversed is in the trail, not here."""
    view, rows = figures.view, []
    if end not in figures.closes or (
        start != NO_DATE and start - 1 not in figures.closes and figures.last_close(start) != NO_DATE
    ):
        warn(
            NoticeCode.ONLY_BOOKED_ENTRIES,
            "Only booked entries are explained: between closes, the reported figure also holds an accrual.",
        )
    for day in (day for day in figures.closes if start <= day <= end):
        for name, closed in sorted(view.closings(day, figures.groups).items()):
            terms, inputs = figures.groups[name], ""
            for x in view.accounting_events(closed):
                at, event = x.position, x.event
                for movement, amount, translated in event.entries:
                    amount = translated if figures.selection.translate and translated is not None else amount
                    if amount := amount * weight(terms, movement, event.step):
                        inputs = inputs or inputs_text(view, closed)
                        row, currency = MOVEMENTS[movement], figures.currency(terms)
                        about = type(event).__name__, event.step, movement, row.description, row.paragraph
                        text = formula(event, movement, terms.decimals)
                        text += " (as if issued; the entry is its mirror image)" * bool(terms.is_held and text)
                        rows.append(
                            (at, to_date(day), name, *about, currency, figures.money(amount, currency), text, inputs)
                        )
    return frame(rows, (*COLUMNS, "formula", "inputs"), "explain", title=title)


def explain_line(figures: Figures, line: str, start: Day | None, end: Day) -> pd.DataFrame:
    """A balance is every entry to date, or with `start` its change; any other line is the period's."""
    span = f"at {iso(end)}" if start is None else f"from {iso(start)} to {iso(end)}"
    title = f"{label(line).removeprefix('of which ')}, {span}"
    return explain(figures, weight_of(line), NO_DATE if start is None else start, end, title)

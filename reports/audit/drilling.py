"""From one figure of a statement or note to its groups, to a group's entries, and to an event's input rows."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from ledger.domain import old_events as events
from ledger.domain import records
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.errors import Refused
from ledger.domain.money import to_decimal
from ledger.domain.records import describe
from ledger.measurement.movements import MOVEMENTS
from projections import totals
from projections.figures import Figures
from projections.source import MovementTotal
from reports import statements
from reports.audit.explanation import Weight, explain, weight_of
from reports.audit.formulas import formula
from reports.audit.stored_inputs import as_table
from reports.audit.trail import amount_text, source_text
from reports.notes import NOTES, disclose, sign_in_note
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd


class Figure(NamedTuple):
    report: str  # position, profit-or-loss, balances, or a note
    line: str
    column: str
    start: Day
    end: Day

    def resolved(self) -> Figure:
        """A comparative is the same figure at other dates."""
        if self.column != "comparative":
            return self
        start, end = statements.year_earlier(self.start, self.end)
        return self._replace(column="current", start=start, end=self.start - 1 if self.report == "position" else end)


def by_group(figures: Figures, figure: Figure) -> pd.DataFrame:
    """The report itself, split by group, so that the parts are sure to add up to the figure."""
    report, line, column, start, end = figure.resolved()
    figures = figures.split_by("group", "portfolio")
    found: list[tuple[Any, ...]]
    if report in NOTES:
        note = disclose(figures.split_by("group"), report, start, end).frame()
        rows = note[note["line"] == line].to_dict("records") if "group" in note and column in note else []
        found = [(x["group"], figures.groups[x["group"]].portfolio, x["currency"], x[column]) for x in rows]
    else:
        sums = {
            "position": lambda: totals.position_sums(figures, end),
            "balances": lambda: totals.balance_sums(figures, end),
            "profit-or-loss": lambda: totals.income_sums(figures, start, end),
        }
        if report not in sums:
            raise Refused(f"{report!r} is no statement or note.")
        found = [(*key, figures.money(row[line], key[-1])) for key, row in sums[report]().sorted()]
    found = sorted((row for row in found if row[-1]), key=lambda row: -abs(row[-1]))
    return frame(found, ("group", "portfolio", "currency", "amount"), "groups")


def _note_weight(figures: Figures, figure: Figure) -> Weight:
    line = "closing" if figure.line.startswith(("opening", "closing")) else figure.line
    column = "total" if figure.report == "new-business" else figure.column

    @cache
    def weight(group: str, movement: str, step: str) -> int:
        total = MovementTotal(figures.groups[group], MOVEMENTS[movement], step, 1)
        return sign_in_note(figures, figure.report, total, line, column, figure.start, figure.end)

    return lambda terms, movement, step: weight(terms.group, movement, step)


def entries(figures: Figures, figure: Figure) -> pd.DataFrame:
    """Empty for a figure that comes from the standing estimates and not from entries."""
    figure = figure.resolved()
    report, line, _, start, end = figure
    if report in NOTES:
        if NOTES[report].at_a_date or line.startswith(("year_", "later")):
            return explain(figures, lambda *_: 0, end, end, "")
        span = {"opening": (NO_DATE, start - 1), "closing": (NO_DATE, end)}.get(line.partition("_")[0], (start, end))
        return explain(figures, _note_weight(figures, figure), *span, "")
    if report != "position":
        return explain(figures, weight_of(line), NO_DATE if report == "balances" else start, end, "")
    sign, parts = -1 if line.endswith("assets") else 1, [weight_of("total"), weight_of("acquisition_asset")]
    return explain(figures, lambda *posting: sign * sum(part(*posting) for part in parts), NO_DATE, end, "")


def event_at(figures: Figures, position: int) -> events.Event:
    found = figures.view.events_at([position]) if 0 < position <= figures.view.position else {}
    if not found:
        raise Refused(f"There is no event at position {position} in the book as known here.")
    return found[position]


def _terms(figures: Figures, event: events.Event) -> tuple[str, int]:
    terms = figures.catalogue.groups.get(event.group)
    return (terms.currency, terms.decimals) if terms else ("", 2)


def event_entries(figures: Figures, event: events.Event) -> pd.DataFrame:
    currency, decimals = _terms(figures, event)
    rows = [
        (
            MOVEMENTS[name].description,
            MOVEMENTS[name].paragraph,
            formula(event.event, name, decimals),
            currency,
            to_decimal(amount, decimals),
        )
        for name, amount, _ in (event.event.entries if isinstance(event.event, events.Measured) else ())
    ]
    return frame(rows, ("movement", "paragraph", "formula", "currency", "amount"), "entries")


def workings(figures: Figures, event: events.Event) -> list[tuple[str, str]]:
    found: dict[str, Any] = event.event.workings.by_name() if isinstance(event.event, events.Measured) else {}
    decimals = _terms(figures, event)[1]
    return [
        (
            name.replace("_", " "),
            amount_text(x, decimals) if isinstance(x, int) else f"{x:,.13g}" if isinstance(x, float) else x,
        )
        for name, x in found.items()
    ]


def inputs_behind(figures: Figures, position: int, event: events.Event) -> dict[int, events.InputChanged]:
    """An input is its own; any other event's are those that its close read, the event's own estimates first."""
    recorded, event = event, event.event
    if isinstance(event, events.InputChanged):
        return {position: recorded} if event.digest else {}
    if isinstance(event, events.Reversed):
        return inputs_behind(figures, event.reverses, event_at(figures, event.reverses))
    closed = event
    while isinstance(closed, events.Measured):
        closed = event_at(figures, position := position + 1).event
    found = figures.view.events_at(closed.inputs) if isinstance(closed, events.PeriodClosed) else {}
    own = getattr(event, "inputs", ())
    return dict(
        sorted(found.items(), key=lambda item: (item[1].event.digest not in own, item[1].event.table != "cashflows"))
    )


def input_rows(figures: Figures, event: events.InputChanged, rows: slice) -> pd.DataFrame:
    """As stored: sorted, with rows of one identity added up."""
    record, event = events.record_of(event), event.event
    table = as_table(record, records.take(figures.view.contents([record])[0][1], rows))
    about = {"title": describe(event.table, record.owner, event.key), "sources": list(map(source_text, event.sources))}
    return frame(zip(*table.values(), strict=True), table, "input", count=event.rows, **about)

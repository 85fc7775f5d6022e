"""Figures for a first look at a book, or at one group.

They are what the web view opens on: short selections from the statements and the notes, which add no figure of their
own.
"""

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from ledger.domain import movements
from ledger.domain.dates import Day, iso
from ledger.domain.dimensions import Dimension
from ledger.domain.movement import Movement
from ledger.domain.note_lines import ComponentLine
from ledger.domain.records import TableName
from ledger.domain.terms import Side, Terms
from ledger.inputs.schema import Column, ColumnType
from ledger.inputs.tables import TABLES
from projections.balances import BalanceColumn
from projections.figures import Figures
from projections.totals import balance_sums, income_sums
from reports import statements
from reports.keys import ReportKind
from reports.notes.lines import Subtotal
from reports.notes.reconciliations import COMPONENT_TOTALS, components
from reports.rows import Cell, Record, Report
from reports.statements.balance_tables import MAIN_RESULTS

MOST_CLOSES = 12  # as many as a chart can label: three years of quarters
_MOST_MOVEMENTS = 8  # enough for a glance

GROUP_BALANCES = (
    BalanceColumn.CSM,
    BalanceColumn.LOSS_COMPONENT,
    BalanceColumn.LRC,
    BalanceColumn.LIC,
    BalanceColumn.TOTAL,
)
# Cash and service as expected are no news.
_CHANGES_OF_ESTIMATES_AND_MARKETS = frozenset(
    (
        *(movements.ESTIMATE_CHANGE, movements.FINANCIAL_CHANGE, movements.CURVE_CHANGE, movements.VARIABLE_FEE),
        *(movements.NEW_LOSS, movements.LOSS, movements.PAST_CLAIMS),
    )
)
# The release is calculated after every other change (44(e)), so the walk shows it last before the closing balance.
_LAST_IN_WALK: dict[str, int] = {ComponentLine.CSM_RECOGNISED: 1, Subtotal.CLOSING: 2}


class _Moved(NamedTuple):
    group: str
    movement: str
    currency: str
    amount: Decimal


def over_time(figures: Figures, end: Day) -> Report:
    """The balances at a day and at the latest closes before it."""
    days = [*(day for day in figures.closes if day < end), end]
    return statements.balances(figures.split_by(), days[-MOST_CLOSES:])


def csm_walk(figures: Figures, start: Day, end: Day) -> Report:
    """The CSM of contracts issued, from opening to closing."""
    steps = list(components(figures.split_by(), start, end).where(_is_step_of_walk).records())
    steps.sort(key=lambda step: _LAST_IN_WALK.get(step.text("line"), 0))
    rows = [(step["currency"], step["line"], step["csm"]) for step in steps]
    return Report(ReportKind.CSM_WALK, ("currency", "line", "amount"), rows)


def _is_step_of_walk(record: Record) -> bool:
    if record[Dimension.SIDE] != Side.ISSUED:
        return False
    if record["line"] in (Subtotal.OPENING, Subtotal.CLOSING):
        return True
    return bool(record["csm"]) and record["line"] not in COMPONENT_TOTALS


def results(figures: Figures, start: Day, end: Day, dimension: str) -> Report:
    rows: list[tuple[Cell, ...]] = [
        (value, currency, *(figures.money(amounts[line], currency) for line in MAIN_RESULTS))
        for (value, currency), amounts in income_sums(figures.split_by(dimension), start, end).sorted()
    ]
    return Report(ReportKind.RESULTS, (dimension, "currency", *MAIN_RESULTS), rows)


def groups(figures: Figures, day: Day, search: str | None = None) -> Report:
    """Every group with its balances, recognised or not. `search` is a part of the name, in any case."""
    sums = balance_sums(figures.split_by(Dimension.GROUP), day)
    searched = (search or "").lower()
    rows: list[tuple[Cell, ...]] = []
    for name, terms in figures.groups.items():
        if searched in name.lower():
            currency = figures.currency(terms)
            amounts = [figures.money(sums.rows[name, currency][column], currency) for column in GROUP_BALANCES]
            rows.append((name, terms.portfolio, terms.model, terms.side, currency, *amounts))
    return Report(ReportKind.GROUPS, ("group", "portfolio", "model", "side", "currency", *GROUP_BALANCES), rows)


def onerous(figures: Figures, day: Day) -> Report:
    """The groups of contracts issued that have a loss component, largest first."""
    loss = BalanceColumn.LOSS_COMPONENT
    found = groups(figures, day).where(lambda record: record["side"] == Side.ISSUED and bool(record[loss]))
    records = sorted(found.records(), key=lambda record: record.amount(loss), reverse=True)
    ranked = replace(found, rows=[tuple(record.values()) for record in records])
    return ranked.select("group", "portfolio", "currency", loss)


def largest_movements(figures: Figures, start: Day, end: Day) -> Report:
    """The changes of estimates and of markets that moved most."""
    totals: Counter[tuple[str, Movement]] = Counter()
    for terms, movement, _, amount in figures.movements(start, end):
        if movement.whole in _CHANGES_OF_ESTIMATES_AND_MARKETS:
            totals[terms.group, movement.whole] += amount
    rows = []
    for (group, movement), amount in totals.items():
        if amount:
            currency = figures.currency(figures.groups[group])
            rows.append(_Moved(group, movement.name, currency, figures.money(amount, currency)))
    rows.sort(key=lambda row: abs(row.amount), reverse=True)
    return Report(ReportKind.MOVEMENTS, _Moved._fields, rows[:_MOST_MOVEMENTS])


def warnings(figures: Figures, day: Day) -> Report:
    """Of the last close on or before the day, the largest first."""
    closings = figures.closings(figures.last_close(day))
    sized = [
        (amount, (closing.date, group, text))
        for group, closing in closings.items()
        for text, amount in closing.event.warnings_with_amounts()
    ]
    rows = [row for _, row in sorted(sized, key=lambda pair: -pair[0])]
    return Report(ReportKind.WARNINGS, ("date", "group", "warning"), rows)


def policies(terms: Terms) -> Report:
    """What the group states, beyond the defaults."""
    columns = TABLES[TableName.GROUPS].by_name
    values = dict(terms)
    rows = []
    for name, field in Terms.model_fields.items():
        is_stated = field.is_required() or values[name] != field.default
        if is_stated and name in columns and name != Dimension.GROUP:
            rows.append((name, _term_text(columns[name], values[name]), columns[name].note))
    rows += [(tag, value, "") for tag, value in terms.tags.items()]
    transition = terms.transition.stated()
    if terms.transition.date is not None:
        transition["date"] = iso(terms.transition.date)
    rows += [(f"transition {name}", str(value), "") for name, value in transition.items()]
    return Report(ReportKind.POLICIES, ("term", "value", "meaning"), rows)


def _term_text(column: Column, value: object) -> str:
    """As it would be written in the table `groups`."""
    match value:
        case True:
            return "yes"
        case False:
            return "no"
        case int() if column.type == ColumnType.DATE:
            return iso(value)
        case _:
            return str(value)

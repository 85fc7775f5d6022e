"""From one figure of a statement or note to its groups, and on to the entries that make it up.

Both steps ask the report itself where amounts go, and keep no second opinion on it. The parts are therefore sure to add
up to the figure.
"""

from decimal import Decimal
from functools import cache
from typing import NamedTuple

from ledger.domain.dates import NO_DATE, Day
from ledger.domain.dimensions import Dimension
from ledger.domain.errors import Refused
from ledger.domain.movement import Movement
from ledger.domain.terms import Terms
from projections.balances import BalanceColumn, PositionLine
from projections.figures import Figures
from projections.source import MovementTotal
from projections.sums import Key, Sums
from projections.totals import balance_sums, income_sums, position_sums
from reports.audit.explanation import Weight, explain, weight_of
from reports.keys import NoteName, ReportKind, Statement
from reports.notes import NOTES, disclose, sign_in_note
from reports.notes.lines import BANDS, CLOSING_LINES, OPENING_LINES, Subtotal
from reports.rows import Report
from reports.statements import year_earlier


class Figure(NamedTuple):
    """One cell of a report."""

    report: str  # a primary statement, a note, or the balances
    line: str
    column: str
    start: Day
    end: Day

    def resolved(self) -> "Figure":
        """A comparative is the same figure at other dates: a year earlier, or for a position the eve of the period."""
        if self.column != "comparative":
            return self
        start, end = year_earlier(self.start, self.end)
        if self.report == Statement.POSITION:
            end = self.start - 1
        return self._replace(column="current", start=start, end=end)


class _Part(NamedTuple):
    group: str
    portfolio: str
    currency: str
    amount: Decimal | float


def by_group(figures: Figures, figure: Figure) -> Report:
    """The groups that have a part in the figure, largest first."""
    figure = figure.resolved()
    find_parts = _parts_in_note if figure.report in NOTES else _parts_in_statement
    parts = [part for part in find_parts(figures, figure) if part.amount]
    parts.sort(key=lambda part: abs(Decimal(part.amount)), reverse=True)
    return Report(ReportKind.GROUPS, _Part._fields, parts)


def _parts_in_note(figures: Figures, figure: Figure) -> list[_Part]:
    note = disclose(figures.split_by(Dimension.GROUP), figure.report, figure.start, figure.end)
    if Dimension.GROUP not in note.columns:
        return []
    parts = []
    for record in note.records():
        amount = record.get(figure.column)
        if record["line"] == figure.line and isinstance(amount, Decimal | float):
            group = record.text(Dimension.GROUP)
            parts.append(_Part(group, figures.groups[group].portfolio, record.text("currency"), amount))
    return parts


def _parts_in_statement(figures: Figures, figure: Figure) -> list[_Part]:
    sums = _statement_sums(figures.split_by(Dimension.GROUP, Dimension.PORTFOLIO), figure)
    return [
        _Part(group, portfolio, currency, figures.money(amounts[figure.line], currency))
        for (group, portfolio, currency), amounts in sums.sorted()
    ]


def _statement_sums(figures: Figures, figure: Figure) -> Sums[Key]:
    match figure.report:
        case Statement.POSITION:
            return position_sums(figures, figure.end)
        case Statement.PROFIT_OR_LOSS:
            return income_sums(figures, figure.start, figure.end)
        case ReportKind.BALANCES:
            return balance_sums(figures, figure.end)
        case _:
            raise Refused(f"{figure.report!r} is no statement or note.")


def entries(figures: Figures, figure: Figure) -> Report:
    """Empty for a figure that comes from the estimates at a date, and not from entries."""
    figure = figure.resolved()
    if figure.report in NOTES:
        return _entries_in_note(figures, figure)
    if figure.report == Statement.POSITION:
        return explain(figures, _position_weight(figure.line), NO_DATE, figure.end)
    start = NO_DATE if figure.report == ReportKind.BALANCES else figure.start
    return explain(figures, weight_of(figure.line), start, figure.end)


def _position_weight(line: str) -> Weight:
    """A portfolio's position includes its asset for acquisition cash flows (79)."""
    sign = PositionLine(line).sign if line in list(PositionLine) else 1
    parts = (weight_of(BalanceColumn.TOTAL), weight_of(BalanceColumn.ACQUISITION_ASSET))
    return lambda terms, movement, step: sign * sum(part(terms, movement, step) for part in parts)


def _entries_in_note(figures: Figures, figure: Figure) -> Report:
    if NOTES[NoteName(figure.report)].at_a_date or figure.line in BANDS:
        return explain(figures, lambda terms, movement, step: 0, figure.end, figure.end)
    # An opening balance is the closing balance of the day before, and either is every entry up to its day.
    if figure.line in OPENING_LINES:
        return explain(figures, _note_weight(figures, figure, Subtotal.CLOSING), NO_DATE, figure.start - 1)
    if figure.line in CLOSING_LINES:
        return explain(figures, _note_weight(figures, figure, Subtotal.CLOSING), NO_DATE, figure.end)
    return explain(figures, _note_weight(figures, figure, figure.line), figure.start, figure.end)


def _note_weight(figures: Figures, figure: Figure, line: str) -> Weight:
    note = NoteName(figure.report)
    # The columns of new business sort whole groups, so a group's entries are those of the total.
    column = "total" if note is NoteName.NEW_BUSINESS else figure.column

    @cache
    def sign(group: str, movement: Movement, step: str) -> int:
        one_unit = MovementTotal(figures.groups[group], movement, step, 1)
        return sign_in_note(figures, note, one_unit, line, column, figure.start, figure.end)

    def weight(terms: Terms, movement: Movement, step: str) -> int:
        return sign(terms.group, movement, step)

    return weight

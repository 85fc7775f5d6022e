"""The blocks in which the ratios are shown: first the ratios, and then the amounts behind them.

Across the page go the periods if there are several, or else the values of the dimensions with their total, or else
gross, reinsurance and net. A total's ratios are worked out from its amounts.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from projections.ratios.lines import SUBTOTALS, AmountLine, Basis, RatioLine, ratios_on
from reports.keys import ReportKind
from reports.locale import is_of_which, label, title_of
from reports.ratios import as_cell
from reports.render.blocks import Block, Line
from reports.render.parts import SEPARATOR, TOTAL, columns_between, parts_of, subtitle
from reports.render.style import NIL, Style
from reports.rows import Record, Report

_AMOUNTS_TITLE = "ratio_amounts"
_COMBINED = (RatioLine.COMBINED_RATIO, RatioLine.UNDISCOUNTED_COMBINED_RATIO)
# A reader looks for these even when they are nil.
_ALWAYS_SHOWN = (
    RatioLine.LOSS_RATIO,
    RatioLine.EXPENSE_RATIO,
    *_COMBINED,
    AmountLine.REVENUE,
    AmountLine.SERVICE_EXPENSES,
    AmountLine.SERVICE_RESULT,
)

_Figures = Mapping[Basis, Mapping[AmountLine, Decimal]]


class _Column(NamedTuple):
    heading: str
    basis: Basis
    figures: _Figures


class _Table(NamedTuple):
    """Figures that stand side by side, each under its heading."""

    scope: Mapping[str, str]
    period: str | None
    across: Sequence[tuple[str, _Figures]]
    basis: Basis | None = None  # where all the columns have the same


def ratio_blocks(report: Report, style: Style) -> list[Block]:
    found = [block for table in _tables(report, style) for block in _blocks(table, style)]
    if found:
        definitions = [label(footnote, style.language) for footnote in report.footnotes or ()]
        found[-1] = replace(found[-1], definitions=definitions)
    return found


def _tables(report: Report, style: Style) -> Iterator[_Table]:
    dimensions = columns_between(report, "to", "currency")
    has_several_periods = len(set(report.column("to"))) > 1
    total = label(TOTAL, style.language)
    for scope, records in parts_of(report, ["currency"]):
        of_currency = replace(report, rows=[tuple(record.values()) for record in records])
        rows = parts_of(of_currency, dimensions)
        if has_several_periods:
            if len(rows) > 1:
                yield _Table({TOTAL: total, **scope}, None, _by_period(records))
            yield from (_Table(row.scope | scope, None, _by_period(row.records)) for row in rows)
            continue
        across = [(SEPARATOR.join(row.scope.values()) or NIL, _added_up(row.records)) for row in rows]
        if len(rows) > 1:
            across.append((total, _added_up(records)))
        else:
            scope = rows[0].scope | scope
        yield _Table(scope, f"{records[0].date('from')} – {records[0].date('to')}", across)


def _by_period(records: Sequence[Record]) -> list[tuple[str, _Figures]]:
    by_period = defaultdict(list)
    for record in records:
        by_period[f"{record.date('from')}\n{record.date('to')}"].append(record)
    return [(period, _added_up(of_period)) for period, of_period in by_period.items()]


def _added_up(records: Sequence[Record]) -> _Figures:
    sums = {basis: dict.fromkeys(AmountLine, Decimal(0)) for basis in Basis}
    for record in records:
        for line in AmountLine:
            sums[Basis(record.text("basis"))][line] += record.amount(line)
    return sums


def _blocks(table: _Table, style: Style) -> Iterator[Block]:
    """Without reinsurance, net would only repeat gross."""
    is_reinsured = any(any(figures[Basis.REINSURANCE].values()) for _, figures in table.across)
    bases = list(Basis) if is_reinsured else [Basis.GROSS]
    if table.period and len(table.across) == 1:
        ((_, figures),) = table.across
        columns = [_Column(label(basis, style.language), basis, figures) for basis in bases]
        yield _ratios(table, columns, style)
        yield _amounts(table, columns, style)
        return
    by_basis = {basis: [_Column(heading, basis, figures) for heading, figures in table.across] for basis in bases}
    for basis, columns in by_basis.items():
        if basis is not Basis.REINSURANCE:
            yield _ratios(table._replace(basis=basis), columns, style)
    for basis, columns in by_basis.items():
        yield _amounts(table._replace(basis=basis), columns, style)


def _ratios(table: _Table, columns: Sequence[_Column], style: Style) -> Block:
    ratios = [ratios_on(column.basis, column.figures) for column in columns]
    lines = []
    for line in RatioLine:
        cells = [as_cell(of_column[line]) for of_column in ratios]
        if any(cells) or line in _ALWAYS_SHOWN:
            lines.append(Line(line, label(line, style.language), cells, {}, line in _COMBINED, is_of_which(line)))
    return _block(ReportKind.RATIOS, table, columns, lines, style)


def _amounts(table: _Table, columns: Sequence[_Column], style: Style) -> Block:
    shown: dict[str, Line] = {}
    for line in AmountLine:
        cells = [column.figures[column.basis][line] for column in columns]
        parts: dict[str, int] = {part: sign for part, sign in SUBTOTALS.get(line, {}).items() if part in shown}
        if any(cells) or parts or line in _ALWAYS_SHOWN:
            is_strong = line in SUBTOTALS or line is AmountLine.REVENUE
            shown[line] = Line(line, label(line, style.language), cells, parts, is_strong)
    return _block(_AMOUNTS_TITLE, table, columns, list(shown.values()), style)


def _block(title: str, table: _Table, columns: Sequence[_Column], lines: Sequence[Line], style: Style) -> Block:
    headings = [column.heading for column in columns]
    titles = [title_of(title, style.language), label(table.basis or "", style.language)]
    return Block(
        report=ReportKind.RATIOS.value,
        title=SEPARATOR.join(filter(None, titles)),
        subtitle=subtitle(table.scope, style, table.period),
        scope=table.scope,
        columns=headings,
        headings=headings,
        rows=lines,
    )

"""From a report's rows to the blocks of a financial statement.

A report is a flat table, with its dimensions and currency in the leading columns. Each combination of these becomes
one block. Dates and periods turn into columns, keys into labels, and lines that are nil throughout are left out.
"""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from ledger.domain.terms import Side
from projections.income import INCOME_LINES, SUBTOTALS, IncomeLine
from projections.premiums_due import DueColumn
from projections.reinsurers import ReinsurerColumn
from reports.keys import Footnote, NoteName, ReportKind, Statement
from reports.locale import is_of_which, label, title_of
from reports.render.blocks import Block, Line
from reports.render.parts import SEPARATOR, TOTAL, Part, columns_between, parts_of, subtitle
from reports.render.ratio_layout import ratio_blocks
from reports.render.style import Style
from reports.rows import Cell, Record, Report, Totals

INCOME_TOTALS: Totals = {
    **{total: dict.fromkeys(parts, 1) for total, parts in SUBTOTALS.items()},
    "net_liability": {
        "insurance_assets": -1,
        "reinsurance_assets": -1,
        "insurance_liabilities": 1,
        "reinsurance_liabilities": 1,
    },
}
BALANCE_TOTALS: Totals = {
    "lrc": dict.fromkeys(("pv_remaining", "ra_remaining", "csm", "paa_remaining"), 1),
    "lic": {"pv_incurred": 1, "ra_incurred": 1},
    "total": {"lrc": 1, "lic": 1},
}

_STATEMENT_KINDS = (
    ReportKind.BALANCES,
    ReportKind.INCOME,
    ReportKind.TRIAL_BALANCE,
    ReportKind.STATEMENTS,
    ReportKind.NOTE,
    ReportKind.RATIOS,
    ReportKind.PREMIUMS_DUE,
    ReportKind.REINSURERS,
)
# A reader looks for these even when they are nil.
_ALWAYS_SHOWN = ("opening", "closing", "profit", TOTAL)
# Split by a dimension, the balances run across the page, which has room for only the main ones under short headings.
_MAIN_BALANCES = ("lrc", "csm", "loss_component", "lic", TOTAL, "acquisition_asset")
_MAIN_DUES = (DueColumn.WRITTEN, DueColumn.RECEIVED, DueColumn.WRITTEN_OFF, DueColumn.DUE, DueColumn.LRC)
_ABBREVIATIONS = {"lrc": "LRC", "csm": "CSM", "lic": "LIC"}
# Their columns are categories or years, of which a block may use few.
_NOTES_WITHOUT_NIL_COLUMNS = (NoteName.NEW_BUSINESS, NoteName.TRANSITION, NoteName.CLAIMS_DEVELOPMENT)


def is_statement(report: Report) -> bool:
    """Any other report is a list, and is shown row by row."""
    return report.kind in _STATEMENT_KINDS


def blocks(report: Report, style: Style) -> list[Block]:
    match report.kind:
        case ReportKind.BALANCES:
            if columns_between(report, "date", "currency"):
                return list(_by_dimension(report, _MAIN_BALANCES, always_shown=[TOTAL], style=style))
            return [_balances_by_date(part, style) for part in parts_of(report, ["currency"])]
        case ReportKind.INCOME:
            title = report.title or title_of(report.kind, style.language)
            return [_income(part, title, style) for part in parts_of(report, columns_between(report, "to", "line"))]
        case ReportKind.TRIAL_BALANCE:
            return [
                _trial_balance(part, style) for part in parts_of(report, columns_between(report, "date", "account"))
            ]
        case ReportKind.REINSURERS:
            always_shown = [ReinsurerColumn.OWED_TO_REINSURER]
            return list(_by_dimension(report, tuple(ReinsurerColumn), always_shown, style))
        case ReportKind.PREMIUMS_DUE:
            return list(_by_dimension(report, tuple(DueColumn), always_shown=_MAIN_DUES, style=style))
        case ReportKind.RATIOS:
            return ratio_blocks(report, style)
        case _:
            dimensions = report.columns[: report.columns.index("line")]
            return [_note(report, part, style) for part in parts_of(report, dimensions)]


def _by_dimension(report: Report, amounts: Sequence[str], always_shown: Sequence[str], style: Style) -> Iterator[Block]:
    """Amounts at a date across the page, with a line for each row of the report."""
    dimensions = columns_between(report, "date", "currency") or ["currency"]
    columns = [str(name) for name in amounts if name in always_shown or any(report.column(name))]
    for part in parts_of(report, ["date", "currency"]):
        named = {SEPARATOR.join(map(record.text, dimensions)): record for record in part.records}
        # The sign keeps a portfolio that is called "total" apart from the total.
        lines = [Line(f"={name}", name, [record[column] for column in columns]) for name, record in named.items()]
        yield Block(
            report=report.kind.value,
            title=title_of(report.kind, style.language),
            subtitle=subtitle(part.scope, style),
            scope=part.scope,
            columns=columns,
            headings=[_ABBREVIATIONS.get(name) or label(name, style.language) for name in columns],
            rows=[*lines, _total_line(lines, list(named.values()), columns, style)],
            footnote=" ".join(label(footnote, style.language) for footnote in report.footnotes or ()),
        )


def _balances_by_date(part: Part, style: Style) -> Block:
    dates = [str(record.date("date")) for record in part.records]
    balances = [_balance_lines(record) for record in part.records]
    values = {key: [at_date[key] for at_date in balances] for key in balances[0]}
    return Block(
        report=ReportKind.BALANCES.value,
        title=title_of(ReportKind.BALANCES, style.language),
        subtitle=subtitle(part.scope, style),
        scope=part.scope,
        columns=dates,
        headings=dates,
        rows=_lines(values, BALANCE_TOTALS, style),
        footnote=label(Footnote.LIABILITY_POSITIVE, style.language),
    )


def _balance_lines(record: Record) -> dict[str, Decimal]:
    """Under the premium allocation approach, remaining coverage has no components: it is what they leave of the LRC."""
    components = {key: record.amount(key) for key in ("pv_remaining", "ra_remaining", "csm")}
    return {
        **components,
        "paa_remaining": record.amount("lrc") - sum(components.values()),
        "lrc": record.amount("lrc"),
        "of_which_loss": record.amount("loss_component"),
        **{key: record.amount(key) for key in ("pv_incurred", "ra_incurred", "lic", TOTAL, "acquisition_asset")},
    }


def _income(part: Part, title: str, style: Style) -> Block:
    by_period: dict[str, dict[str, Decimal]] = {}
    for record in part.records:
        period = f"{record.date('from')}\n{record.date('to')}"
        by_period.setdefault(period, {})[record.text("line")] = record.amount("amount")
    values: dict[str, list[Decimal]] = {
        line: [amounts.get(line, Decimal(0)) for amounts in by_period.values()] for line in INCOME_LINES
    }
    if not any(values[IncomeLine.OCI]):
        del values[IncomeLine.COMPREHENSIVE_INCOME]  # it would only repeat the profit
    return Block(
        report=ReportKind.INCOME.value,
        title=title,
        subtitle=subtitle(part.scope, style),
        scope=part.scope,
        columns=list(by_period),
        headings=list(by_period),
        rows=_lines(values, INCOME_TOTALS, style),
    )


def _trial_balance(part: Part, style: Style) -> Block:
    columns = ["debit", "credit"]
    lines = [
        Line(record.text("account"), f"{record['name']} ({record['account']})", [record[name] for name in columns])
        for record in part.records
    ]
    return Block(
        report=ReportKind.TRIAL_BALANCE.value,
        title=title_of(ReportKind.TRIAL_BALANCE, style.language),
        subtitle=subtitle(part.scope, style, period=str(part.records[0].date("date"))),
        scope=part.scope,
        columns=columns,
        headings=[label(name, style.language) for name in columns],
        rows=[*lines, _total_line(lines, part.records, columns, style)],
    )


def _note(report: Report, part: Part, style: Style) -> Block:
    """Also a primary statement, whose rows have the same form."""
    side = Side(part.scope.get("side", Side.ISSUED))
    columns = _note_columns(report, part.records)
    if report.note:
        name = str(report.note)
        headings: Sequence[str] = [label(column, style.language, side) for column in columns]
    else:
        name = part.scope["statement"]
        headings = (report.headings or {})[Statement(name)]
    values = {record.text("line"): [record[column] for column in columns] for record in part.records}
    return Block(
        report=name,
        title=title_of(name, style.language),
        subtitle=subtitle(part.scope, style, report.period),
        scope=part.scope,
        columns=columns,
        headings=headings,
        rows=_lines(values, INCOME_TOTALS if report.totals is None else report.totals, style, side),
        footnote=" ".join(label(footnote, style.language) for footnote in report.footnotes or ()),
        adds_across=columns[-1:] == [TOTAL],
    )


def _note_columns(report: Report, records: Sequence[Record]) -> list[str]:
    amounts = report.columns[report.columns.index("line") + 1 :]
    columns = [name for name in amounts if any(record[name] is not None for record in records)]
    # A single column beside the total stays, nil or not.
    if len(columns) > 2 and report.note in _NOTES_WITHOUT_NIL_COLUMNS:
        return [name for name in columns if name == TOTAL or any(record[name] for record in records)]
    return columns


def _lines(values: Mapping[str, Sequence[Cell]], totals: Totals, style: Style, side: Side = Side.ISSUED) -> list[Line]:
    """A total that is nil is still shown if any of its parts is."""
    shown: dict[str, Line] = {}
    for key, cells in values.items():
        parts = {part: sign for part, sign in totals.get(key, {}).items() if part in shown}
        if any(cells) or parts or key in _ALWAYS_SHOWN:
            strong = key in totals or key == "opening"
            shown[key] = Line(str(key), label(key, style.language, side), cells, parts, strong, is_of_which(key))
    return list(shown.values())


def _total_line(lines: Sequence[Line], records: Sequence[Record], columns: Sequence[str], style: Style) -> Line:
    amounts = [sum(record.amount(column) for record in records) for column in columns]
    return Line(TOTAL, label(TOTAL, style.language), amounts, {line.key: 1 for line in lines}, strong=True)

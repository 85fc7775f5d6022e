"""Checks of the statements and the notes against one another.

Each check is a pair of figures that different reports reach by different routes, and that must be equal in every
currency. The close pack shows them, so that a reviewer need not tie the notes to the statements by hand.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from ledger.domain.note_lines import AssetLine
from projections.balances import BalanceColumn, PositionLine
from projections.income import IncomeLine
from projections.ratios.lines import AmountLine, Basis
from reports.keys import NoteName
from reports.locale.pack import PackText
from reports.notes.development import DevelopmentLine
from reports.notes.lines import Subtotal
from reports.rows import Report

_NIL = Decimal(0)


class CrossCheck(NamedTuple):
    name: PackText
    currency: str
    first: Decimal
    second: Decimal


class _Total(NamedTuple):
    """The sum of some lines in one column of a report; of all its lines, if none is named."""

    report: Report
    column: str
    lines: tuple[str, ...] = ()
    sign: int = 1


def cross_checks(
    statements: Report,
    notes: Mapping[NoteName, Report],
    trial_balance: Report,
    ratios: Report,
    is_whole_book: bool = True,
) -> Iterator[CrossCheck]:
    routes = _routes(statements, notes, trial_balance, ratios)
    if not is_whole_book:  # a filter takes a treaty's ratios with its groups, and its income by its own dimensions
        del routes[PackText.NET_RATIOS]
    for name, (first_route, second_route) in routes.items():
        first = _by_currency(first_route)
        second = _by_currency(second_route)
        for currency in sorted({*first, *second}):
            yield CrossCheck(name, currency, first.get(currency, _NIL), second.get(currency, _NIL))


def _routes(
    statements: Report, notes: Mapping[NoteName, Report], trial_balance: Report, ratios: Report
) -> dict[PackText, tuple[list[_Total], list[_Total]]]:
    liabilities = notes[NoteName.LRC_LIC]
    assets = notes[NoteName.ACQUISITION_ASSETS]
    opening = (Subtotal.OPENING,)
    closing = (Subtotal.CLOSING,)
    finance = (IncomeLine.INSURANCE_FINANCE, IncomeLine.REINSURANCE_FINANCE, IncomeLine.OCI)
    gross = ratios.where(lambda record: record["basis"] == Basis.GROSS)
    net = ratios.where(lambda record: record["basis"] == Basis.NET)
    return {
        PackText.DEBITS: ([_Total(trial_balance, "debit")], [_Total(trial_balance, "credit")]),
        PackText.OPENING: (
            [_Total(liabilities, "total", opening), _Total(assets, "amount", opening, sign=-1)],
            [_Total(statements, "comparative", (PositionLine.NET_LIABILITY,))],
        ),
        PackText.CLOSING: (
            [_Total(liabilities, "total", closing), _Total(assets, "amount", closing, sign=-1)],
            [_Total(statements, "current", (PositionLine.NET_LIABILITY,))],
        ),
        PackText.RESULT: (
            [
                _Total(liabilities, "total", (Subtotal.SERVICE_RESULT,), sign=-1),
                _Total(assets, "amount", (AssetLine.IMPAIRED, AssetLine.RESTORED)),
            ],
            [_Total(statements, "current", (IncomeLine.INSURANCE_SERVICE_RESULT,))],
        ),
        PackText.REVENUE: (
            [_Total(notes[NoteName.REVENUE], "amount", (Subtotal.REVENUE,))],
            [_Total(statements, "current", (IncomeLine.INSURANCE_REVENUE, IncomeLine.REINSURANCE_PREMIUMS))],
        ),
        PackText.FINANCE: (
            [_Total(notes[NoteName.FINANCE], "amount", (Subtotal.TOTAL_FINANCE,))],
            [_Total(statements, "current", finance)],
        ),
        PackText.CSM: (
            [_Total(notes[NoteName.CSM_RELEASE], "total", (Subtotal.TOTAL,))],
            [_Total(notes[NoteName.COMPONENTS], "csm", closing)],
        ),
        PackText.CLAIMS: (
            [_Total(notes[NoteName.CLAIMS_DEVELOPMENT], "total", (DevelopmentLine.LIC,))],
            [
                _Total(liabilities, BalanceColumn.PV_INCURRED, closing),
                _Total(liabilities, BalanceColumn.RA_INCURRED, closing),
            ],
        ),
        PackText.RATIOS: (
            [_Total(gross, AmountLine.SERVICE_EXPENSES)],
            [_Total(statements, "current", (IncomeLine.INSURANCE_SERVICE_EXPENSES,), sign=-1)],
        ),
        PackText.NET_RATIOS: (
            [_Total(net, AmountLine.SERVICE_RESULT)],
            [_Total(statements, "current", (IncomeLine.INSURANCE_SERVICE_RESULT,))],
        ),
    }


def _by_currency(route: list[_Total]) -> dict[str, Decimal]:
    """A currency that has only nil or blank cells is still checked."""
    sums: defaultdict[str, Decimal] = defaultdict(Decimal)
    for report, column, lines, sign in route:
        for record in report.records():
            if not lines or record["line"] in lines:
                amount = record.amount(column) if record[column] else _NIL
                sums[record.text("currency")] += sign * amount
    return sums

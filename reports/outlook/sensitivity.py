"""The sensitivity note (128): the close measured again under each shock, before and after reinsurance held.

A line shows how far a shock would have moved profit, equity and the CSM from what the same close gives without it.
"""

from collections.abc import Iterator

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.dimensions import Dimension
from ledger.domain.errors import listed
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.terms import Side
from ledger.services.simulate import NO_SHOCK, Shock, measured_from_valuations
from projections.balances import BalanceColumn
from projections.figures import Figures
from projections.income import IncomeLine
from projections.scenario import scenario
from projections.sums import Key, Sums
from projections.totals import result_and_balances
from reports.amounts import amounts_of
from reports.keys import DetailedKey, Footnote, KeyFamily, ReportKind
from reports.rows import Cell, Report

SHOCKS = {
    DetailedKey(KeyFamily.SHOCK_RATES, "+100"): Shock(rates=100),
    DetailedKey(KeyFamily.SHOCK_RATES, "-100"): Shock(rates=-100),
    DetailedKey(KeyFamily.SHOCK_CLAIMS, "+5%"): Shock(claims=0.05),
    DetailedKey(KeyFamily.SHOCK_EXPENSES, "+10%"): Shock(expenses=0.1),
    DetailedKey(KeyFamily.SHOCK_UNDERLYING, "-10%"): Shock(underlying=-0.1),
}
_GROSS = (Side.ISSUED,)
_NET = (Side.ISSUED, Side.HELD)
# Each column's figure, and the sides that it adds up.
_COLUMNS = {
    "profit_gross": (IncomeLine.PROFIT, _GROSS),
    "profit_net": (IncomeLine.PROFIT, _NET),
    "equity_gross": (IncomeLine.COMPREHENSIVE_INCOME, _GROSS),
    "equity_net": (IncomeLine.COMPREHENSIVE_INCOME, _NET),
    "csm_gross": (BalanceColumn.CSM, _GROSS),
    "csm_net": (BalanceColumn.CSM, _NET),
}


def sensitivity(figures: Figures, start: Day, end: Day) -> Report:
    close = figures.last_close(end)
    if close not in (end, NO_DATE):
        warn(NoticeCode.SHOWN_AS_BOOKED, f"Sensitivities are those of the close of {iso(close)}.")
    if left_out := measured_from_valuations(figures.catalogue, figures.groups):
        warn(
            NoticeCode.LEFT_OUT,
            f"Sensitivities leave out {listed(sorted(left_out))}: only their own model can shock their valuations.",
        )
        figures = figures.only(figures.groups.keys() - left_out)
    rows = [] if close == NO_DATE else list(_rows(figures, close))
    columns = (*figures.by, "currency", "line", *_COLUMNS)
    return Report(ReportKind.NOTE, columns, rows, totals={}, footnotes=[Footnote.SHOCKS])


def _rows(figures: Figures, close: Day) -> Iterator[tuple[Cell, ...]]:
    unshocked = _under(NO_SHOCK, figures, close)
    shocked = {line: _under(shock, figures, close) for line, shock in SHOCKS.items()}
    for key, base in unshocked.sorted():
        for line, sums in shocked.items():
            changes = [sums.rows[key][column] - base[column] for column in _COLUMNS]
            yield *key, line, *amounts_of(figures, key, *changes)


def _under(shock: Shock, figures: Figures, close: Day) -> Sums[Key]:
    shocked = scenario(figures, figures.book.close_before(close), [close], shock)
    by_side = result_and_balances(shocked.split_by(Dimension.SIDE, *figures.by), close, close)
    sums = Sums[Key]()
    for (side, *key), amounts in by_side.rows.items():
        sums.add(tuple(key), {column: amounts[line] for column, (line, sides) in _COLUMNS.items() if side in sides})
    return sums

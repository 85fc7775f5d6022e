"""Claims development (130): a triangle of undiscounted estimates by accident year, reconciled to the LIC.

Each line of the triangle is the estimate some years after the accident year. Under it, the latest estimates less what
has been paid are the claims outstanding, and discounting and the risk adjustment lead from those to the liability.
"""

from collections.abc import Iterator, Sequence
from enum import StrEnum, auto

from ledger.domain.accounts import Account
from ledger.domain.dates import Day, to_date
from ledger.domain.money import MinorUnits
from projections.claims_development import ClaimsEstimate, claims_estimates
from projections.figures import Figures
from reports.amounts import amounts_of
from reports.keys import DetailedKey, Footnote, KeyFamily, ReportKind
from reports.notes.grid import Block, Grid, is_reinsurance_held
from reports.notes.lines import Subtotal
from reports.rows import Report, Totals

YEARS_SHOWN = 10  # 130 asks for no more
_EARLIER = "earlier"  # the column of the accident years before those


class DevelopmentLine(StrEnum):
    ULTIMATE = auto()
    PAID = auto()
    OUTSTANDING = auto()
    DISCOUNTING = auto()
    RISK_ADJUSTMENT = auto()
    LIC = auto()


_LATEST = (DevelopmentLine.ULTIMATE, DevelopmentLine.PAID, DevelopmentLine.OUTSTANDING)
_RECONCILING = (DevelopmentLine.DISCOUNTING, DevelopmentLine.RISK_ADJUSTMENT)
_TOTALS: Totals = {
    DevelopmentLine.OUTSTANDING: {DevelopmentLine.ULTIMATE: 1, DevelopmentLine.PAID: 1},
    DevelopmentLine.LIC: dict.fromkeys((DevelopmentLine.OUTSTANDING, *_RECONCILING), 1),
}


def claims_development(figures: Figures, start: Day, end: Day) -> Report:
    end = figures.effective(end)
    grid = Grid(figures)
    for estimate in claims_estimates(figures, end):
        _add_estimate(grid, estimate, end)
    for name, balances in figures.balances(end).items():
        terms = figures.groups[name]
        grid.add(terms, DevelopmentLine.DISCOUNTING, Subtotal.TOTAL, balances.get(Account.PV_INCURRED, 0))
        grid.add(terms, DevelopmentLine.RISK_ADJUSTMENT, Subtotal.TOTAL, balances.get(Account.RA_INCURRED, 0))
    found = {column for block in grid.blocks.values() for _, column in block} - {Subtotal.TOTAL}
    years = sorted(found, key=lambda column: (column != _EARLIER, column))
    rows = [
        (*key, line, *amounts_of(figures, key, *amounts))
        for key in sorted(grid.blocks, key=is_reinsurance_held)
        if any(grid.blocks[key].values())
        for line, amounts in _lines(grid.blocks[key], years)
    ]
    columns = (*grid.key_columns, "line", *years, Subtotal.TOTAL)
    return Report(ReportKind.NOTE, columns, rows, totals=_TOTALS, footnotes=[Footnote.LIABILITY_POSITIVE])


def _add_estimate(grid: Grid, estimate: ClaimsEstimate, end: Day) -> None:
    terms = estimate.terms
    column = _EARLIER
    if estimate.accident_year > to_date(end).year - YEARS_SHOWN:
        column = str(estimate.accident_year)
        age = to_date(estimate.day).year - estimate.accident_year
        grid.add(terms, DetailedKey(KeyFamily.ESTIMATE_AFTER, age), column, estimate.ultimate)
    if estimate.day == end:
        grid.add(terms, DevelopmentLine.ULTIMATE, column, estimate.ultimate)
        grid.add(terms, DevelopmentLine.PAID, column, -estimate.paid)
        grid.add(terms, DevelopmentLine.OUTSTANDING, column, estimate.outstanding)
        # With the present value, which is added from the balances, this leaves the effect of discounting.
        grid.add(terms, DevelopmentLine.DISCOUNTING, Subtotal.TOTAL, -estimate.outstanding)


def _lines(block: Block, years: Sequence[str]) -> Iterator[tuple[str, Sequence[MinorUnits | None]]]:
    """Each line with its amount for every accident year, and its total."""
    yield from _triangle(block, years)
    latest = {line: [block[line, year] for year in years] for line in _LATEST}
    if years:
        for line, amounts in latest.items():
            yield line, [*amounts, sum(amounts)]
    totals = {line: block[line, Subtotal.TOTAL] for line in _RECONCILING}
    totals[DevelopmentLine.LIC] = sum(latest[DevelopmentLine.OUTSTANDING]) + sum(totals.values())
    blanks = [None] * len(years)
    for line, total in totals.items():
        yield line, [*blanks, total]


def _triangle(block: Block, years: Sequence[str]) -> Iterator[tuple[str, Sequence[MinorUnits | None]]]:
    """Its lines have no total, since their estimates are of different dates."""
    for age in range(YEARS_SHOWN):
        line = DetailedKey(KeyFamily.ESTIMATE_AFTER, age)
        estimates = [block.get((line, year)) for year in years]
        if any(estimate is not None for estimate in estimates):
            yield line, [*estimates, None]

"""Claims development (130): a triangle of undiscounted estimates by accident year, reconciled to the LIC.

Each line of the triangle is the estimate some years after the accident year. Under it, the latest estimates less what
has been paid are the claims outstanding, and discounting and the risk adjustment lead from those to the liability.
"""

from collections.abc import Iterator, Sequence
from enum import StrEnum, auto

from ledger.domain.accident_periods import accident_year
from ledger.domain.accounts import Account
from ledger.domain.dates import Day
from ledger.domain.money import MinorUnits
from projections.claims_development import GroupClaims, claims_by_group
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
    UNSETTLED = auto()
    CLAIMS_DEPENDENT = auto()
    DISCOUNTING = auto()
    RISK_ADJUSTMENT = auto()
    LIC = auto()


_LATEST = (DevelopmentLine.ULTIMATE, DevelopmentLine.PAID, DevelopmentLine.OUTSTANDING)
_OF_TREATIES = (DevelopmentLine.UNSETTLED, DevelopmentLine.CLAIMS_DEPENDENT)
_RECONCILING = (*_OF_TREATIES, DevelopmentLine.DISCOUNTING, DevelopmentLine.RISK_ADJUSTMENT)
_TOTALS: Totals = {
    DevelopmentLine.OUTSTANDING: {DevelopmentLine.ULTIMATE: 1, DevelopmentLine.PAID: 1},
    DevelopmentLine.LIC: dict.fromkeys((DevelopmentLine.OUTSTANDING, *_RECONCILING), 1),
}


def claims_development(figures: Figures, start: Day, end: Day) -> Report:
    end = figures.effective(end)
    grid = Grid(figures)
    latest_year = int(accident_year(end, figures.catalogue.settings.year_end))
    groups = sorted(claims_by_group(figures, end), key=_oldest_first)
    for claims in groups:
        _add_claims(grid, claims, latest_year)
    for claims in groups:
        _blank_unknown_estimates(grid, claims, latest_year)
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
    footnotes = [Footnote.LIABILITY_POSITIVE]
    if any(claims.lacks_earlier_payments and any(claims.ultimates.get(latest_year, {}).values()) for claims in groups):
        footnotes.append(Footnote.NO_EARLIER_PAYMENTS)
    return Report(ReportKind.NOTE, columns, rows, totals=_TOTALS, footnotes=footnotes)


def _oldest_first(claims: GroupClaims) -> tuple[int, str]:
    years = [year for year, ultimates in claims.ultimates.items() if ultimates]
    return min(years, default=0), claims.terms.group


def _add_claims(grid: Grid, claims: GroupClaims, latest_year: int) -> None:
    terms = claims.terms
    for year in {*claims.paid, *claims.outstanding}:
        column = _column_of(year, latest_year)
        paid = claims.paid.get(year, 0)
        outstanding = claims.outstanding.get(year, 0)
        grid.add(terms, DevelopmentLine.ULTIMATE, column, paid + outstanding)
        grid.add(terms, DevelopmentLine.PAID, column, -paid)
        grid.add(terms, DevelopmentLine.OUTSTANDING, column, outstanding)
        # With the present value, which is added from the balances, this leaves the effect of discounting.
        grid.add(terms, DevelopmentLine.DISCOUNTING, Subtotal.TOTAL, -outstanding)
    for line, amount in zip(_OF_TREATIES, (claims.unsettled, claims.claims_dependent), strict=True):
        if amount:
            grid.add(terms, line, Subtotal.TOTAL, amount)
            grid.add(terms, DevelopmentLine.DISCOUNTING, Subtotal.TOTAL, -amount)
    for estimated_in, ultimates in claims.ultimates.items():
        for year, ultimate in ultimates.items():
            if _column_of(year, latest_year) != _EARLIER:
                grid.add(terms, _estimate_line(year, estimated_in), str(year), ultimate)


def _blank_unknown_estimates(grid: Grid, claims: GroupClaims, latest_year: int) -> None:
    """An estimate that lacked one group's claims would show their arrival in the book as development."""
    if not claims.terms.brings_its_history:
        return
    for year, ultimate in claims.ultimates.get(latest_year, {}).items():
        if ultimate:
            for estimated_in in set(range(year, latest_year)) - claims.ultimates.keys():
                grid.block_of(claims.terms).pop((_estimate_line(year, estimated_in), str(year)), None)


def _column_of(year: int, latest_year: int) -> str:
    return str(year) if year > latest_year - YEARS_SHOWN else _EARLIER


def _estimate_line(year: int, estimated_in: int) -> str:
    return DetailedKey(KeyFamily.ESTIMATE_AFTER, estimated_in - year)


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
        if total or line not in _OF_TREATIES:
            yield line, [*blanks, total]


def _triangle(block: Block, years: Sequence[str]) -> Iterator[tuple[str, Sequence[MinorUnits | None]]]:
    """Its lines have no total, since their estimates are of different dates."""
    for age in range(YEARS_SHOWN):
        line = DetailedKey(KeyFamily.ESTIMATE_AFTER, age)
        estimates = [block.get((line, year)) for year in years]
        if any(estimate is not None for estimate in estimates):
            yield line, [*estimates, None]

"""The notes that look ahead from a date: the release of the CSM (109), maturity (132(b)) and discount rates (120).

`projections.expectations` works the figures out from the estimates that the groups carry at that date.
"""

from collections.abc import Iterable, Sequence

from ledger.domain.dates import Day
from ledger.domain.dimensions import Dimension
from ledger.domain.money import MinorUnits
from projections import expectations
from projections.expectations import NOT_ANALYSED, BandedAmount
from projections.figures import Figures
from projections.sums import Key
from reports.amounts import amounts_of
from reports.keys import DetailedKey, Footnote, KeyFamily, ReportKind
from reports.notes.grid import AMOUNT, Grid, is_reinsurance_held
from reports.notes.lines import BANDS, Subtotal
from reports.rows import Cell, Report

_CURVE_TERMS = (1, 3, 5, 10, 20, 30)  # years, as insurers usually publish them
_RATE_DECIMALS = 10  # beyond these a rate has only the noise of floating point

Portfolios = dict[str, list[MinorUnits]]  # by a portfolio's line, its amount in each column


def csm_release(figures: Figures, start: Day, end: Day) -> Report:
    return _by_portfolio(figures, expectations.csm_by_band(figures, end))


def maturity(figures: Figures, start: Day, end: Day) -> Report:
    return _by_portfolio(figures, expectations.cash_flows_by_band(figures, end))


def curves(figures: Figures, start: Day, end: Day) -> Report:
    rows: list[tuple[Cell, ...]] = [
        (DetailedKey(KeyFamily.CURVE, f"{curve} ({currency})"), *(round(rate, _RATE_DECIMALS) for rate in rates))
        for currency, curve, rates in expectations.spot_rates(figures, end, _CURVE_TERMS)
    ]
    columns = ("line", *(DetailedKey(KeyFamily.TERM, term) for term in _CURVE_TERMS))
    return Report(ReportKind.NOTE, columns, rows, totals={})


def _by_portfolio(figures: Figures, amounts: Iterable[BandedAmount]) -> Report:
    """One line for each portfolio, with the bands as columns."""
    grid = Grid(figures, also_by=(Dimension.PORTFOLIO, Dimension.SIDE))
    for terms, band, amount in amounts:
        grid.add(terms, band, AMOUNT, amount)
    bands: list[str] = list(BANDS)
    if any(block[NOT_ANALYSED, AMOUNT] for block in grid.blocks.values()):
        bands.append(NOT_ANALYSED)
    blocks = _portfolios_by_block(grid, bands)
    rows = [row for key in sorted(blocks, key=is_reinsurance_held) for row in _rows(figures, key, blocks[key])]
    key_columns = [name for name in grid.key_columns if name != Dimension.PORTFOLIO]
    return Report(
        ReportKind.NOTE,
        (*key_columns, "line", *bands, Subtotal.TOTAL),
        rows,
        totals={Subtotal.TOTAL: {line: 1 for portfolios in blocks.values() for line in portfolios}},
        footnotes=[Footnote.LIABILITY_POSITIVE],
    )


def _rows(figures: Figures, key: Key, portfolios: Portfolios) -> list[tuple[Cell, ...]]:
    total = [sum(column) for column in zip(*portfolios.values(), strict=True)]
    lines = portfolios | {Subtotal.TOTAL: total}
    return [(*key, line, *amounts_of(figures, key, *amounts, sum(amounts))) for line, amounts in lines.items()]


def _portfolios_by_block(grid: Grid, bands: Sequence[str]) -> dict[Key, Portfolios]:
    """The grid has a block for each portfolio. Those that differ in nothing else become the lines of one block."""
    blocks: dict[Key, Portfolios] = {}
    for key, block in grid.filled_blocks().items():
        values = dict(zip(grid.key_columns, key, strict=True))
        line = DetailedKey(KeyFamily.PORTFOLIO, values.pop(Dimension.PORTFOLIO))
        blocks.setdefault(tuple(values.values()), {})[line] = [block[band, AMOUNT] for band in bands]
    return blocks

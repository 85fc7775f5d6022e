"""Notes that look ahead from the estimates standing at a date: CSM release, maturity and discount rates."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ledger.domain.dates import LAST_DAY, Day, add_months
from ledger.domain.errors import Refused
from ledger.domain.kinds import INVESTMENT_COMPONENT
from ledger.domain.money import apportion, round_to_minor
from ledger.domain.terms import NO_CURVE
from ledger.measurement.curves import UNDISCOUNTED
from ledger.measurement.flows import Holding
from ledger.measurement.movements import CSM, LIC_PV, PV
from ledger.measurement.period import Period
from ledger.measurement.rollforward import claims, net
from ledger.measurement.units import time_left
from projections.figures import Figures
from reports.notes.pivot import Grid
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd

_YEARS = (1, 2, 3, 4, 5, 10)
BANDS = (*(f"year_{years}" for years in _YEARS), "later")
_LINES = (*BANDS, "not_analysed")


def band_of(years: float) -> str:
    return BANDS[int(np.searchsorted(_YEARS, years - 1e-9))]


def _edges(day: Day) -> list[Day]:
    return [day, *np.minimum(add_months(day, 12 * np.array(_YEARS)), LAST_DAY).tolist()]


def _units_left(period: Period, holdings: list[Holding], day: Day) -> float:
    if period.terms.units == "outflows":
        values = [holding.flows.value(holding.remaining(day)) for holding in holdings]
        return sum(claims(value) + value.item(INVESTMENT_COMPONENT) for value in values)
    if period.state.has_units:
        return sum(holding.units.remaining(day) for holding in holdings if holding.units)
    return time_left(period.terms, period.market, day)


def csm_release(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    """The closing CSM shared by undiscounted coverage units, without future interest, so the bands add up to it."""
    grid = Grid(figures, (*_LINES, "total"), ("amount",), {"total": _LINES}, ("portfolio", "side"), adds_across=False)
    balances = figures.balances(end)
    for period in figures.standing(end):
        if csm := balances[period.terms.group].get(CSM, 0):
            holdings = period.holdings()
            left = [_units_left(period, holdings, day) for day in _edges(period.end)]
            weights = np.maximum(-np.diff([*left, 0.0]), 0).tolist()
            analysed = not period.state.values and sum(weights) > 0
            for line, amount in zip(_LINES, apportion(csm, [*weights, 0] if analysed else [0] * 7 + [1]), strict=True):
                grid.add(period.terms, line, "amount", amount)
    return _across(grid)


def maturity(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    """Remaining coverage under the PAA is left out, as 132(b) allows."""
    grid = Grid(figures, (*_LINES, "total"), ("amount",), {"total": _LINES}, ("portfolio", "side"), adds_across=False)
    for period in figures.standing(end):
        terms, rate = period.terms, figures.closing_rate(period) * period.terms.sign
        if period.state.values:
            balances = figures.balances(end)[terms.group]
            grid.add(terms, "not_analysed", "amount", sum(balances.get(x, 0) for x in (PV, "loss_component", LIC_PV)))
        later = np.zeros(len(BANDS) + 1)
        for holding in period.holdings():
            rows = holding.unpaid(period.end) if terms.model == "PAA" else holding.standing
            later[:-1] += [
                net(holding.flows.value(rows & (holding.flows.date > day), UNDISCOUNTED)) for day in _edges(period.end)
            ]
        for band, amount in zip(BANDS, -np.diff([round_to_minor(x * rate) for x in later]), strict=True):
            grid.add(terms, band, "amount", int(amount))
    return _across(grid)


def _across(grid: Grid) -> pd.DataFrame:
    """One line a portfolio, with the bands as columns."""
    long = grid.frame()
    labels = [name for name in long.columns[: list(long.columns).index("line")] if name != "portfolio"]
    lines = [x for x in (*_LINES, "total") if x != "not_analysed" or long[long["line"] == x]["amount"].any()]
    blocks: dict[tuple[str, ...], dict[str, list]] = {}
    for row in long[long["line"].isin(lines)].to_dict("records"):
        portfolios = blocks.setdefault(tuple(row[name] for name in labels), {})
        portfolios.setdefault(f"portfolio:{row['portfolio']}", []).append(row["amount"])
    rows = []
    for key, portfolios in sorted(blocks.items(), key=lambda item: "held" in item[0]):
        rows += [(*key, name, *amounts) for name, amounts in portfolios.items()]
        rows.append((*key, "total", *map(sum, zip(*portfolios.values(), strict=True))))
    totals = {"total": {name: 1 for portfolios in blocks.values() for name in portfolios}}
    return frame(rows, (*labels, "line", *lines), "note", totals=totals, footnotes=["liability_positive"])


def curves(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    """Annually compounded spot rates of each curve in use, as it stands at the date."""
    terms, day, rows = (1, 3, 5, 10, 20, 30), figures.effective(end), []
    used = {
        (t.currency, t.curve) for t in figures.groups.values() if t.curve != NO_CURVE and t.first_day_in_book <= day
    }
    for currency, name in sorted(used):
        try:
            rates = figures.catalogue.market.curve(name, day).spot_rates(day, np.array(terms, float))
        except Refused:
            continue  # named by a group that does not discount
        rows.append((f"curve:{name} ({currency})", *(round(rate, 10) for rate in rates.tolist())))
    return frame(rows, ("line", *(f"term:{term}" for term in terms)), "note", totals={})

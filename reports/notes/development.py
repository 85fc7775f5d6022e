"""Claims development (130): undiscounted estimates by accident year, reconciled to the liability."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import TYPE_CHECKING

from ledger.domain.dates import Day, to_date
from ledger.domain.money import round_to_minor
from ledger.measurement.movements import LIC_PV, LIC_RA
from projections.figures import Figures
from reports.notes.pivot import Grid
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd

YEARS_SHOWN = 10
_RECONCILING = ("discounting", "risk_adjustment")


def claims_development(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    """Each year's estimate is what had been paid in the book by its last close, plus what was then outstanding."""
    end = figures.effective(end)
    days = sorted({day for day in figures.closes if day <= end} | {end}) if figures.balances(end) else []
    last_of_year = {to_date(day).year: day for day in days}
    latest = max(last_of_year, default=0)
    rates = dict.fromkeys(figures.groups, 1.0)
    if figures.selection.translate:
        rates |= {p.terms.group: figures.closing_rate(p) / 10**p.terms.decimals for p in figures.standing(end)}
    grid = Grid(figures, (), ())
    paid: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for day in days:
        valued = to_date(day).year
        for name, state in figures.summaries(day).items():
            terms = figures.groups[name]
            paid[name].update(state.claims_paid)
            for year in map(int, {*paid[name], *state.claims_outstanding} if day == last_of_year[valued] else ()):
                amounts = paid[name][str(year)], state.claims_outstanding.get(str(year), 0)
                so_far, outstanding = (round_to_minor(amount * rates[name]) * terms.sign for amount in amounts)
                column = str(year) if year > latest - YEARS_SHOWN else "earlier"
                if column != "earlier":
                    grid.add(terms, f"estimate_after:{valued - year}", column, so_far + outstanding)
                if day == end:
                    grid.add(terms, "ultimate", column, so_far + outstanding)
                    grid.add(terms, "paid", column, -so_far)
                    grid.add(terms, "outstanding", column, outstanding)
                    grid.add(terms, "discounting", "total", -outstanding)
    for name, balances in figures.balances(end).items():
        grid.add(figures.groups[name], "discounting", "total", balances.get(LIC_PV, 0))
        grid.add(figures.groups[name], "risk_adjustment", "total", balances.get(LIC_RA, 0))
    return _triangle(grid)


def _triangle(grid: Grid) -> pd.DataFrame:
    figures, rows = grid.figures, []
    found = {cell.rpartition("|")[2] for row in grid.sums.rows.values() for cell in row} - {"total"}
    columns = sorted(found, key=lambda column: (column != "earlier", column))
    for key, cells in sorted(grid.sums.rows.items(), key=lambda item: "held" in item[0]):
        if not any(cells.values()):
            continue
        for line in (*(f"estimate_after:{age}" for age in range(YEARS_SHOWN)), "ultimate", "paid", "outstanding"):
            amounts = [cells.get(f"{line}|{column}", None if ":" in line else 0) for column in columns]
            cells[f"{line}|total"] = total = sum(filter(None, amounts))
            if any(amount is not None for amount in amounts):
                shown = (*amounts, None if ":" in line else total)
                rows.append((*key, line, *(None if x is None else figures.money(x, key[-1]) for x in shown)))
        cells["lic|total"] = sum(cells[f"{line}|total"] for line in ("outstanding", *_RECONCILING))
        for line in (*_RECONCILING, "lic"):
            rows.append((*key, line, *[None] * len(columns), figures.money(cells[f"{line}|total"], key[-1])))
    totals = {"outstanding": {"ultimate": 1, "paid": 1}, "lic": dict.fromkeys(("outstanding", *_RECONCILING), 1)}
    labels = (*figures.by, *["side"] * ("side" not in figures.by), "currency", "line")
    return frame(rows, (*labels, *columns, "total"), "note", totals=totals, footnotes=["liability_positive"])

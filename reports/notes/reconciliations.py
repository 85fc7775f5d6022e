"""Roll-forwards. Opening and closing come from the closes and movements from the postings, so the tie is a check."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from ledger.domain.dates import Day, years
from ledger.domain.notices import NoticeCode, notify
from ledger.domain.terms import Terms
from ledger.measurement import movements as m
from ledger.measurement.movements import Movement
from projections.accounts import income_effects
from projections.figures import Figures
from reports.notes.expectations import BANDS, band_of
from reports.notes.pivot import Cell, Grid, Totals
from reports.statements import in_asset_position

if TYPE_CHECKING:
    import pandas as pd

ColumnOf = Callable[[Terms, str], str | None]  # where a group's account is shown, if it is
LineOf = Callable[[Movement, str], str]
_CASH = ("premiums", "acquisition_paid", "claims_paid")
_OTHER = ("asset", "acquired", "derecognition")


def _laid_out(totals: Totals) -> list[str]:
    """The lines in order: each total follows its parts."""

    def lines(name: str) -> Iterator[str]:
        for part in totals.get(name, ()):
            yield from lines(part)
        yield name
        if name in ("opening", "closing"):
            yield from (f"{name}_assets", f"{name}_liabilities")  # 99(b)

    return list(lines("closing"))


def roll_cells(column_of: ColumnOf, line_of: LineOf) -> Callable[[Terms, Movement, str], Iterator[Cell]]:
    def cells(terms: Terms, movement: Movement, step: str) -> Iterator[Cell]:
        for account, sign in ((movement.debit, -1), (movement.credit, 1)):
            if column := column_of(terms, account):
                yield line_of(movement, step), column, sign

    return cells


def _roll(grid: Grid, start: Day, end: Day, column_of: ColumnOf, line_of: LineOf, by_step: bool = False) -> Grid:
    figures = grid.figures
    for line, day in (("opening", start - 1), ("closing", end)):
        assets = in_asset_position(figures, day)
        for name, balances in figures.balances(day).items():
            for account, amount in balances.items():
                if column := column_of(figures.groups[name], account):
                    grid.add(figures.groups[name], line, column, amount)
                    grid.add(
                        figures.groups[name], f"{line}_{'assets' if name in assets else 'liabilities'}", column, amount
                    )
    grid.pivot(start, end, roll_cells(column_of, line_of), by_step)
    return grid


def _tied(grid: Grid, *footnotes: str) -> pd.DataFrame:
    result = grid.frame(ties=True, footnotes=footnotes)
    notify(NoticeCode.NOTE_TIES, "Opening balance + movements = closing balance, exactly.")
    return result


LIABILITY_TOTALS: Totals = {
    "service_result": ("revenue", "incurred", "amortisation", "losses", "past_service", "default_risk"),
    "cash_flows": _CASH,
    "closing": ("opening", "take_on", "service_result", "finance", "exchange", "investment", "cash_flows", *_OTHER),
}
_LIABILITIES = dict.fromkeys(m.LRC_ACCOUNTS, "remaining") | {name: name for name in (m.LOSS, m.LIC_PV, m.LIC_RA)}


def liability_column(terms: Terms, account: str) -> str | None:
    return _LIABILITIES.get(account)


def liability_line(movement: Movement, step: str) -> str:
    return str(movement.liability_line)


def lrc_lic(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    grid = Grid(figures, _laid_out(LIABILITY_TOTALS), ("remaining", m.LOSS, m.LIC_PV, m.LIC_RA), LIABILITY_TOTALS)
    return _tied(_roll(grid, start, end, liability_column, liability_line), "liability_positive")


COMPONENT_TOTALS: Totals = {
    "current_service": ("csm_recognised", "risk_release", "experience"),
    "future_service": ("new_business", "estimates", "losses"),
    "service_result": ("current_service", "future_service", "past_service", "default_risk"),
    "cash_flows": _CASH,
    "closing": ("opening", "take_on", "service_result", "finance", "exchange", "cash_flows", *_OTHER),
}
_COMPONENT_COLUMNS = ("present_value", "risk_adjustment", "csm")
_COMPONENTS = dict.fromkeys((m.PV, m.LOSS, m.LIC_PV), "present_value")
_COMPONENTS |= {m.RA: "risk_adjustment", m.LIC_RA: "risk_adjustment", m.CSM: "csm"}


def component_column(terms: Terms, account: str) -> str | None:
    """Paragraph 101 leaves out the premium allocation approach."""
    return None if terms.model == "PAA" else _COMPONENTS.get(account)


def component_line(movement: Movement, step: str) -> str:
    return "csm_recognised" if movement.component_line == "csm_recognised" else str(movement.component_line)


def components(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    grid = Grid(figures, _laid_out(COMPONENT_TOTALS), _COMPONENT_COLUMNS, COMPONENT_TOTALS)
    return _tied(_roll(grid, start, end, component_column, component_line), "liability_positive")


_INTEREST = ("interest", "risk_interest", "csm_interest", "claims_interest", "claims_risk_interest")
_OF_A_STEP = ("estimate_change", "risk_change", "rate_difference", "financial_change", "guarantee_change")


def change_line(movement: Movement, step: str) -> str:
    if step or movement.name in _OF_A_STEP:
        return f"step:{step or '-'}"
    if movement.name in ("variable_fee", "underlying_return"):
        return "variable_fee"
    if movement.name in ("beyond_csm", "risk_beyond_csm"):
        return "losses"
    if movement.component_line == "finance":
        return "interest" if movement.name in _INTEREST else "curve_change"
    return {"estimates": "other_estimates"}.get(movement.component_line) or component_line(movement, step)


def analysis_of_change(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    """The components again, with each of the user's own steps on its own line."""
    grid = _roll(Grid(figures, (), _COMPONENT_COLUMNS), start, end, component_column, change_line, by_step=True)
    steps = sorted(
        {cell.rpartition("|")[0] for row in grid.sums.rows.values() for cell in row if cell.startswith("step:")}
    )
    lines = ("opening", "take_on", "new_business", "interest", *_CASH, "experience", "risk_release", *steps)
    lines += (
        "other_estimates",
        "losses",
        "past_service",
        "default_risk",
        "curve_change",
        "variable_fee",
        "csm_recognised",
        "exchange",
        *_OTHER,
    )
    grid.totals = {"closing": lines}
    grid.lines = _laid_out(grid.totals)
    return _tied(grid, "liability_positive")


_APPROACHES = ("modified_retrospective", "fair_value", "other_contracts")


def transition(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    def approach(terms: Terms) -> str:
        return terms.approach if terms.approach in _APPROACHES else "other_contracts"

    def line(movement: Movement, step: str) -> str:
        found = component_line(movement, step)
        return "new_business" if found == "premiums" else found

    lines = (
        "opening",
        "take_on",
        "new_business",
        "estimates",
        "losses",
        "finance",
        "exchange",
        "csm_recognised",
        *_OTHER,
    )
    grid = Grid(figures, [*lines, "closing", "revenue"], _APPROACHES, {"closing": lines})
    _roll(grid, start, end, lambda terms, account: approach(terms) if account == m.CSM else None, line)

    def revenue(terms: Terms, movement: Movement, step: str) -> Iterator[Cell]:
        effects = income_effects(movement.name, terms.side)
        yield (
            "revenue",
            approach(terms),
            effects.get("reinsurance_premiums" if terms.is_held else "insurance_revenue", 0),
        )

    grid.pivot(start, end, revenue)
    return _tied(grid)


def acquisition_assets(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    """The asset is positive here. Under its closing balance comes when it is expected to be derecognised."""
    own = {"asset_impaired": "impaired", "asset_restored": "restored"}
    lines = ("opening", "take_on", "acquisition_paid", "acquired", "asset", "impaired", "restored", "exchange")
    grid = Grid(figures, [*lines, "closing", *BANDS], ("amount",), {"closing": lines}, adds_across=False)

    def line(movement: Movement, step: str) -> str:
        return own.get(movement.name, str(movement.liability_line))

    _roll(grid, start, end, lambda terms, account: "amount" if account == m.ASSET else None, line)
    for name, balances in figures.balances(end).items():
        terms = figures.groups[name]
        grid.add(terms, band_of(years(terms.recognition_date) - years(end)), "amount", balances.get(m.ASSET, 0))
    for row in grid.sums.rows.values():
        row.update({cell: -amount for cell, amount in row.items()})
    return _tied(grid)

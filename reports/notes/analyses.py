"""Notes that analyse one line of the period: revenue, new business and finance."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ledger.domain.dates import Day
from ledger.domain.terms import ACQUIRED, Terms
from ledger.measurement import movements as m
from ledger.measurement.movements import Movement
from projections.accounts import income_effects
from projections.figures import Figures
from reports.notes.pivot import Cell, Grid

if TYPE_CHECKING:
    import pandas as pd

REVENUE_LINES = (
    *("expected_claims", "risk_release", "csm_recognised", "loss_out_of_revenue", "premium_experience"),
    *("acquisition_recovery", "paa_revenue"),
)


def revenue_cells(terms: Terms, movement: Movement, step: str) -> Iterator[Cell]:
    if m.REVENUE in (movement.debit, movement.credit):
        line = movement.name if movement.name in REVENUE_LINES else "premium_experience"
        yield (
            "csm_recognised" if movement.component_line == "csm_recognised" else line,
            "amount",
            1 if movement.credit == m.REVENUE else -1,
        )


def revenue(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    grid = Grid(figures, (*REVENUE_LINES, "revenue"), ("amount",), {"revenue": REVENUE_LINES}, adds_across=False)
    grid.pivot(start, end, revenue_cells)
    return grid.frame()


_NEW = {"new_outflows": "outflows", "new_acquisition": "acquisition", "asset_to_csm": "acquisition"}
_NEW |= {"new_inflows": "inflows", "consideration": "inflows", "new_risk": "risk_adjustment"}


def new_business(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    """What the fulfilment cash flows and the CSM add up to is the loss at recognition."""
    parts = ("outflows", "acquisition", "inflows", "risk_adjustment", "csm")
    grid = Grid(figures, (*parts, "loss"), ("profitable", "onerous", "acquired"), {"loss": parts})
    losses: dict[str, int] = {}
    for terms, movement, _, amount in figures.movements(start, end):
        losses[terms.group] = losses.get(terms.group, 0) + amount * (movement == "new_loss")

    def cells(terms: Terms, movement: Movement, step: str) -> Iterator[Cell]:
        column = "acquired" if terms.approach in ACQUIRED else "onerous" if losses[terms.group] > 0 else "profitable"
        on_csm = 1 if movement.credit == m.CSM else -1
        if movement.name in _NEW:
            yield _NEW[movement.name], column, -on_csm
        if movement.name in (*_NEW, "new_beyond_csm", "retroactive_cost"):
            yield "csm", column, on_csm

    grid.pivot(start, end, cells)
    return grid.frame(footnotes=["liability_positive"])


FINANCE_TOTALS = {
    "total_finance": ("interest", "financial_changes", "rate_difference", "underlying"),
    "net_financial_result": ("total_finance", "investment_income"),
}


def finance_cells(terms: Terms, movement: Movement, step: str) -> Iterator[Cell]:
    effects = income_effects(movement.name, terms.side)
    in_profit, in_oci = (
        effects.get("reinsurance_finance" if terms.is_held else "insurance_finance", 0),
        effects.get("oci", 0),
    )
    line = "interest" if movement.name.endswith("interest") else "financial_changes"
    line = "rate_difference" if movement.name == "rate_difference" else line
    # Under the VFA all finance on remaining coverage is the underlying return, however it is made up (B111).
    if terms.model == "VFA" and not movement.name.startswith("claims") and terms.risk_mitigation == "no":
        line = "underlying"
    line = "underlying" if movement.name == "underlying_return" else line
    signs = {line: in_profit + in_oci, "in_profit": in_profit, "in_oci": in_oci}
    signs["investment_income"] = effects.get("investment_income", 0)
    yield from ((name, "amount", sign) for name, sign in signs.items() if sign)


def finance(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    lines = (
        *FINANCE_TOTALS["total_finance"],
        "total_finance",
        "in_profit",
        "in_oci",
        "investment_income",
        "net_financial_result",
    )
    grid = Grid(figures, lines, ("amount",), FINANCE_TOTALS, adds_across=False)
    grid.pivot(start, end, finance_cells)
    return grid.frame()

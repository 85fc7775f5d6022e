"""The sensitivity note (128): the close measured again under each shock, before and after reinsurance."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import listed
from ledger.domain.notices import NoticeCode, warn
from projections.accounts import income_effects
from projections.figures import Figures, Sums
from projections.scenario import Scenario, Shock, from_valuations
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd

SHOCKS = {
    "shock_rates:+100": Shock(rates=100),
    "shock_rates:-100": Shock(rates=-100),
    "shock_claims:+5%": Shock(claims=0.05),
    "shock_expenses:+10%": Shock(expenses=0.1),
    "shock_underlying:-10%": Shock(underlying=-0.1),
}
_COLUMNS = [f"{name}_{basis}" for name in ("profit", "equity", "csm") for basis in ("gross", "net")]


def _outcome(figures: Figures, day: Day, shock: Shock) -> Sums:
    scenario, sums = Scenario(figures, figures.view.book.close_before(day), [day], shock), Sums()

    def add(group: str, amounts: dict[str, int], times: int) -> None:
        terms = figures.groups[group]
        bases = ("net",) if terms.is_held else ("gross", "net")
        sums.add(figures.key(terms), {f"{name}_{basis}": x for name, x in amounts.items() for basis in bases}, times)

    for terms, movement, _, amount in scenario.movements(day, day):
        effects = income_effects(movement, terms.side)
        add(terms.group, {"profit": effects.get("profit", 0), "equity": effects.get("comprehensive_income", 0)}, amount)
    for group, balances in scenario.balances(day).items():
        add(group, {"csm": balances.get("csm", 0)}, 1)
    return sums


def sensitivity(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    day, rows = figures.last_close(end), []
    if day != end and day != NO_DATE:
        warn(NoticeCode.SHOWN_AS_BOOKED, f"Sensitivities are those of the close of {iso(day)}.")
    if left_out := from_valuations(figures):
        warn(
            NoticeCode.LEFT_OUT,
            f"Sensitivities leave out {listed(sorted(left_out))}: only their own model can shock their valuations.",
        )
        figures = figures.only(set(figures.groups) - left_out)
    if day != NO_DATE:
        base = _outcome(figures, day, Shock())
        shocked = {line: _outcome(figures, day, shock) for line, shock in SHOCKS.items()}
        for key, was in base.sorted():
            for line, sums in shocked.items():
                rows.append((*key, line, *(figures.money(sums.rows[key][x] - was[x], key[-1]) for x in _COLUMNS)))
    return frame(rows, (*figures.by, "currency", "line", *_COLUMNS), "note", totals={}, footnotes=["shocks"])

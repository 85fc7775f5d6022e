"""Figures for a first look at a book, or at one group."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ledger.domain.dates import Day, iso
from ledger.domain.terms import Terms
from ledger.inputs.tables import TABLES
from projections.figures import Figures
from projections.totals import balance_sums, income_sums
from reports import statements
from reports.notes import reconciliations
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd

MOST_CLOSES = 12


def over_time(figures: Figures, end: Day) -> pd.DataFrame:
    days = sorted({day for day in figures.closes if day <= end} | {end})[-MOST_CLOSES:]
    return statements.balances(figures.split_by(), days).frame()


def csm_walk(figures: Figures, start: Day, end: Day) -> pd.DataFrame:
    """The CSM of contracts issued, from opening to closing."""
    note, totals = reconciliations.components(figures.split_by(), start, end), reconciliations.COMPONENT_TOTALS
    found = [
        x
        for x in note.frame().to_dict("records")
        if x["side"] == "issued" and (x["line"] == "closing" or x["line"] not in totals)
    ]
    found.sort(key=lambda x: (x["line"] == "closing", x["line"] == "csm_recognised"))
    rows = [(x["currency"], x["line"], x["csm"]) for x in found if x["csm"] or x["line"] in ("opening", "closing")]
    return frame(rows, ("currency", "line", "amount"), "csm-walk")


def results(figures: Figures, start: Day, end: Day, dimension: str) -> pd.DataFrame:
    lines = ("insurance_revenue", "insurance_service_result", "profit", "oci")
    sums = income_sums(figures.split_by(dimension), start, end)
    rows = [(*key, *(figures.money(row[line], key[-1]) for line in lines)) for key, row in sums.sorted()]
    return frame(rows, (dimension, "currency", *lines), "results")


def groups(figures: Figures, day: Day) -> pd.DataFrame:
    """Every group, recognised or not, with its balances."""
    columns, sums = (
        ("csm", "loss_component", "lrc", "lic", "total"),
        balance_sums(figures.split_by("group"), day),
    )
    rows = []
    for name, terms in figures.groups.items():
        currency = figures.currency(terms)
        amounts = [figures.money(sums.rows[name, currency][column], currency) for column in columns]
        rows.append((name, terms.portfolio, terms.model, terms.side, currency, *amounts))
    return frame(rows, ("group", "portfolio", "model", "side", "currency", *columns), "groups")


def onerous(figures: Figures, day: Day) -> pd.DataFrame:
    found = groups(figures, day)
    found = found[(found["side"] == "issued") & (found["loss_component"] != 0)]
    return found.sort_values("loss_component", ascending=False)[["group", "portfolio", "currency", "loss_component"]]


def largest_movements(figures: Figures, start: Day, end: Day, count: int = 8) -> pd.DataFrame:
    """The changes of estimate and of markets that moved most: cash and service as expected are no news."""
    news = ("estimate_change", "financial_change", "curve_change", "variable_fee", "new_loss", "loss", "past_claims")
    totals: dict[tuple[str, str], int] = {}
    for terms, moved, _, amount in figures.movements(start, end):
        if (movement := moved.name) in news:
            totals[terms.group, movement] = totals.get((terms.group, movement), 0) + amount
    currency = {name: figures.currency(terms) for name, terms in figures.groups.items()}
    rows = [
        (*key, currency[key[0]], figures.money(amount, currency[key[0]])) for key, amount in totals.items() if amount
    ]
    return frame(
        sorted(rows, key=lambda row: -abs(row[-1]))[:count], ("group", "movement", "currency", "amount"), "movements"
    )


def warnings(figures: Figures, day: Day) -> pd.DataFrame:
    """Of the last close on or before the day."""
    closings = figures.view.closings(figures.last_close(day), figures.groups)
    rows = [(closed.date, name, text) for name, closed in closings.items() for _, text in closed.event.warnings]
    return frame(rows, ("date", "group", "warning"), "warnings")


def policies(terms: Terms) -> pd.DataFrame:
    """What the group states, beyond the defaults."""
    columns, rows = TABLES["groups"].by_name, []
    for name, field in Terms.model_fields.items():
        value = getattr(terms, name)
        if name in columns and name != "group" and (field.is_required() or value != field.default):
            value = (
                iso(value)
                if columns[name].type == "date"
                else ("no", "yes")[value]
                if isinstance(value, bool)
                else value
            )
            rows.append((name, str(value), columns[name].note))
    rows += [(name, value, "") for name, value in terms.tags.items()]
    rows += [
        (f"transition {name}", iso(x) if name == "date" else str(x), "")
        for name, x in terms.transition.stated().items()
    ]
    return frame(rows, ("term", "value", "meaning"), "policies")

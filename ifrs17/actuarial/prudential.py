"""Prudential figures, each a small calculation of its own. docs/prudential.md gives their sources and limits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from ifrs17.actuarial.given import discount_factors
from ledger.domain import records
from ledger.domain.errors import Refused, nearest
from ledger.domain.money import cents
from ledger.inputs.reading import read_table
from ledger.inputs.schema import Column, Table
from ledger.inputs.tables import flag, need
from reports.rows import frame

if TYPE_CHECKING:
    import pandas as pd

HORIZON = 600  # years over which a constant exit rate is followed
SCHEDULE = Table(
    "schedule",
    "By year of projection",
    (
        need("year", "number", "From 1", low=1, high=150),
        Column("credited", "amount", "Full method: the eligible reserve credited in that year", low=0),
        Column("benefits", "amount", "Simplified method: the benefits expected in that year", low=0),
        Column("discount_factor", "number", "Simplified method: default is the curve's", low=0, high=10),
    ),
    one_of=("credited", "benefits"),
)


def surplus_funds(
    reserve: float,
    *,
    method: str,
    pre_allocated: float = 0.0,
    falling_due: float = 0.0,
    guaranteed_use: float = 0.0,
    schedule: Any = None,
    exit_rate: float | None = None,
    curve: Any = None,
) -> pd.DataFrame:
    """The ACPR's surplus funds from the profit-sharing reserve, by the method `full`, `simplified` or `flat-2019`."""
    eligible = reserve - pre_allocated - falling_due - guaranteed_use
    if not 0 <= min(eligible, pre_allocated, falling_due, guaranteed_use) <= reserve < 1e15:
        raise Refused("The amounts that are not eligible must be positive, and together no more than the reserve.")
    if method == "flat-2019":
        worth = 0.7 * eligible
    elif method not in ("full", "simplified"):
        raise Refused(f"{method!r} is not a method. Use full, simplified or flat-2019.")
    elif schedule is None:
        raise Refused(f"The {method} method needs a schedule by year.")
    else:
        table = {
            name: np.nan_to_num(x) if name != "discount_factor" else x
            for name, x in read_table(schedule, SCHEDULE).items()
        }
        if (table["year"] % 1).any():
            raise Refused("The schedule's years are whole numbers.")
        worth = _in_full(eligible, table, exit_rate, curve) if method == "full" else _simplified(eligible, table, curve)
    rows = [
        ("reserve", reserve),
        ("not_eligible", reserve - eligible),
        ("eligible", eligible),
        ("surplus_funds", worth),
    ]
    return frame([(line, cents(amount)) for line, amount in rows], ("line", "amount"), "surplus-funds")


def _in_full(eligible: float, table: records.Columns, exit_rate: float | None, curve: Any) -> float:
    """What is credited in a year leaves with the policyholders, at the exit rate, from the next year on."""
    if "credited" not in table or curve is None or exit_rate is None or not 0.02 <= exit_rate <= 1:
        raise Refused("The full method needs the column credited, a curve, and an exit rate from 2% to 100%.")
    if abs(table["credited"].sum() - eligible) > 0.01:
        raise Refused(f"The schedule credits {table['credited'].sum():,.2f}, but {eligible:,.2f} is eligible.")
    factors, later = discount_factors(curve, HORIZON + 150), np.arange(1, HORIZON + 1)
    leaving = exit_rate * (1 - exit_rate) ** (later - 1)
    return float(table["credited"] @ (factors[table["year"].astype(int)[:, None] + later] @ leaving))


def _simplified(eligible: float, table: records.Columns, curve: Any) -> float:
    """Credited in year 8, and paid like the benefits from then on."""
    weights = table.get("benefits", np.zeros(len(table["year"]))) * (table["year"] >= 8)
    factors = table.get("discount_factor", np.full(len(weights), np.nan))
    if curve is not None:
        factors = np.where(np.isnan(factors), discount_factors(curve, 150)[table["year"].astype(int)], factors)
    if not weights.sum() or np.isnan(factors[weights > 0]).any():
        raise Refused("The simplified method needs benefits from year 8 on, and a curve or their discount_factor.")
    return float(eligible * (weights @ np.nan_to_num(factors)) / weights.sum())


MARGIN_RATES = {
    "provisions": 0.04,
    "provisions_without_risk": 0.01,
    "management_expenses": 0.25,
    "capital": 0.003,
    "capital_to_3_years": 0.001,
    "capital_to_5_years": 0.0015,
    "provisions_floor": 0.85,
    "capital_floor": 0.5,
}
GUARANTEES = Table(
    "guarantees",
    "A pension fund's guarantees",
    (
        need("guarantee", "choice", "Its kind", choices=("euro", "unit_linked", "branch_26", "disability")),
        Column("provisions", "amount", "Before reinsurance", low=0),
        Column("net_provisions", "amount", "After reinsurance; default: the same", low=0),
        Column("capital_at_risk", "amount", "Before reinsurance", low=0),
        Column("net_capital_at_risk", "amount", "After reinsurance; default: the same", low=0),
        Column("term", "number", "Euro: the years of a temporary death cover", low=0),
        flag("investment_risk", "Unit-linked: the fund bears it"),
        flag("fixed_expenses", "Unit-linked: management charges are fixed for over five years"),
        Column("management_expenses", "amount", "Unit-linked, with neither: the year's net expenses", low=0),
        Column(
            "other_provisions", "amount", "Branch 26: unrealised gains or losses, and the further special provisions"
        ),
        Column("premium_method", "amount", "Disability: the margin by premiums (R. 334-5)", low=0),
        Column("claims_method", "amount", "Disability: the margin by claims (R. 334-5)", low=0),
    ),
)


def _retained(row: dict[str, Any], name: str, floor: float) -> float:
    gross = row.get(name, 0.0)
    if row.get(f"net_{name}", gross) > gross:
        raise Refused(f"A {row['guarantee']} row has more net_{name} than {name}.")
    return max(row.get(f"net_{name}", gross), floor * gross)


def _margin(row: dict[str, Any], rates: Mapping[str, float]) -> tuple[float, float]:
    provisions = _retained(row, "provisions", rates["provisions_floor"])
    capital = _retained(row, "capital_at_risk", rates["capital_floor"])
    if row["guarantee"] == "disability":
        return max(row.get("premium_method", 0.0), row.get("claims_method", 0.0)), 0.0
    if row["guarantee"] == "branch_26":
        return rates["provisions"] * max(provisions + row.get("other_provisions", 0.0), 0), 0.0
    if row["guarantee"] == "euro":
        term = row.get("term", np.inf)
        band = "capital_to_3_years" if term <= 3 else "capital_to_5_years" if term <= 5 else "capital"
        return rates["provisions"] * provisions, rates[band] * capital
    if "investment_risk" in row or "fixed_expenses" in row:
        rate = rates["provisions" if "investment_risk" in row else "provisions_without_risk"]
        return rate * provisions, rates["capital"] * capital
    if "management_expenses" not in row:
        raise Refused("A unit_linked row needs investment_risk, fixed_expenses or management_expenses.")
    return rates["management_expenses"] * row["management_expenses"], rates["capital"] * capital


def frps_margin(guarantees: Any, rates: Mapping[str, float] | None = None) -> pd.DataFrame:
    """The minimum solvency margin of a supplementary pension fund (Code des assurances, R. 385-2)."""
    for name, rate in (rates or {}).items():
        if name not in MARGIN_RATES or not 0 <= rate <= 1:
            raise Refused(f"{name}={rate} is not a rate of the margin, from 0 to 1. {nearest(name, MARGIN_RATES)}")
    rows = []
    for row in records.rows(read_table(guarantees, GUARANTEES)):
        parts = [cents(part) for part in _margin(row, MARGIN_RATES | dict(rates or {}))]
        rows.append((row["guarantee"], *parts, sum(parts)))
    rows.append(("total", *(sum(row[index] for row in rows) for index in (1, 2, 3))))
    return frame(rows, ("guarantee", "first_result", "second_result", "margin"), "frps-margin")


_STRESSED = ("interest_rate", "asset_return", "mortality_rate")
RATES = Table(
    "rates",
    "The central scenario",
    (
        need("year", "text", "A year, term or age"),
        *(Column(name, "rate", "As projected", low=-1, high=1) for name in _STRESSED),
    ),
    one_of=_STRESSED,
)


def frps_stresses(rates: Any) -> pd.DataFrame:
    """The three stress tests applied to the central scenario's rates: interest, asset returns and mortality."""
    given = read_table(rates, RATES)
    stresses = {
        "interest_rate": lambda rate: max(0.0, min(rate - 0.0075, rate * 0.6, 0.035)),
        "asset_return": lambda rate: rate * 0.7,
        "mortality_rate": lambda rate: rate * 0.9,
    }
    rows = [
        (row["year"], name, row[name], stresses[name](row[name]))
        for row in records.rows(given)
        for name in _STRESSED
        if name in row
    ]
    return frame(rows, ("year", "rate", "central", "stressed"), "frps-stresses")


def frps_add_on(shortfalls: Sequence[float]) -> Decimal:
    """The largest of each year's shortfall, in its worst scenario, divided by the year's number."""
    if not 1 <= len(shortfalls) <= 10 or not all(abs(amount) < 1e15 for amount in shortfalls):
        raise Refused("Give the shortfalls of years 1 to 10, in order; a year without one is 0.")
    return cents(max(0.0, *(amount / year for year, amount in enumerate(shortfalls, 1))))

"""The actuarial functions of the Python API.

They take plain arguments and return DataFrames whose amounts are `decimal.Decimal`. The command line calls the
calculations behind them, and prints their reports without pandas.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ifrs17.actuarial.pension_margin import margin_report
from ifrs17.actuarial.pension_stresses import frps_add_on, stresses_report
from ifrs17.actuarial.profit_sharing_reserve import ProfitSharingReserve, surplus_funds_report
from ifrs17.actuarial.savings_estimates import savings_estimates
from ifrs17.actuarial.savings_scenarios import EconomicAssumptions
from ledger.domain.dates import parse_day
from ledger.inputs.options import ReadOptions, Source

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["frps_add_on", "frps_margin", "frps_stresses", "project_savings", "surplus_funds"]


def project_savings(
    model_points: Source,
    valuation_date: str | int | dt.date,
    curve: float | Source,
    *,
    risk_premium: float = 0.0,
    volatility: float = 0.0,
    scenarios: int | Source = 2000,
    seed: int = 0,
    decimal: str | None = None,
) -> dict[str, DataFrame]:
    """Project model points. Returns `summary`, `real_world`, and the loadable `cashflows` and `actuals`.

    `curve` is a flat rate, or a table of term and rate. The real world earns its forward rates plus `risk_premium`.
    `scenarios` is a number of lognormal ones, or a table of them.
    """
    assumptions = EconomicAssumptions(curve, risk_premium, volatility, scenarios, seed)
    estimates = savings_estimates(model_points, parse_day(valuation_date), assumptions, ReadOptions(decimal=decimal))
    return {name: report.frame() for name, report in estimates._asdict().items()}


def surplus_funds(
    reserve: float,
    *,
    method: str,
    pre_allocated: float = 0.0,
    falling_due: float = 0.0,
    guaranteed_use: float = 0.0,
    schedule: Source | None = None,
    exit_rate: float | None = None,
    curve: float | Source | None = None,
) -> DataFrame:
    """The ACPR's surplus funds from the profit-sharing reserve, by the method `full`, `simplified` or `flat-2019`."""
    profit_sharing = ProfitSharingReserve(reserve, pre_allocated, falling_due, guaranteed_use)
    return surplus_funds_report(profit_sharing, method, schedule, exit_rate, curve).frame()


def frps_margin(guarantees: Source, rates: Mapping[str, float] | None = None) -> DataFrame:
    """The minimum solvency margin of a supplementary pension fund (Code des assurances, R. 385-2)."""
    return margin_report(guarantees, rates or {}).frame()


def frps_stresses(rates: Source) -> DataFrame:
    """The three stress tests applied to the central scenario's rates: interest, asset returns and mortality."""
    return stresses_report(rates).frame()

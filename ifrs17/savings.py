"""The euro savings projection's door."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ifrs17.actuarial import savings_run
from ledger.domain.dates import parse_day
from ledger.inputs.options import ReadOptions

if TYPE_CHECKING:
    import pandas as pd


def project_savings(
    model_points: Any,
    valuation_date: Any,
    curve: Any,
    *,
    risk_premium: float = 0.0,
    volatility: float = 0.0,
    scenarios: Any = 2000,
    seed: int = 0,
    decimal: str | None = None,
) -> dict[str, pd.DataFrame]:
    """Project model points. Returns `summary`, `real_world`, and the loadable `cashflows` and `actuals`.

    `curve` is a flat rate, or a table of term and rate. The real world earns its forward rates plus `risk_premium`.
    `scenarios` is a number of lognormal ones, or a table of them.
    """
    day, options = parse_day(valuation_date), ReadOptions(decimal=decimal)
    return savings_run.run(model_points, day, curve, risk_premium, volatility, scenarios, seed, options)

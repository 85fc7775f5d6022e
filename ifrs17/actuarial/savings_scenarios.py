"""The fund's returns under which savings contracts are projected, and the factors that discount each.

There are three views of the future. In the deterministic one the fund earns the curve's forward rates, and in the
real-world one a risk premium as well. The risk-neutral view has many scenarios, drawn here or given in a table, whose
mean prices the guarantee.
"""

import math
from typing import NamedTuple

import numpy as np

from ifrs17.actuarial.discount_factors import discount_factors, forward_growth
from ledger.domain.errors import Refused
from ledger.inputs.options import ReadOptions, Source
from ledger.inputs.reading import read_table
from ledger.inputs.schema import Column, ColumnType, Table, need

FEWEST_SCENARIOS = 2  # one antithetic pair
MOST_SCENARIOS = 100_000  # all are projected at once, in memory
# Beyond these, a percentage was probably given for a fraction.
HIGHEST_VOLATILITY = 1
LARGEST_RISK_PREMIUM = 0.5

SCENARIOS = Table(
    "scenarios",
    "Risk-neutral scenarios",
    (
        need("scenario", ColumnType.TEXT, "Its name or number"),
        need("year", ColumnType.NUMBER, "From 1", low=1, high=200),
        need("return", ColumnType.RATE, "The fund's return in that year", low=-1, high=100),
        Column("discount_factor", ColumnType.NUMBER, "To the end of that year; default: the curve's", low=0, high=100),
    ),
)


class Scenarios(NamedTuple):
    """Equally likely ones."""

    returns: np.ndarray  # scenarios by years
    factors: np.ndarray  # from time 0: one row for all scenarios, or a row for each

    def value_at_starts(self, flows: np.ndarray) -> float:
        """The mean present value of flows at the start of each year."""
        return float((flows * self.factors[..., :-1]).sum(-1).mean())

    def value_at_ends(self, flows: np.ndarray) -> float:
        return float((flows * self.factors[..., 1:]).sum(-1).mean())


class Economy(NamedTuple):
    deterministic: Scenarios
    real_world: Scenarios
    risk_neutral: Scenarios


class EconomicAssumptions(NamedTuple):
    curve: float | Source
    risk_premium: float
    volatility: float
    scenarios: int | Source  # how many to draw, or a table of them
    seed: int

    @property
    def are_in_range(self) -> bool:
        return (
            0 <= self.volatility <= HIGHEST_VOLATILITY
            and abs(self.risk_premium) <= LARGEST_RISK_PREMIUM
            and self.seed >= 0
        )


def economy_of(assumptions: EconomicAssumptions, years: int, options: ReadOptions) -> Economy:
    factors = discount_factors(assumptions.curve, years, options)
    if isinstance(assumptions.scenarios, int):
        risk_neutral = _lognormal(factors, assumptions.volatility, assumptions.scenarios, assumptions.seed)
    else:
        risk_neutral = _from_table(assumptions.scenarios, factors, options)
    forward_rates = forward_growth(factors)[np.newaxis] - 1
    return Economy(
        deterministic=Scenarios(forward_rates, factors),
        real_world=Scenarios(forward_rates + assumptions.risk_premium, factors),
        risk_neutral=risk_neutral,
    )


def _lognormal(factors: np.ndarray, volatility: float, count: int, seed: int) -> Scenarios:
    """Each year's expected return is the forward rate. Antithetic pairs reduce the sampling error."""
    if not FEWEST_SCENARIOS <= count <= MOST_SCENARIOS:
        raise Refused(f"The number of scenarios is from {FEWEST_SCENARIOS} to {MOST_SCENARIOS:,}.")
    growth = forward_growth(factors)
    pairs = math.ceil(count / 2)
    draws = np.random.default_rng(seed).standard_normal((pairs, len(growth)))
    shocks = np.exp(volatility * np.vstack([draws, -draws]) - volatility**2 / 2)
    return Scenarios(growth * shocks - 1, factors)


def _from_table(source: Source, factors: np.ndarray, options: ReadOptions) -> Scenarios:
    from pandas import DataFrame  # slow to import, and needed only for a table

    table = DataFrame(read_table(source, SCENARIOS, options))
    if table.duplicated(["scenario", "year"]).any():
        raise Refused("The scenarios give a year twice.")
    years = len(factors) - 1

    def scenarios_by_years(column: str) -> np.ndarray:
        pivoted = table.pivot(index="scenario", columns="year", values=column)
        grid = pivoted.reindex(columns=np.arange(1.0, years + 1)).to_numpy()
        if np.isnan(grid).any():
            raise Refused(f"Every scenario needs every year from 1 to {years}, the longest term.")
        return grid

    returns = scenarios_by_years("return")
    if "discount_factor" not in table:
        return Scenarios(returns, factors)
    at_time_zero = np.ones((len(returns), 1))
    return Scenarios(returns, np.hstack([at_time_zero, scenarios_by_years("discount_factor")]))

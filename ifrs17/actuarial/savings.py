"""A euro savings contract, projected year by year over all scenarios at once.

The assets are a single fund at market value that holds exactly the mathematical reserve and the profit-sharing
reserve; the insurer takes its profit, or makes good its loss, each year. docs/outlook.md lists the other limits.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

RESERVE_YEARS = 8  # a profit share must reach the policyholders within eight years


@dataclass(frozen=True)
class ModelPoint:
    term: float
    reserve: float = 0.0
    profit_reserve: float = 0.0
    initial_premium: float = 0.0
    premium: float = 0.0
    premium_years: float = 0.0
    guaranteed_rate: float = 0.0
    guarantee_years: float = np.inf
    profit_share: float = 0.85
    target_rate: float = np.inf
    charges: float = 0.0
    expenses: float = 0.0
    death_rate: float = 0.0
    lapse_rate: float = 0.0


class Paths(NamedTuple):
    """Scenarios by years. Premiums come at a year's start, and all else at its end."""

    premiums: np.ndarray
    reserves: np.ndarray  # at the start, with that premium
    income: np.ndarray
    benefits: np.ndarray
    expenses: np.ndarray
    profits: np.ndarray
    profit_reserves: np.ndarray  # at the end


def project(point: ModelPoint, returns: np.ndarray) -> Paths:
    count, years = returns.shape
    paths = Paths(*np.zeros((len(Paths._fields), count, years)))
    reserve, in_force = np.full(count, float(point.reserve)), 1.0
    # Oldest first. The opening reserve's ages are unknown, so it is taken as eight equal years.
    vintages = np.full((RESERVE_YEARS, count), point.profit_reserve / RESERVE_YEARS)
    for year in range(int(point.term)):
        premium = point.initial_premium * (year == 0) + point.premium * in_force * (year < point.premium_years)
        reserve = reserve + premium
        income = returns[:, year] * (reserve + vintages.sum(0))
        shared = np.maximum(point.profit_share * income - point.charges * reserve, 0)
        pots = np.vstack([vintages, shared])
        guaranteed = reserve * point.guaranteed_rate * (year < point.guarantee_years)
        last = year == point.term - 1
        wanted = np.inf if last or np.isinf(point.target_rate) else point.target_rate * reserve
        drawn = np.minimum(np.maximum(np.maximum(wanted, guaranteed), pots[0]), pots.sum(0))
        top_up = np.maximum(guaranteed - drawn, 0)
        vintages = np.clip(pots.cumsum(0) - drawn, 0, pots)[1:]
        leaving = 1.0 if last else min(point.death_rate + point.lapse_rate, 1.0)
        credited, expenses = reserve + drawn + top_up, point.expenses * reserve
        flows = (
            premium,
            reserve,
            income,
            credited * leaving,
            expenses,
            income - shared - top_up - expenses,
            vintages.sum(0),
        )
        for path, values in zip(paths, flows, strict=True):
            path[:, year] = values
        reserve, in_force = credited * (1 - leaving), in_force * (1 - leaving)
    return paths


def lognormal_returns(factors: np.ndarray, volatility: float, count: int, seed: int) -> np.ndarray:
    """Risk-neutral: each year's expected return is the forward rate. Antithetic pairs halve the noise."""
    draws = np.random.default_rng(seed).standard_normal((-(-count // 2), len(factors) - 1))
    return factors[:-1] / factors[1:] * np.exp(volatility * np.vstack([draws, -draws]) - volatility**2 / 2) - 1


def value(flows: np.ndarray, factors: np.ndarray) -> float:
    """The mean present value of year-end flows; `factors` start at time 0, for all scenarios or for each."""
    return float((flows * factors[..., 1:]).sum(-1).mean())

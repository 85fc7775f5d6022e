"""A euro savings contract, projected year by year over all scenarios at once.

The policyholders' share of each year's investment income goes into the profit-sharing reserve. They are credited from
it, oldest money first, and the insurer makes up any shortfall from the guaranteed rate. The assets are a single fund at
market value that holds exactly the mathematical reserve and the profit-sharing reserve; the insurer takes its profit,
or makes good its loss, each year. docs/outlook.md lists the other limits.
"""

from typing import NamedTuple

import numpy as np

PROFIT_SHARING_YEARS = 8  # a profit share must reach the policyholders within eight years
DEFAULT_PROFIT_SHARE = 0.85  # of investment income, where a model point gives none


class ModelPoint(NamedTuple):
    """The table `model_points` describes each field. Rates are yearly."""

    term: float
    reserve: float = 0.0
    profit_reserve: float = 0.0
    initial_premium: float = 0.0
    premium: float = 0.0
    premium_years: float = 0.0
    guaranteed_rate: float = 0.0
    guarantee_years: float = np.inf
    profit_share: float = DEFAULT_PROFIT_SHARE
    target_rate: float = np.inf
    charges: float = 0.0
    expenses: float = 0.0
    death_rate: float = 0.0
    lapse_rate: float = 0.0


class Paths(NamedTuple):
    """Each is scenarios by years. Premiums come at a year's start, and all else at its end."""

    premiums: np.ndarray
    reserves: np.ndarray  # at the start, with that premium
    income: np.ndarray
    benefits: np.ndarray
    expenses: np.ndarray
    profits: np.ndarray
    profit_reserves: np.ndarray  # at the end


class _Crediting(NamedTuple):
    """One year's, in each scenario."""

    drawn: np.ndarray  # from the profit-sharing reserve
    top_up: np.ndarray  # from the insurer, to meet the guarantee
    vintages: np.ndarray  # what stays in the profit-sharing reserve, by the year it was set aside, oldest first


def project(point: ModelPoint, returns: np.ndarray) -> Paths:
    """`returns` are the fund's, scenarios by years. Years after the contract's term stay nil."""
    scenarios, years = returns.shape
    paths = Paths._make(np.zeros((scenarios, years)) for _ in Paths._fields)
    reserve = np.full(scenarios, float(point.reserve))
    in_force = 1.0
    # The opening reserve's ages are unknown, so it is taken as eight equal years.
    vintages = np.full((PROFIT_SHARING_YEARS, scenarios), point.profit_reserve / PROFIT_SHARING_YEARS)
    for year in range(int(point.term)):
        premium = _premium(point, year, in_force)
        reserve = reserve + premium
        income = returns[:, year] * (reserve + vintages.sum(0))
        shared = np.maximum(point.profit_share * income - point.charges * reserve, 0)
        crediting = _credit(point, year, reserve, np.vstack([vintages, shared]))
        credited_reserve = reserve + crediting.drawn + crediting.top_up
        expenses = point.expenses * reserve
        leaving = _share_leaving(point, year)

        paths.premiums[:, year] = premium
        paths.reserves[:, year] = reserve
        paths.income[:, year] = income
        paths.benefits[:, year] = credited_reserve * leaving
        paths.expenses[:, year] = expenses
        paths.profits[:, year] = income - shared - crediting.top_up - expenses
        paths.profit_reserves[:, year] = crediting.vintages.sum(0)

        vintages = crediting.vintages
        reserve = credited_reserve * (1 - leaving)
        in_force *= 1 - leaving
    return paths


def _premium(point: ModelPoint, year: int, in_force: float) -> float:
    initial = point.initial_premium if year == 0 else 0.0
    regular = point.premium * in_force if year < point.premium_years else 0.0
    return initial + regular


def _credit(point: ModelPoint, year: int, reserve: np.ndarray, vintages: np.ndarray) -> _Crediting:
    """The target rate, but no less than the guarantee or than what has waited eight years."""
    guaranteed_rate = point.guaranteed_rate if year < point.guarantee_years else 0.0
    guaranteed = reserve * guaranteed_rate
    available = vintages.sum(0)
    if _is_last(point, year) or np.isinf(point.target_rate):
        drawn = available
    else:
        wanted = np.maximum(point.target_rate * reserve, guaranteed)
        falling_due = vintages[0]
        drawn = np.minimum(np.maximum(wanted, falling_due), available)
    left = np.clip(vintages.cumsum(0) - drawn, 0, vintages)
    return _Crediting(drawn, top_up=np.maximum(guaranteed - drawn, 0), vintages=left[1:])


def _share_leaving(point: ModelPoint, year: int) -> float:
    if _is_last(point, year):
        return 1.0
    return min(point.death_rate + point.lapse_rate, 1.0)


def _is_last(point: ModelPoint, year: int) -> bool:
    return year == point.term - 1

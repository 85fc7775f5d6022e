"""A curve that is defined from another: a row of `curve_rules`.

This is the bottom-up approach of B80: a liquid risk-free curve plus an illiquidity premium. Beyond the last liquid term
it can be extrapolated to an ultimate forward rate by the Smith-Wilson method, as EIOPA's curves are.
"""

import math
from typing import NamedTuple

import numpy as np

from ledger.domain.dates import NO_DATE, Day
from ledger.domain.errors import Refused
from ledger.valuation.input_row import InputRow

EXTRAPOLATED_YEARS = 150  # as far as EIOPA publishes


class SpotRates(NamedTuple):
    terms: np.ndarray  # in years
    rates: np.ndarray


class CurveRule(InputRow):
    base: str
    date: Day = NO_DATE  # it holds for base curves from this date
    illiquidity_premium: float = 0.0
    ufr: float | None = None  # the ultimate forward rate
    alpha: float | None = None  # the speed of convergence to it
    last_liquid_term: float = math.inf


def apply_rule(name: str, rule: CurveRule, base: SpotRates) -> SpotRates:
    rates = base.rates + rule.illiquidity_premium
    if rule.ufr is None or rule.alpha is None:
        return SpotRates(base.terms, rates)
    liquid = base.terms <= rule.last_liquid_term
    if liquid.any():
        terms = np.union1d(base.terms[liquid], np.arange(1.0, EXTRAPOLATED_YEARS + 1))
        fitted = smith_wilson(base.terms[liquid], rates[liquid], rule.ufr, rule.alpha, terms)
        if np.isfinite(fitted).all():
            return SpotRates(terms, fitted)
    raise Refused(f"Smith-Wilson cannot fit the curve {name!r}. Check its ufr, alpha and last_liquid_term.")


def smith_wilson(terms: np.ndarray, rates: np.ndarray, ufr: float, alpha: float, wanted: np.ndarray) -> np.ndarray:
    """Spot rates at the wanted terms that fit the given ones exactly, and whose forwards converge to the ultimate."""
    ultimate_intensity = math.log1p(ufr)

    def wilson_function(times: np.ndarray) -> np.ndarray:
        shorter = np.minimum.outer(times, terms)
        longer = np.maximum.outer(times, terms)
        convergence = alpha * shorter - np.exp(-alpha * longer) * np.sinh(alpha * shorter)
        return np.exp(-ultimate_intensity * (shorter + longer)) * convergence

    prices = (1 + rates) ** -terms
    weights = np.linalg.solve(wilson_function(terms), prices - np.exp(-ultimate_intensity * terms))
    fitted_prices = np.exp(-ultimate_intensity * wanted) + wilson_function(wanted) @ weights
    with np.errstate(invalid="ignore"):  # a negative price has no rate, and the caller refuses it
        return fitted_prices ** (-1 / wanted) - 1

"""Solving for the constant rate that allocates finance over a group's remaining life (B132(a))."""

import math
from collections.abc import Callable

from ledger.domain.notices import GroupWarning, WarningCode

_FIRST_STEP = 0.001  # the secant method needs two starting points, and spreads move by tenths of a percent
_MOST_STEPS = 60  # it converges in a handful, or not at all
_RELATIVE_PRECISION = 1e-12  # far below a minor unit, and within reach of floating point
_WIDEST_SPREAD = 0.6  # beyond any real yield, and the factors do not overflow in a thousand years


def solve_spread(value_at: Callable[[float], float], target: float, guess: float) -> float:
    """The spread at which outflows have the target value, by the secant method on their logarithm."""
    previous = guess
    spread = guess + _FIRST_STEP
    if value_at(previous) == value_at(spread):
        return guess  # nothing is left to discount
    for _ in range(_MOST_STEPS):
        previous_value = value_at(previous)
        value = value_at(spread)
        if abs(value - target) <= _RELATIVE_PRECISION * abs(target):
            return spread
        if min(previous_value, value, target) <= 0 or previous_value == value:
            break
        step = math.log(target / value) * (spread - previous) / math.log(value / previous_value)
        previous = spread
        spread = min(max(spread + step, -_WIDEST_SPREAD), _WIDEST_SPREAD)
    return _nearest_spread(value_at, target, guess)


def _nearest_spread(value_at: Callable[[float], float], target: float, guess: float) -> float:
    """By bisection. If no plausible spread gives the target, the nearest does, and profit or loss takes the rest."""
    low = -_WIDEST_SPREAD
    high = _WIDEST_SPREAD
    is_above_at_low = value_at(low) > target
    if is_above_at_low == (value_at(high) > target):
        return min((guess, low, high), key=lambda spread: abs(value_at(spread) - target))
    for _ in range(_MOST_STEPS):
        middle = (low + high) / 2
        if (value_at(middle) > target) == is_above_at_low:
            low = middle
        else:
            high = middle
    return (low + high) / 2


def spread_warnings(spread: float) -> tuple[GroupWarning, ...]:
    if abs(spread) < _WIDEST_SPREAD:
        return ()
    text = (
        "no plausible constant rate gives the carried amount that its OCI basis needs (B132), so profit or loss takes "
        "the rest. Check its estimates, and any opening_oci"
    )
    return (GroupWarning(WarningCode.OCI_BASIS_OUT_OF_REACH, text),)

"""Money. Whatever is posted is a whole number of the currency's minor units, so sums are exact.

Present values are calculated as floats in major units, and are rounded once, when they are posted. Reports turn minor
units into `Decimal`.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache

MinorUnits = int  # cents, for the euro

# Below 2**53, so that float64 holds every minor unit, and a thousand such amounts add up within 64 bits.
LARGEST_MINOR = 9 * 10**15
LARGEST_AMOUNT = 1e15  # of an input: beyond it, a float no longer holds every digit of the whole units
_HALF = 0.4999999  # a decimal half, such as 1.005 x 100, can fall just short in binary

# ISO 4217 gives these more decimals than the everyday usage that Babel records.
_WITH_TWO_DECIMALS = "AFN ALL COP HUF IDR IRR KPW LAK LBP MGA MMK PKR RSD SOS SYP YER"
_ISO_DECIMALS = dict.fromkeys(_WITH_TWO_DECIMALS.split(), 2) | {"IQD": 3}


@cache
def is_currency(code: str) -> bool:
    from babel.numbers import list_currencies

    return code in list_currencies()


@cache
def decimals_of(currency: str) -> int:
    """Asked once, at load: the answer is stored with the group, so that no later table can change a book."""
    from babel.numbers import get_currency_precision

    return _ISO_DECIMALS.get(currency, get_currency_precision(currency))


def round_to_minor(amount: float) -> MinorUnits:
    """Round an amount that is already counted in minor units.

    Halves go away from zero, so that a treaty mirrors its underlying group to the cent.
    """
    size = abs(amount)
    rounded = int(size)
    if size - rounded >= _HALF:
        rounded += 1
    return rounded if amount >= 0 else -rounded


def within(amount: MinorUnits, one_end: MinorUnits, other_end: MinorUnits) -> MinorUnits:
    """The amount, or the nearer end if it lies outside the two."""
    return min(max(amount, min(one_end, other_end)), max(one_end, other_end))


def to_decimal(minor: MinorUnits, decimals: int) -> Decimal:
    return Decimal(int(minor)).scaleb(-decimals)


def cents(amount: float) -> Decimal:
    """For calculations outside the book, which have no currency of their own."""
    return to_decimal(round_to_minor(amount * 100), 2)


def apportion(total: MinorUnits, weights: Sequence[float]) -> list[MinorUnits]:
    """Split a total by weights so that the parts add up: the largest remainders get the odd units."""
    exact_weights = [Fraction(weight) for weight in weights]
    scale = abs(total) / sum(exact_weights)
    exact_parts = [weight * scale for weight in exact_weights]
    parts = [int(part // 1) for part in exact_parts]
    by_remainder = sorted(range(len(parts)), key=lambda index: parts[index] - exact_parts[index])
    for index in by_remainder[: abs(total) - sum(parts)]:
        parts[index] += 1
    return parts if total >= 0 else [-part for part in parts]

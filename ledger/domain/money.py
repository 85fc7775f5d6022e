"""Money. Whatever is posted is a whole number of the currency's minor units."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache

MinorUnits = int  # cents, for the euro

# Below 2**53, so that float64 holds every minor unit, and a thousand such amounts add up within 64 bits.
LARGEST_MINOR = 9 * 10**15
LARGEST_AMOUNT = 1e15

# ISO 4217 gives these more decimals than the everyday usage that Babel records.
_ISO_DECIMALS = dict.fromkeys(
    ["AFN", "ALL", "COP", "HUF", "IDR", "IRR", "KPW", "LAK", "LBP", "MGA", "MMK", "PKR", "RSD", "SOS", "SYP", "YER"], 2
) | {"IQD": 3}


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
    # Decimal halves such as 1.005 x 100 fall just short in binary.
    rounded += size - rounded >= 0.4999999
    return int(rounded if amount >= 0 else -rounded)


def to_decimal(minor: int, decimals: int) -> Decimal:
    return Decimal(int(minor)).scaleb(-decimals)


def cents(amount: float) -> Decimal:
    """For calculations outside the book, which have no currency of their own."""
    return to_decimal(round_to_minor(amount * 100), 2)


def apportion(total: int, weights: Sequence[float]) -> list[int]:
    """Split a total by weights so that the parts add up: the largest remainders get the odd units."""
    exact = [Fraction(weight) for weight in weights]
    scale = abs(total) / sum(exact)
    parts = [int(weight * scale // 1) for weight in exact]
    by_remainder = sorted(range(len(parts)), key=lambda index: parts[index] - exact[index] * scale)
    for index in by_remainder[: abs(total) - sum(parts)]:
        parts[index] += 1
    return [part if total >= 0 else -part for part in parts]

"""Discount factors for whole years, from a curve that a calculation is given and no book keeps.

The curve is a flat rate, or a table of spot rates by term. A table is interpolated just as a book's curves are.
"""

import numpy as np

from ledger.domain.errors import Refused
from ledger.inputs.options import ReadOptions, Source
from ledger.inputs.reading import read_table
from ledger.inputs.schema import Table
from ledger.inputs.tables import TABLES
from ledger.valuation.curves import Curve

CURVE = Table("curve", "Spot rates", tuple(TABLES["curves"].by_name[name] for name in ("term", "rate")))

# A rate outside these is far more likely a percentage that was given for a fraction.
_LOWEST_RATE = -0.5
_HIGHEST_RATE = 1
_ANY_DAY = 0  # only terms matter here, so the curve needs no date of its own


def discount_factors(curve: float | Source, years: int, options: ReadOptions | None = None) -> np.ndarray:
    """For 0 to `years` years, so that a year is its own index."""
    terms = np.arange(1.0, years + 1)
    spot_rates = _read_curve(curve, options).spot_rates(_ANY_DAY, terms)
    return np.concatenate([[1.0], (1 + spot_rates) ** -terms])


def forward_growth(factors: np.ndarray) -> np.ndarray:
    """What one unit grows to in each year, at the forward rate."""
    return factors[:-1] / factors[1:]


def _read_curve(curve: float | Source, options: ReadOptions | None) -> Curve:
    if isinstance(curve, int | float):
        if not _LOWEST_RATE <= curve < _HIGHEST_RATE:
            raise Refused(f"A rate of {curve} is out of range. It is a fraction: 0.03 for 3%.")
        return Curve.from_spot_rates("", _ANY_DAY, np.ones(1), np.array([float(curve)]))
    columns = read_table(curve, CURVE, options)
    terms, order = np.unique(columns["term"], return_index=True)
    if len(terms) < len(columns["term"]):
        raise Refused("The curve gives a term twice. Keep one curve, of one date.")
    return Curve.from_spot_rates("", _ANY_DAY, terms, columns["rate"][order])

"""Small tables that a calculation is given and the book does not keep."""

from typing import Any

import numpy as np

from ledger.domain.errors import Refused
from ledger.inputs.options import ReadOptions
from ledger.inputs.reading import read_table
from ledger.inputs.schema import Table
from ledger.inputs.tables import TABLES
from ledger.measurement.curves import Curve

CURVE = Table("curve", "Spot rates", tuple(TABLES["curves"].by_name[name] for name in ("term", "rate")))


def discount_factors(curve: Any, years: int, options: ReadOptions | None = None) -> np.ndarray:
    """For 0 to `years` years, from a flat rate or from a table of term and rate."""
    if isinstance(curve, int | float):
        if not -0.5 <= curve < 1:
            raise Refused(f"A rate of {curve} is out of range. It is a fraction: 0.03 for 3%.")
        terms, rates = np.ones(1), np.array([float(curve)])
    else:
        columns = read_table(curve, CURVE, options)
        terms, order = np.unique(columns["term"], return_index=True)
        if len(terms) < len(columns["term"]):
            raise Refused("The curve gives a term twice. Keep one curve, of one date.")
        rates = columns["rate"][order]
    return np.concatenate(
        [[1.0], (1 + Curve.from_spot_rates("", 0, terms, rates).spot_rates(0, t := np.arange(1.0, years + 1))) ** -t]
    )

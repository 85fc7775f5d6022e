"""Numbers multiplied as their digits would be, so that 0.21 under a header with % is the very float that 0.21% is.

A record is named by the digest of its rows, and a file that says the same in other units must give the same record.
"""

import math
from fractions import Fraction

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ledger.inputs.files.arrays import as_numbers


def times(values: np.ndarray, factor: Fraction) -> np.ndarray:
    exponent = round(math.log10(factor))
    with np.errstate(over="ignore"):  # the column's range refuses it
        product = values * factor.numerator / factor.denominator
    if factor != Fraction(10) ** exponent:
        return product
    # A whole number is exact as it is. The others get their exponent as text.
    inexact = np.flatnonzero(np.isfinite(values) & (np.rint(values) != values))
    digits = pa.array(values[inexact]).cast(pa.string())
    has_exponent = pc.match_substring(digits, "e")
    shifted = as_numbers(pc.if_else(has_exponent, None, pc.binary_join_element_wise(digits, f"e{exponent}", "")))
    assert shifted is not None
    product[inexact] = shifted
    for index in inexact[np.isnan(shifted)].tolist():
        product[index] = float(Fraction(repr(values.item(index))) * factor)
    return product

"""The terms of given contract numbers, whether the book has them or the load brings them."""

import numpy as np

from ledger.inputs.drafts import Reading
from ledger.inputs.extracts.lookup import FoundTerms as FoundTerms
from ledger.inputs.stored_table import BookInputs


def terms_of(numbers: np.ndarray, reading: Reading, book: BookInputs) -> FoundTerms:
    """The numbers are distinct. The load's contracts must have been entered."""
    assert reading.find_terms is not None
    return FoundTerms(*reading.find_terms(numbers))

"""The terms of given contract numbers, whether the book has them or the load brings them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ledger.inputs.extracts.columns import COVER, last_days, only
from ledger.inputs.extracts.register import Register


class FoundTerms(NamedTuple):
    """One element for each term, as it stands last. A number may have none, or several."""

    asked: np.ndarray  # the place of its number among those that were asked for
    group: np.ndarray
    first_day: np.ndarray
    last_day: np.ndarray  # of cover, after any cancellation
    booking_date: np.ndarray  # on which it first entered the book; NO_DATE if it was known from the start
    premium: np.ndarray


def terms_of(numbers: np.ndarray, register: Register, ends_a_day_sooner: Mapping[str, bool]) -> FoundTerms:
    """The mapping says which groups have the first day without cover as their end dates."""
    terms, asked = register.terms_with(register.known_codes_of(numbers))
    groups = register.terms["group"][terms]
    latest = only(register.rows, (*COVER, "premium"), register.last[terms])
    latest["end_date"] = (
        latest["end_date"] - np.array([ends_a_day_sooner[name] for name in register.groups], int)[groups]
    )
    names = np.array(register.groups, object)[groups]
    return FoundTerms(
        asked, names, latest["start_date"], last_days(latest), register.first_booked(terms), latest["premium"]
    )

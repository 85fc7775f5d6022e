"""The booked states of a group's contracts, as they were known on a day.

In a `contract_history` a term has a row for each state in which it has been booked. So rows must never be chosen one by
one: choose among the `standing` rows, and take the whole history `of_terms`.
"""

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.records import Columns
from ledger.valuation.contract_history import TERM, are_first_of_term, are_last_of_term, booking_dates


def issue_dates(contracts: Columns) -> np.ndarray:
    """The day on which each contract is issued, or the start of its cover if that is earlier (25(a), 28)."""
    start = contracts["start_date"]
    issued = contracts.get("issue_date", start)
    return np.where(issued == NO_DATE, start, np.minimum(issued, start))


def known_from(contracts: Columns) -> np.ndarray:
    """The day from which each row counts: that of its issue, or that of its booking if it was reported later."""
    return np.maximum(issue_dates(contracts), booking_dates(contracts))


def dates_in(contracts: Columns, column: str) -> np.ndarray:
    """A column that is blank throughout is not stored."""
    if column in contracts:
        return contracts[column]
    return np.full(records.length(contracts), NO_DATE, np.int32)


def terms_in(contracts: Columns) -> np.ndarray:
    """Where the rows are not numbered by term, each is a term of its own."""
    if TERM in contracts:
        return contracts[TERM]
    return np.arange(records.length(contracts))


def known_on(contracts: Columns, day: Day) -> Columns:
    """The rows that count by a day, without the columns of text, which are slow to copy."""
    if not contracts:
        return contracts
    numeric = {name: values for name, values in contracts.items() if values.dtype != object}
    numeric[TERM] = terms_in(contracts)
    is_known = known_from(contracts) <= day
    return numeric if is_known.all() else records.take(numeric, is_known)


def standing(contracts: Columns, day: Day) -> Columns:
    """One row for each term that counts by a day: its latest."""
    known = known_on(contracts, day)
    if not records.length(known):
        return known
    return records.take(known, are_last_of_term(known))


def first_known(contracts: Columns, day: Day) -> np.ndarray:
    """For each of the `standing` rows, the day from which its term has counted."""
    known = known_on(contracts, day)
    return np.asarray(known_from(known)[are_first_of_term(known)])


def of_terms(contracts: Columns, chosen: np.ndarray) -> Columns:
    """Every row of some terms."""
    terms = terms_in(contracts)
    return records.take({**contracts, TERM: terms}, np.isin(terms, chosen))

"""Which part of a term's history a correction is about, where it names no booking date.

As a rule it is the whole term, from its start. But a corrected extract is of one month, and repeats much that was right
at the time. So it may be about the open period only, or it may just be older than the book.
"""

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.records import Columns
from ledger.inputs.extracts.arrays import marked
from ledger.inputs.extracts.columns import AT_ISSUE, REVISION, STATE, differ, only
from ledger.inputs.extracts.mode import Mode
from ledger.inputs.extracts.register import Register
from ledger.valuation.contract_history import BOOKING_DATE, TERM
from ledger.valuation.contract_states import known_from


def is_of_the_whole_term(stated: Columns) -> np.ndarray:
    return ~stated["is_dated"] & stated["is_final"] & (stated[REVISION] == 0)


def open_bookings_meant(stated: Columns, register: Register, last_close: Day) -> np.ndarray:
    """The booking date of the news that each statement corrects, or NO_DATE.

    A term that is in a close cannot be corrected from its start by a load. If it has news that no close has seen, that
    is what gives way.
    """
    terms = stated[TERM]
    at_issue = only(register.terms, AT_ISSUE, terms)
    first = only(register.rows, ("start_date", BOOKING_DATE), register.first[terms]) | at_issue
    last = register.last[terms]
    first_unseen = np.minimum(register.as_of(terms, np.full(len(terms), last_close)) + 1, last)
    booked = register.rows[BOOKING_DATE][first_unseen]

    is_meant = is_of_the_whole_term(stated) & ~differ(stated, at_issue, AT_ISSUE)
    is_meant &= (known_from(first) <= last_close) & (booked > last_close)
    is_of_later_news = (register.rows[BOOKING_DATE][last] > booked) & ~_differs_from(stated, register, last)
    return np.where(is_meant & ~is_of_later_news, booked, NO_DATE)


def are_outdated(stated: Columns, register: Register, mode: Mode) -> np.ndarray:
    """Which statements give a state that their term had, and that later news has changed.

    Where a load finds news of the open period, it corrects that instead.
    """
    terms = stated[TERM]
    rows, owner = register.rows_of(terms)
    is_followed = rows < register.last[terms][owner]
    rows, owner = rows[is_followed], owner[is_followed]
    is_alike = ~_differs_from(only(stated, STATE, owner), register, rows)
    changed_on = register.rows[BOOKING_DATE][rows + 1]
    count = records.length(stated)
    was_so = marked(count, owner[is_alike & (changed_on != NO_DATE)])
    has_open_news = marked(count, owner[(changed_on == mode.open_from) & (changed_on != NO_DATE)])
    is_latest = ~_differs_from(stated, register, register.last[terms])
    return is_of_the_whole_term(stated) & was_so & ~has_open_news & ~is_latest


def _differs_from(stated: Columns, register: Register, rows: np.ndarray) -> np.ndarray:
    return differ(stated, only(register.rows, STATE, rows), STATE)

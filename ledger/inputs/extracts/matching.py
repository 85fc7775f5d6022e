"""Which term a statement is about: the one of its contract number that begins on the same day, or that it overlaps.

Any other is a new term, and a renewal if the number has had one before.
"""

import numpy as np

from ledger.domain.records import Columns
from ledger.inputs.extracts.arrays import NONE, begins_a_run, marked, paired, places_in
from ledger.inputs.extracts.columns import COVER, last_days, only
from ledger.inputs.extracts.register import Register
from ledger.valuation.contract_history import TERM

# A renewal may begin a little before the last term ends, and does so by a day wherever end dates are anniversaries.
_LONGEST_HANDOVER = 31  # days


def terms_meant(register: Register, stated: Columns, may_share: bool = False) -> np.ndarray:
    """Unless they `may_share` it, no two statements get the same term."""
    terms = _with_the_same_start(register, stated)
    if not may_share:
        _keep_one_for_each_term(terms, register.term_count)
    left = np.flatnonzero(terms == NONE)
    candidates, asked = register.terms_with(stated["number"][left])
    these = only(stated, COVER, left[asked])
    those = only(register.rows, COVER, register.last[candidates])
    is_possible = are_one_term(these, those)
    if not may_share:
        is_possible &= ~marked(register.term_count, terms[terms != NONE])[candidates]
    by_overlap = np.flatnonzero(is_possible)[np.argsort(days_in_common(these, those)[is_possible], kind="stable")]
    terms[left[asked[by_overlap]]] = candidates[by_overlap]  # the longest overlap is the last to be assigned
    if not may_share:
        _keep_one_for_each_term(terms, register.term_count)
    return terms


def _with_the_same_start(register: Register, stated: Columns) -> np.ndarray:
    """As the term has now, or else as it once had."""
    if not register.term_count:
        return np.full(len(stated["number"]), NONE)
    rows = register.rows
    has_moved = rows["start_date"] != rows["start_date"][register.last[rows[TERM]]]
    starts = np.concatenate([np.flatnonzero(has_moved), register.last])
    keys = paired(register.terms["number"][rows[TERM][starts]], rows["start_date"][starts])
    places = places_in(keys, paired(stated["number"], stated["start_date"]))
    return np.where(places == NONE, NONE, rows[TERM][starts[places]])


def _keep_one_for_each_term(terms: np.ndarray, term_count: int) -> None:
    found = np.flatnonzero(terms != NONE)
    taker = np.zeros(term_count, int)
    taker[terms[found[::-1]]] = found[::-1]
    terms[found[taker[terms[found]] != found]] = NONE


def days_in_common(these: Columns, those: Columns) -> np.ndarray:
    last = np.minimum(last_days(these), last_days(those))
    return last - np.maximum(these["start_date"], those["start_date"]) + 1


def are_one_term(these: Columns, those: Columns) -> np.ndarray:
    """Row by row, for rows of the same contract number."""
    common = days_in_common(these, those)
    shorter = np.minimum(last_days(these) - these["start_date"], last_days(those) - those["start_date"]) + 1
    is_handover = (common <= 1) | ((common <= _LONGEST_HANDOVER) & (2 * common < shorter))
    # A cancellation can leave a term too short to overlap anything. One that was written again outlasts the old one.
    begins_later = np.sign(these["start_date"] - those["start_date"])
    is_within = (these["end_date"] == those["end_date"]) & (begins_later * (last_days(these) - last_days(those)) <= 0)
    return (begins_later == 0) | is_within | ~is_handover


def neighbours(numbers: np.ndarray, rows: Columns, among: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of the rows `among`, with these numbers: each that has a later one of its number, and the next of those."""
    order = np.argsort(paired(numbers, rows["start_date"][among]), kind="stable")
    later = np.flatnonzero(~begins_a_run(numbers[order]))
    return among[order[later - 1]], among[order[later]]


def overlapping_neighbours(numbers: np.ndarray, rows: Columns, among: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    earlier, later = neighbours(numbers, rows, among)
    overlap = are_one_term(only(rows, COVER, earlier), only(rows, COVER, later))
    return earlier[overlap], later[overlap]

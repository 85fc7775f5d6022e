"""What a load has changed in the register, on balance, and the instalments that store it.

A term whose stored rows all stand gets only its further rows. Any other is voided and given again.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.records import Columns, Record
from ledger.inputs.canonical import ranks
from ledger.inputs.extracts.arrays import NONE, begins_a_run, marked, paired, places_in, places_in_run
from ledger.inputs.extracts.columns import AT_ISSUE, OF_A_ROW, REVISION, differ, only
from ledger.inputs.extracts.register import SERIAL, Register
from ledger.valuation.contract_history import TERM, VOIDING, Voiding, are_last_of_term, with_first_days_of_issue
from ledger.valuation.contract_states import known_from

_COMPARED = (*OF_A_ROW, *AT_ISSUE)
_BUT_THE_CANCELLATION = tuple(name for name in _COMPARED if name != "cancellation_date")
_VOIDS_NOTHING = -1  # the blank of a column of single bytes


class NetChange(NamedTuple):
    """The whole histories of the terms that differ, each row with its term's columns and its revision.

    `since` is the day from which a row changes figures, and FOREVER for one that both histories have.
    """

    before: Columns
    after: Columns
    is_rewritten: np.ndarray  # by term: not all its stored rows stand

    @property
    def written(self) -> np.ndarray:
        """Which rows of `after` must be stored."""
        return (self.after["since"] < FOREVER) | self.is_rewritten[self.after[TERM]]


class Instalment(NamedTuple):
    group: str
    earlier: list[Record]
    columns: Columns  # none, if the group is left without contracts
    since: Day


def net_change(register: Register) -> NetChange:
    is_touched = marked(register.term_count, np.concatenate([np.zeros(0, int), *register.touched]))
    before = _histories(register.stored_rows, register.stored_terms, is_touched)
    after = _histories(register.rows, register.terms, is_touched)
    partners = places_in(paired(after[TERM], after[REVISION]), paired(before[TERM], before[REVISION]))
    old = np.flatnonzero(partners != NONE)
    new = partners[old]
    these, those = only(before, _COMPARED, old), only(after, _COMPARED, new)

    # A cancellation counts only from its date.
    cancellations = [
        np.where(rows["cancellation_date"] == NO_DATE, FOREVER, rows["cancellation_date"]) for rows in (these, those)
    ]
    not_before = np.where(differ(these, those, ["cancellation_date"]), np.minimum(*cancellations), FOREVER)
    not_before[differ(these, those, _BUT_THE_CANCELLATION)] = NO_DATE
    before["since"][old] = np.maximum(before["since"][old], not_before)
    after["since"][new] = np.maximum(after["since"][new], not_before)

    is_rewritten = marked(register.term_count, before[TERM][before["since"] < FOREVER])
    differs = is_rewritten | marked(register.term_count, after[TERM][after["since"] < FOREVER])
    return NetChange(
        records.take(before, differs[before[TERM]]), records.take(after, differs[after[TERM]]), is_rewritten
    )


def _histories(rows: Columns, terms: Columns, is_wanted: np.ndarray) -> Columns:
    found = records.take(rows, is_wanted[rows[TERM]])
    found |= records.take(terms, found[TERM])
    found[REVISION] = places_in_run(begins_a_run(found[TERM])) + 1
    found["since"] = known_from(with_first_days_of_issue(found))
    return found


def instalments_of(change: NetChange, register: Register) -> Iterator[Instalment]:
    before, after, is_rewritten = change
    is_left = register.last >= register.first
    terms_left = np.bincount(register.terms["group"][is_left], minlength=len(register.groups))
    is_withdrawn = are_last_of_term(before) & ~is_left[before[TERM]]
    written = change.written
    for group in np.unique(np.concatenate([before["group"], after["group"]])).tolist():
        name = register.groups[group]
        was_here, is_here = before["group"] == group, after["group"] == group
        since = int(min(before["since"][was_here].min(initial=FOREVER), after["since"][is_here].min(initial=FOREVER)))
        earlier = register.instalments.get(name, [])
        if not terms_left[group]:
            yield Instalment(name, earlier, {}, since)
            continue
        rows = records.take(after, written & is_here)
        corrects = is_rewritten[rows[TERM]] & (rows[REVISION] == 1)
        rows[VOIDING] = np.where(corrects, Voiding.CORRECTS, _VOIDS_NOTHING).astype(np.int8)
        gone = records.take(before, is_withdrawn & was_here)
        gone[VOIDING] = np.full(records.length(gone), Voiding.WITHDRAWS, np.int8)
        highest = register.stored_terms[SERIAL][register.stored_terms["group"] == group].max(initial=NONE)
        columns = _as_stored(records.concatenate([rows, gone]), first_free=highest + 1)
        if not earlier and (rows[REVISION] == 1).all():
            del columns[TERM]
        yield Instalment(name, earlier, columns, since)


def _as_stored(rows: Columns, first_free: int) -> Columns:
    """New terms are numbered in the order of their contract numbers, so the order of a file's rows changes nothing."""
    is_new = rows[SERIAL] == NONE
    new = np.flatnonzero(is_new & (rows[REVISION] == 1))
    in_order = new[np.lexsort([rows["start_date"][new], ranks(rows["contract"][new])])]
    serials = rows[SERIAL].copy()
    serials[is_new] = first_free + places_in(rows[TERM][in_order], rows[TERM][is_new])
    return only(rows | {TERM: serials}, ("contract", *_COMPARED, TERM, VOIDING), np.argsort(serials, kind="stable"))

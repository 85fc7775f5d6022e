"""Taking statements out of the register.

A term is withdrawn whole, whatever amounts the file gives it. With a booking date or a revision only that change is,
unless it is the one that brought the term.
"""

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE, iso
from ledger.domain.records import Columns
from ledger.inputs.drafts import first_few
from ledger.inputs.extracts.arrays import NONE, marked
from ledger.inputs.extracts.booking import with_misdated_terms
from ledger.inputs.extracts.columns import AMOUNTS, REVISION, only
from ledger.inputs.extracts.lines import Lines
from ledger.inputs.extracts.matching import terms_meant
from ledger.inputs.extracts.register import Register
from ledger.inputs.extracts.sorting import Sorter
from ledger.inputs.problems import Problems
from ledger.valuation.contract_history import BOOKING_DATE, TERM


def withdraw(lines: Lines, stated: Columns, register: Register, sorter: Sorter, problems: Problems) -> Columns:
    """For each statement: its term, and the amounts that the book had for it."""
    terms = with_misdated_terms(terms_meant(register, stated, may_share=True), stated, register, sorter)
    _refuse(lines, records.take(stated, terms == NONE), sorter, register, problems)
    problems.extend(sorter.problems_of_known(stated, register.terms["group"][terms]))

    rows, owner = register.rows_of(terms)
    is_first = rows == register.first[terms][owner]
    booked = register.rows[BOOKING_DATE][rows]
    is_named = (stated[BOOKING_DATE] == NO_DATE)[owner] | (booked == stated[BOOKING_DATE][owner])
    revisions = stated[REVISION][owner]
    is_named = np.where(revisions > 0, rows == register.first[terms][owner] + revisions - 1, is_named)
    _refuse(lines, records.take(stated, ~marked(len(terms), owner[is_named])), sorter, register, problems)

    last_named = np.zeros(len(terms), int)
    last_named[owner[is_named]] = rows[is_named]
    held = only(register.rows, AMOUNTS, last_named) | {TERM: terms}
    goes_whole = marked(len(terms), owner[is_named & is_first])
    register.change(rows[is_named | goes_whole[owner]], {})
    return held


def _refuse(lines: Lines, absent: Columns, sorter: Sorter, register: Register, problems: Problems) -> None:
    groups = sorter.groups_for(absent)
    for index in first_few(groups != NONE):
        what = f"{absent['contract'][index]} from {iso(absent['start_date'][index])}"
        if (booked := absent[BOOKING_DATE][index]) != NO_DATE:
            what += f", booked on {iso(booked)}"
        message = f"a row of the contracts of {register.groups[groups[index]]} is not in the book: {what}"
        problems.add(lines.problem(absent["line"][index], message, "Leave it out."))
    problems.refuse_if_any()

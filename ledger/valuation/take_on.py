"""A PAA group that is taken on with its policies in force: what they had earned and received by then (C4).

What was earned before the take-on is in equity. So the group goes on with what was left of each premium, and its
running totals begin at nil, like those of a group that is taken on from its balances alone.
"""

from typing import NamedTuple

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.dates import Day, is_month_end
from ledger.domain.records import Columns, TableName
from ledger.domain.terms import Model, Terms
from ledger.valuation import contract_states
from ledger.valuation.actuals import NO_ACTUALS, Actuals
from ledger.valuation.commission_in_advance import paid_in_advance
from ledger.valuation.contract_history import BOOKING_DATE, booking_dates
from ledger.valuation.contracts import Written, contracts_of, written
from ledger.valuation.period import PeriodInputs

_SETTLEMENTS = (*kinds.CASH, kinds.WRITE_OFF)


class PoliciesInForce(NamedTuple):
    written: Written  # on the eve of the take-on
    commission_due: float  # of the contracts whose cover had begun
    paid_in_advance: float  # of acquisition costs, for contracts that were still to be issued


def eve_of(terms: Terms) -> Day:
    """The last day before the book. A take-on is at the end of a month's last day, and at the start of any other."""
    day = terms.recognition_date
    return day if is_month_end(day) else day - 1


def policies_in_force(inputs: PeriodInputs) -> PoliciesInForce | None:
    """None unless the group is taken on with contracts."""
    rows = _rows_taken_on(inputs)
    if not records.length(rows):
        return None
    eve = eve_of(inputs.terms)
    policies = contract_states.standing(rows, eve)
    commission = policies.get("commission", np.zeros(records.length(policies)))
    due = float(np.nansum(commission[policies["start_date"] <= eve]))
    in_advance = sum(paid_in_advance(inputs, eve).values()) if inputs.is_taking_on else 0.0
    return PoliciesInForce(written(rows, eve, inputs.terms, inputs.market), due, in_advance)


def history_of_cash(inputs: PeriodInputs) -> Actuals:
    """What was settled before a take-on. Only the period of the take-on reads all of it."""
    if not inputs.is_taking_on:
        return NO_ACTUALS
    actuals = Actuals.joined([Actuals.stored(inputs.columns(record)) for record in inputs.known(TableName.ACTUALS)])
    return actuals.where(is_history(actuals, inputs))


def is_history(actuals: Actuals, inputs: PeriodInputs) -> np.ndarray:
    """Without policies, the opening balances are all that is known of the past, so cash of their day is the book's."""
    terms = inputs.terms
    if not inputs.is_taking_on or terms.model is not Model.PAA:
        return np.zeros(len(actuals.date), bool)
    last_day = eve_of(terms) if records.length(_rows_taken_on(inputs)) else terms.recognition_date - 1
    return np.asarray((actuals.date <= last_day) & actuals.are_among(_SETTLEMENTS))


def _rows_taken_on(inputs: PeriodInputs) -> Columns:
    """Those that the take-on knew. If the contracts only came later, the first of them explain its balances."""
    terms = inputs.terms
    contracts = contracts_of(inputs) if terms.is_taken_on else None
    if contracts is None:
        return {}
    eve = eve_of(terms)
    booked = booking_dates(contracts)
    known_by = terms.recognition_date
    if terms.opening_unearned_premium is not None:
        known_by = max(known_by, int(booked.min()))
    is_taken_on = (booked <= known_by) & (contract_states.issue_dates(contracts) <= eve)
    return records.take({**contracts, BOOKING_DATE: np.minimum(booked, eve)}, is_taken_on)

"""What a group's contracts bring to one period: their totals since it entered the book, and the catch-up."""

from ledger.domain.records import Columns
from ledger.valuation.contracts import NOTHING_WRITTEN, Earned, Written, catch_up, earned_through, written
from ledger.valuation.period import PeriodInputs
from ledger.valuation.take_on import eve_of, policies_in_force


def written_at_close(inputs: PeriodInputs, contracts: Columns) -> Written:
    terms = inputs.terms
    at_close = written(contracts, inputs.end, terms, inputs.market)
    taken_on = policies_in_force(inputs)
    earned_before = Earned() if taken_on is None else taken_on.written.earned
    eve = eve_of(terms) if inputs.is_taking_on else inputs.start - 1
    if inputs.state.is_recognised and at_close.first_issued <= eve:
        caught_up = catch_up(contracts, eve, inputs.end, terms, inputs.market)
    else:  # they are all new to the book
        caught_up = earned_through(contracts, eve, inputs.end, terms, inputs.market).less(earned_before)
    before_take_on = None if taken_on is None else earned_before
    return at_close.without(earned_before)._replace(catch_up=caught_up, before_take_on=before_take_on)


def written_at_opening(inputs: PeriodInputs, contracts: Columns) -> Written:
    """As they were known at the previous close, or at the take-on."""
    taken_on = policies_in_force(inputs)
    in_force = NOTHING_WRITTEN if taken_on is None else taken_on.written
    if not inputs.state.is_recognised:
        return in_force.without(in_force.earned)
    at_opening = written(contracts, inputs.state.closed, inputs.terms, inputs.market)
    return at_opening if at_opening is NOTHING_WRITTEN else at_opening.without(in_force.earned)

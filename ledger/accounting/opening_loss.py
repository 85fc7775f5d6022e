"""The loss component of a PAA group that is taken on with its policies, where none is given (57, C4).

The policies were onerous before the book began, so the loss belongs in equity. It is found by making the test on the
day of the take-on.
"""

from dataclasses import replace

from ledger.accounting.currency import currency_of
from ledger.accounting.period_accounts import account_for
from ledger.accounting.reserving import up_to
from ledger.domain.terms import Model
from ledger.valuation.given_roll_forward import is_measured_from_valuations
from ledger.valuation.period import PeriodInputs
from ledger.valuation.reserve import NO_RESERVE
from ledger.valuation.take_on import policies_in_force


def with_opening_loss(inputs: PeriodInputs) -> PeriodInputs:
    terms = inputs.terms
    day = terms.recognition_date
    can_be_onerous = terms.model is Model.PAA and not terms.is_held
    if not inputs.is_taking_on or not can_be_onerous or terms.opening_loss_component is not None or inputs.end < day:
        return inputs
    if policies_in_force(inputs) is None or is_measured_from_valuations(inputs):
        return inputs
    on_that_day = replace(up_to(inputs, day), reserves={day: NO_RESERVE}, outlook=None)
    loss = currency_of(terms).to_major(account_for(on_that_day).position.loss_component)
    return replace(inputs, terms=terms.changed(opening_loss_component=loss)) if loss else inputs

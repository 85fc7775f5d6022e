"""Every movement of the insurance service result has its place among the amounts behind the ratios."""

import pytest

from ledger.domain.accounts import Account
from ledger.domain.events.rules import TAKE_UP_STEP
from ledger.domain.movement import Movement
from ledger.domain.movements import MOVEMENTS
from ledger.domain.terms import Side
from projections.income import IncomeLine, income_effects
from projections.ratios.by_group import places_of
from projections.ratios.lines import AmountLine, Basis, by_basis


@pytest.mark.parametrize("step", ["", TAKE_UP_STEP])
def test_every_movement_enters_the_ratios_as_it_enters_the_income_statement(step):
    for movement in MOVEMENTS.values():
        amounts = by_basis(dict(places_of(movement, step)), {})[Basis.GROSS]
        income = income_effects(movement, Side.ISSUED)
        assert amounts[AmountLine.REVENUE] == income.get(IncomeLine.INSURANCE_REVENUE, 0), movement.name
        assert amounts[AmountLine.SERVICE_RESULT] == income.get(IncomeLine.INSURANCE_SERVICE_RESULT, 0), movement.name


def test_an_expense_without_a_line_cannot_be_constructed():
    with pytest.raises(ValueError, match="needs a cost_line"):
        Movement("levy", "Levy", paragraph="B65", debit=Account.EXPENSES, credit=Account.CASH)

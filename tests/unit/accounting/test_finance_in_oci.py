"""Moving part of finance to other comprehensive income (88-90)."""

import pytest
from support.periods import EUR, YEAR_1, income, position, rows, warning_codes

from ledger.accounting.finance_in_oci import on_book_yield, on_systematic_basis
from ledger.domain.notices import WarningCode
from ledger.domain.policies import OciBasis


@pytest.mark.parametrize(("opening", "closing", "oci"), [(0, 73_00, -73_00), (73_00, 38_00, 35_00), (38_00, 0, 38_00)])
def test_oci_is_the_change_in_its_accumulated_amount_as_in_example_15a(opening, closing, oci):
    after = on_systematic_basis(position()._replace(accumulated_oci=opening), OciBasis.EFFECTIVE_YIELD, closing, 0.0)
    assert income(*after.events) == {"oci": oci, "finance": -oci}
    assert after.accumulated_oci == closing


@pytest.mark.parametrize(
    ("opening", "underlying_return", "investment_income", "oci", "closing"),
    [(0, 1811 - 1500, 150, -161_00, 161_00), (161_00, 1902 - 1811, 165, 74_00, 87_00)],
)
def test_the_book_yield_leaves_the_investment_income_in_profit_as_in_example_16(
    opening, underlying_return, investment_income, oci, closing
):
    before = position(pv_remaining=1720_00)._replace(accumulated_oci=opening)
    actuals = rows(underlying_return={YEAR_1: underlying_return}, investment_income={YEAR_1: investment_income})
    after = on_book_yield(before, actuals, 0.0, EUR)
    assert income(*after.events) == {"oci": oci, "finance": -oci}
    assert (after.accumulated_oci, after.warnings) == (closing, ())


def test_the_book_yield_warns_of_a_return_without_investment_income():
    after = on_book_yield(position(pv_remaining=1720_00), rows(underlying_return={YEAR_1: 311}), 0.0, EUR)
    assert warning_codes(after) == [WarningCode.NO_INVESTMENT_INCOME]

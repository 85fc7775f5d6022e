"""The roll-forward of the underlying items, on the first year of the IASB's Example 9."""

from dataclasses import replace

import pytest
from support.periods import (
    EUR,
    MID_YEAR,
    START,
    YEAR_1,
    YEAR_3,
    actuals,
    income,
    new_business,
    period,
    rows,
    terms,
    warning_codes,
)

from ledger.accounting.measurement import measure
from ledger.accounting.position import Position
from ledger.accounting.underlying_items import roll_underlying_items
from ledger.domain.errors import Refused
from ledger.domain.notices import WarningCode
from ledger.valuation.outlook import Outlook, UnderlyingChange

FIRST_YEAR = {
    "premium": {START: 15000},
    "underlying_return": {YEAR_1: 1500},
    "underlying_withdrawal": {YEAR_1: 330},
    "investment_component": {YEAR_1: 162},
}


def closing_items(is_booked=True, **further_rows):
    given = rows(**FIRST_YEAR, **further_rows)
    return roll_underlying_items(Position(), given, terms(model="VFA"), is_booked, EUR).underlying_items


def savings(outlook=None):
    single_premium = new_business(premium={START: 1000}, investment_component={YEAR_3: 1200})
    inputs = period(single_premium, actuals(premium={START: 1000}), model="VFA", rates={START: 0.10})
    return measure(replace(inputs, outlook=outlook))


def test_they_roll_forward_from_the_actuals():
    assert closing_items() == 16008_00


def test_a_fair_value_within_the_tolerance_prevails():
    assert closing_items(underlying_items={YEAR_1: 16009}) == 16009_00


def test_a_fair_value_beyond_it_refuses_a_close_but_not_an_accrual():
    with pytest.raises(Refused, match="roll forward to 16,008.00 EUR, a gap of 2.00 EUR"):
        closing_items(underlying_items={YEAR_1: 16010})
    assert closing_items(is_booked=False, underlying_items={YEAR_1: 16010}) == 16010_00


def test_a_fair_value_from_within_the_period_is_rolled_on_to_the_close():
    assert closing_items(underlying_items={MID_YEAR: 15001}) == 16009_00


def test_those_of_a_group_that_is_taken_on_are_unknown_until_they_are_given():
    after = roll_underlying_items(Position(), rows(**FIRST_YEAR), terms(model="VFA", opening_csm=795), True, EUR)
    assert after.underlying_items is None


def test_a_close_without_a_return_draws_a_warning():
    assert WarningCode.NO_UNDERLYING_RETURN in warning_codes(savings())


def test_an_accrual_assumes_the_return_that_the_curve_implies():
    assert income(*savings(Outlook(as_expected=True)).events)["finance"] == -100_00  # 10% of 1,000


def test_a_what_if_adds_a_share_of_their_value():
    outlook = Outlook(underlying_change=UnderlyingChange(YEAR_1, share=0.2))
    assert income(*savings(outlook).events)["finance"] == -200_00  # 20% of 1,000

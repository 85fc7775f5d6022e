"""The period as it was expected, with its new business, and the curve that it locks in."""

import pytest
from support.periods import (
    MID_YEAR,
    START,
    YEAR_1,
    YEAR_2,
    YEAR_3,
    by_kind,
    example_2,
    following,
    new_business,
    period,
    terms,
    valued,
    values,
)

from ledger.domain.estimates import LockedInTranche
from ledger.valuation.locked_in import lock_in
from ledger.valuation.roll_forward import Tranche

TEN_PERCENT = {START: 0.10}


def test_new_business_interest_and_the_expected_cash_flows_of_example_2():
    roll = valued(example_2()).roll
    claims = 200 / 1.05 + 200 / 1.05**2 + 200 / 1.05**3
    assert by_kind(roll.tranches[0].value) == pytest.approx({"premium": 900, "claim": claims, "risk_adjustment": 120})
    assert by_kind(roll.interest) == pytest.approx({"claim": 0.05 * claims})
    assert by_kind(roll.expected) == {"premium": 900, "claim": 200, "risk_adjustment": 40}


def test_a_period_opens_where_the_last_one_closed():
    roll = valued(following(example_2(), YEAR_2)).roll
    assert by_kind(roll.opening) == pytest.approx({"claim": 200 / 1.05 + 200 / 1.05**2, "risk_adjustment": 80})


def test_a_row_earns_interest_only_until_it_is_paid():
    roll = valued(period(new_business(claim={MID_YEAR: 110}), rates={START: 0.21})).roll
    assert by_kind(roll.interest) == pytest.approx({"claim": 110 - 110 / 1.1})  # half a year at 21% is 10%


def test_a_claim_that_is_paid_later_leaves_at_its_present_value_and_goes_on_earning_interest():
    first = period(new_business(claim={(YEAR_1, YEAR_3): 121}), rates=TEN_PERCENT)
    assert by_kind(valued(first).roll.expected) == pytest.approx({"claim": 100})
    second = valued(following(first, YEAR_2)).roll
    assert by_kind(second.claims_opening) == pytest.approx({"claim": 100})
    assert by_kind(second.claims_interest) == pytest.approx({"claim": 10})


def test_a_later_tranche_is_valued_at_its_own_curve_and_then_moved_to_the_opening_one():
    inputs = period(
        new_business(premium={START: 1}), new_business(YEAR_1, claim={YEAR_2: 231}), rates={START: 0.10, YEAR_1: 0.05}
    )
    _, later = valued(inputs).roll.tranches
    assert by_kind(later.value) == pytest.approx({"claim": 231 / 1.05})
    assert by_kind(later.rebased) == pytest.approx({"claim": 231 / 1.10 - 231 / 1.05})


def test_claims_from_before_a_take_on_are_not_remaining_coverage():
    opening = new_business(claim={(START - 100, YEAR_1): 110, YEAR_2: 242})
    roll = valued(period(opening, rates=TEN_PERCENT, opening_csm=0)).roll
    assert by_kind(roll.claims_taken_on) == pytest.approx({"claim": 100})
    assert by_kind(roll.tranches[0].value) == pytest.approx({"claim": 200})


def test_each_tranche_weighs_in_the_locked_in_curve_by_its_premiums():
    new = [Tranche(MID_YEAR, nominal=values(premium=100, claim=999))]
    assert lock_in([LockedInTranche(START, 300)], new, terms()) == ((START, 300), (MID_YEAR, 100))


def test_a_group_that_is_taken_on_weighs_by_what_it_owes_and_keeps_its_original_date():
    new = [Tranche(START, value=values(claim=620, risk_adjustment=100))]
    assert lock_in([], new, terms(locked_in_date=START - 1000)) == ((START - 1000, 620 + 100),)

"""The closing value, at the current curve (40), and what a close says of the estimates behind it."""

import pytest
from support.periods import (
    MID_YEAR,
    START,
    YEAR_1,
    YEAR_2,
    YEAR_3,
    by_kind,
    estimate,
    example_2,
    following,
    new_business,
    period,
    valued,
    warning_codes,
)

from ledger.domain.notices import WarningCode

FALLING_RATES = {START: 0.10, YEAR_1: 0.05}


def test_both_liabilities_close_at_the_current_curve_and_the_move_to_it_is_a_line_of_its_own():
    roll = valued(period(new_business(claim={(YEAR_1, YEAR_2): 231, YEAR_2: 462}), rates=FALLING_RATES)).roll
    assert by_kind(roll.closing) == pytest.approx({"claim": 462 / 1.05})
    assert by_kind(roll.curve) == pytest.approx({"claim": 462 / 1.05 - 462 / 1.10})
    assert by_kind(roll.to_come) == {"claim": 462}
    assert by_kind(roll.claims_closing) == pytest.approx({"claim": 231 / 1.05})
    assert by_kind(roll.claims_new + roll.claims_curve) == pytest.approx({"claim": 231 / 1.05})


def test_the_other_lines_add_up_to_it():
    inputs = example_2(
        new_business(MID_YEAR, premium={YEAR_2: 100}, claim={YEAR_3: 80}),
        estimate(YEAR_1, "non_financial", claim={YEAR_2: 250, YEAR_3: 310}),
        rates={**FALLING_RATES, MID_YEAR: 0.07},
    )
    roll = valued(inputs).roll
    assert roll.before_steps() + roll.steps[0].effect + roll.curve == pytest.approx(roll.closing)


def test_outstanding_claims_are_undiscounted_and_by_accident_year():
    first = period(new_business(claim={(YEAR_1, YEAR_3): 70, (YEAR_2, YEAR_3): 90, YEAR_3: 5}), rates=FALLING_RATES)
    assert valued(following(first, YEAR_2)).claims_outstanding == {2021: 70, 2022: 90}


def test_an_estimate_is_dropped_once_nothing_is_left_of_it():
    inputs = period(new_business(claim={YEAR_3: 200}), estimate(YEAR_1, "non_financial", claim={YEAR_3: 250}))
    assert [kept.date for kept in valued(inputs).carried.estimates] == [YEAR_1]


def test_a_close_names_the_kinds_that_rest_on_an_earlier_estimate():
    revision = estimate(YEAR_1, "non_financial", claim={YEAR_3: 250})
    (warning,) = valued(example_2(revision, rates=FALLING_RATES)).warnings
    assert warning == (
        WarningCode.ESTIMATE_CARRIED_OVER,
        "carried over from the estimate of 2021-01-01: risk_adjustment of 80.00 EUR",
        40 + 40,
    )


@pytest.mark.parametrize(("age", "is_stale"), [(31, False), (32, True)])
def test_a_curve_is_stale_after_a_month(age, is_stale):
    valuation = valued(example_2(rates={START: 0.05, YEAR_1 - age: 0.05}))
    assert (WarningCode.STALE_CURVE in warning_codes(valuation)) == is_stale


def test_expected_cash_without_any_actuals_draws_a_warning():
    assert warning_codes(valued(period(new_business(premium={START: 900})))) == [WarningCode.NO_ACTUALS]

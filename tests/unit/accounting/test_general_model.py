"""The rules of the general model and the variable fee approach together, on the IASB's examples."""

import pytest
from support.periods import (
    START,
    YEAR_1,
    YEAR_2,
    YEAR_3,
    actuals,
    as_published,
    carried,
    estimate,
    example_2,
    following,
    income,
    new_business,
    period,
    postings,
    warning_codes,
    yearly,
)

from ledger.accounting.measurement import measure
from ledger.domain.errors import Refused
from ledger.domain.notices import WarningCode


def second_year_of_example_2(paid, claims_to_come, risk_to_come):
    revision = estimate(YEAR_2, "non_financial", claim={YEAR_3: claims_to_come}, risk_adjustment={YEAR_3: risk_to_come})
    cash = actuals(claim={YEAR_2: paid, YEAR_3: claims_to_come})
    return following(example_2(revision, cash), YEAR_2)


def example_8():
    return period(
        new_business(premium={START: 800}, claim=yearly(400, 400, 400), risk_adjustment=yearly(80, 80, 80)),
        estimate(YEAR_2, "non_financial", claim={YEAR_3: 100}),
        actuals(premium={START: 800}, claim=yearly(400, 400, 100)),
        rates={START: 0.05},
    )


def test_a_year_as_expected_as_in_example_2():
    result = measure(example_2())
    assert carried(result.state) == as_published(pv_remaining=372, ra_remaining=80, csm=165)
    assert income(*result.events) == as_published(revenue=200 + 122, expenses=-200, finance=-39)


def test_a_favourable_change_adds_to_the_csm_before_its_release_as_in_example_2a():
    result = measure(second_year_of_example_2(paid=150, claims_to_come=140, risk_to_come=30))
    assert carried(result.state) == as_published(pv_remaining=133, ra_remaining=30, csm=120)
    assert income(*result.events) == as_published(revenue=200 + 40 + 121, expenses=-150, finance=-27)


def test_a_change_beyond_the_csm_is_a_loss_as_in_example_2b():
    result = measure(second_year_of_example_2(paid=400, claims_to_come=450, risk_to_come=88))
    assert carried(result.state) == as_published(pv_remaining=429 - 113, loss_component=113, ra_remaining=88)
    assert income(*result.events) == as_published(revenue=200 + 40, expenses=-400 - 113, finance=-27)
    assert WarningCode.TURNS_ONEROUS in warning_codes(result)


def test_nothing_is_left_when_the_coverage_ends_as_in_example_2b():
    result = measure(following(second_year_of_example_2(paid=400, claims_to_come=450, risk_to_come=88), YEAR_3))
    assert carried(result.state) == {}
    assert {"profit": sum(income(*result.events).values())} == as_published(profit=67)


def test_acquisition_cash_flows_are_recovered_over_the_coverage_as_in_example_7():
    cash = {"premium": {START: 900}, "acquisition": {START: 90}, "claim": yearly(200, 200, 200)}
    first = period(new_business(**cash, risk_adjustment=yearly(5, 5, 5)), actuals(**cash))
    for year in (first, following(first, YEAR_2)):
        assert income(*measure(year).events) == {"revenue": 300_00, "expenses": -230_00}


def test_a_loss_component_takes_its_share_of_the_year_as_in_example_8():
    result = measure(example_8())
    assert carried(result.state) == as_published(pv_remaining=544 - 160, ra_remaining=160, loss_component=359)
    assert income(*result.events) == as_published(revenue=289, expenses=-529 - 209, finance=-54)


def test_a_gain_reverses_the_loss_and_then_makes_a_csm_as_in_example_8():
    result = measure(following(example_8(), YEAR_2))
    # The example prints a present value of 94, which adds up its rounded lines.
    assert carried(result.state) == as_published(pv_remaining=100 / 1.05, ra_remaining=80, csm=51)


def test_a_loss_component_takes_its_share_of_a_new_curve():
    inputs = period(
        new_business(premium={START: 605}, claim={YEAR_3: 1210}),
        actuals(premium={START: 605}),
        rates={START: 0.0, YEAR_1: 0.10},
    )
    assert carried(measure(inputs).state)["loss_component"] == 1000_00 / 2  # half of 1,210 / 1.1 / 1.1


def test_the_csm_keeps_its_locked_in_rate_when_the_curve_moves():
    first = period(new_business(premium={START: 300}), actuals(premium={START: 300}), rates={START: 0.10, YEAR_1: 0.02})
    second = measure(following(first, YEAR_2))
    assert postings(*second.events)["csm_interest"] == 22_00  # 10% of 300 x 1.1 x 2/3


def test_premiums_that_fall_short_and_make_a_loss_draw_a_warning():
    result = measure(period(new_business(premium={START: 900}, claim={YEAR_3: 800}), actuals(premium={START: 750})))
    assert carried(result.state)["loss_component"] == 800_00 - 750_00
    assert WarningCode.PREMIUM_SHORTFALL in warning_codes(result)


def test_a_loss_that_arises_as_the_coverage_ends_is_allocated_at_once():
    expected = new_business(premium={START: 900}, claim={YEAR_3: 800})
    result = measure(period(expected, actuals(premium={START: 750}, claim={YEAR_3: 800}), end=YEAR_3))
    assert carried(result.state) == {}
    assert income(*result.events) == {"revenue": 750_00, "expenses": -800_00}  # the premiums and the claims


def test_the_variable_fee_approach_with_the_book_yield_as_in_example_16():
    inputs = period(
        new_business(premium={START: 1500}, investment_component={YEAR_3: 0.95 * 1500 * 1.1**3}),
        actuals(premium={START: 1500}, underlying_return={YEAR_1: 311}, investment_income={YEAR_1: 150}),
        rates={START: 0.10, YEAR_1: 0.05},
        model="VFA",
        oci="yes",
    )
    result = measure(inputs)
    assert carried(result.state) == as_published(pv_remaining=1720, csm=61)
    assert income(*result.events) == as_published(revenue=30, finance=-150, oci=-161)


def test_a_group_cannot_be_recognised_without_an_estimate():
    with pytest.raises(Refused, match="recognised on 2021-01-01 but has no new_business estimate"):
        measure(period(actuals(premium={START: 900})))

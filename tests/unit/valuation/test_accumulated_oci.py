"""Accumulated OCI on a systematic basis (88(b), B130-B133). Rates fall from 10% to 5% after the first year."""

import math

import pytest
from support.periods import (
    MID_YEAR,
    START,
    YEAR_1,
    YEAR_2,
    YEAR_3,
    actuals,
    estimate,
    following,
    new_business,
    period,
    valued,
)

from ledger.valuation.spread import solve_spread, spread_warnings

FALLING_RATES = {START: 0.10, YEAR_1: 0.05}
EXAMPLE_15 = new_business(premium={START: 1500}, investment_component={YEAR_3: 1890})


def accumulated(inputs):
    return valued(inputs).roll.accumulated_oci


def test_at_locked_in_rates_it_is_the_difference_between_two_present_values():
    inputs = period(EXAMPLE_15, rates=FALLING_RATES, oci="locked_in")
    assert accumulated(inputs) == pytest.approx(1890 / 1.05**2 - 1890 / 1.10**2)


def test_the_effective_yield_of_example_15a():
    revision = estimate(YEAR_1, "financial", investment_component={YEAR_3: 1802})
    first = period(EXAMPLE_15, revision, actuals(premium={START: 1500}), rates=FALLING_RATES, oci="effective_yield")
    second = following(first, YEAR_2)
    years = [first, second, following(second, YEAR_3)]
    assert [accumulated(year) for year in years] == pytest.approx([73, 38, 0], abs=1)
    assert math.exp(valued(first).carried.oci_spread) == pytest.approx(math.sqrt(1802 / (1890 / 1.1**2)))


def test_a_change_that_is_not_financial_leaves_the_effective_yield_alone():
    revision = estimate(YEAR_1, "non_financial", investment_component={YEAR_3: 1802})
    inputs = period(EXAMPLE_15, revision, rates=FALLING_RATES, oci="effective_yield")
    assert accumulated(inputs) == pytest.approx(1802 / 1.05**2 - 1802 / 1.10**2)


def test_under_the_premium_allocation_approach_a_claim_keeps_the_curve_of_the_day_it_was_incurred():
    claims = new_business(claim={(MID_YEAR, YEAR_2): 100})
    inputs = period(claims, rates={**FALLING_RATES, MID_YEAR: 0.08}, model="PAA", oci="yes")
    assert accumulated(inputs) == pytest.approx(100 / 1.05 - 100 / 1.08)


def test_a_take_on_brings_the_oci_that_its_locked_in_curve_implies():
    long_ago = START - 1000
    inputs = period(
        new_business(claim={YEAR_2: 100}), rates={long_ago: 0.10, START: 0.05}, locked_in_date=long_ago, oci="yes"
    )
    assert valued(inputs).roll.opening_oci == pytest.approx(100 / 1.05**2 - 100 / 1.10**2)


def test_a_value_that_no_spread_gives_takes_the_nearest_and_is_warned_of():
    spread = solve_spread(lambda spread: 100 * math.exp(-spread), target=-1, guess=0)
    assert (spread, [warning.code for warning in spread_warnings(spread)]) == (0.6, ["oci_basis"])


def test_a_spread_is_also_found_for_outflows_that_are_negative():
    assert solve_spread(lambda spread: -100 * math.exp(-spread), target=-80, guess=0) == pytest.approx(math.log(1.25))

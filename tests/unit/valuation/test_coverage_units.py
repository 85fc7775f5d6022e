"""The service provided and remaining (B119), on each basis, and the passage of time (B126)."""

import pytest
from support.periods import (
    MID_YEAR,
    START,
    YEAR_1,
    YEAR_2,
    YEAR_3,
    columns,
    estimate,
    market,
    new_business,
    period,
    terms,
    valued,
    yearly,
)

from ledger.domain.dates import parse_day
from ledger.domain.errors import Refused
from ledger.valuation.passage_of_time import time_left

MARCH = parse_day("2021-03-31")


def units(*inputs, **changes):
    return valued(period(*inputs, **changes)).roll.units


def test_without_units_a_group_earns_by_time():
    assert units(new_business(claim={YEAR_3: 1})) == pytest.approx((1, 2))


def test_each_row_of_units_is_provided_evenly_since_the_one_before():
    assert units(new_business(coverage_units=yearly(100, 80, 60)), end=MARCH) == pytest.approx((25, 75 + 80 + 60))


def test_a_new_estimate_changes_what_remains_and_not_what_was_provided():
    revision = estimate(YEAR_1, "non_financial", coverage_units={YEAR_2: 50, YEAR_3: 40})
    assert units(new_business(coverage_units=yearly(100, 80, 60)), revision) == pytest.approx((100, 50 + 40))


@pytest.mark.parametrize(("model", "rate"), [("GMM", 0.10), ("VFA", 0.05)])
def test_units_may_be_discounted_at_the_rates_of_the_csm(model, rate):
    rates = {START: 0.10, YEAR_1: 0.05}
    found = units(new_business(coverage_units=yearly(100, 100, 100)), discount_units=True, model=model, rates=rates)
    assert found == pytest.approx((100, 100 / (1 + rate) + 100 / (1 + rate) ** 2))


def test_contracts_in_force_give_service_for_as_long_as_they_last():
    assert units(new_business(contracts={YEAR_1: 100, YEAR_3: 90}), units="contracts") == pytest.approx((100, 90 * 2))


def test_expected_outflows_may_be_the_units():
    projection = new_business(premium={START: 900}, claim=yearly(100, 200, 300), expense=yearly(1, 2, 3))
    assert units(projection, units="outflows") == pytest.approx((101, 202 + 303))


def test_an_adverse_development_cover_serves_each_accident_period_until_its_last_payment():
    projection = new_business(claim={(START - 400, YEAR_2): 100, (START - 10, YEAR_3): 300})
    found = units(projection, units="settlement_period", retroactive=True)
    assert found == pytest.approx((100 / 2 + 300 / 3, 100 / 2 + 300 * 2 / 3))


def test_units_cannot_be_added_to_time():
    with pytest.raises(Refused, match="it has earned by time so far"):
        units(new_business(claim={YEAR_3: 1}), estimate(YEAR_1, "non_financial", coverage_units={YEAR_3: 50}))


@pytest.mark.parametrize(
    ("policy", "share_left"),
    [
        ({"earning": "months"}, 9 / 12),
        ({"earning": "days"}, (365 - 90) / 365),
        ({"season": "winter"}, 9 / (3 * 5 + 9)),
        ({"coverage_start": MID_YEAR + 1}, 1),
    ],
)
def test_the_share_of_a_years_cover_that_is_left_after_march(policy, share_left):
    winter = columns(*({"month": month, "share": 5.0 if month <= 3 else 1.0} for month in range(1, 13)))
    seasons = market(patterns={"winter": winter})
    group = terms(coverage_end=YEAR_1, **policy)
    assert time_left(group, seasons, MARCH) / time_left(group, seasons, START - 1) == pytest.approx(share_left)

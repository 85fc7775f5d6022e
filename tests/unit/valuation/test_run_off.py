"""What the notes read from the estimates that a group carries at a close: their run-off, and the unexpired cover."""

import pytest
from support.periods import START, YEAR_1, YEAR_2, YEAR_3, actuals, following, new_business, period, yearly

from ledger.valuation.loss_ratio import value_unexpired_cover
from ledger.valuation.run_off import coverage_units_after, net_outflows_after

YEAR_ENDS = (YEAR_1, YEAR_2, YEAR_3)


def at_first_close(**changed_terms):
    projection = new_business(
        premium={START: 870, YEAR_2: 30},
        claim={(YEAR_1, YEAR_2): 70, YEAR_2: 110, YEAR_3: 242},
        coverage_units=yearly(100, 80, 20),
    )
    return following(period(projection, actuals(premium={START: 870}), rates={START: 0.10}, **changed_terms), YEAR_1)


def test_the_units_that_are_left_after_each_year():
    assert coverage_units_after(at_first_close(), YEAR_ENDS) == pytest.approx([80 + 20, 20, 0])


def test_the_net_outflows_that_are_left_are_undiscounted():
    assert net_outflows_after(at_first_close(), YEAR_ENDS) == [70 + 110 + 242 - 30, 242, 0]


def test_under_the_premium_allocation_approach_they_are_only_the_incurred_claims():
    assert net_outflows_after(at_first_close(model="PAA"), YEAR_ENDS) == [70, 0, 0]


def test_the_unexpired_cover_has_discounted_losses_and_the_revenue_that_is_left():
    cover = value_unexpired_cover(at_first_close(model="PAA"))
    assert (cover.losses, cover.revenue) == pytest.approx((110 / 1.1 + 242 / 1.1**2, 900 / 2))

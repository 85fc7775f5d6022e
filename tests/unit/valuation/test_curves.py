"""Discount curves (36), the market that holds them, and the rules that define one curve from another."""

import math

import numpy as np
import pytest
from support.periods import CURVE, MID_YEAR, START, YEAR_1, YEAR_2, YEAR_3, flat_curve, market

from ledger.domain.errors import Refused
from ledger.valuation.curve_rules import CurveRule, SpotRates, apply_rule
from ledger.valuation.curves import Curve, spot_from_forward_rates, weighted_average
from ledger.valuation.market import RateShift

RISING = Curve.from_spot_rates(CURVE, START, terms=np.array([1.0, 2.0]), rates=np.array([0.02, 0.03]))
SECOND_FORWARD = 1.03**2 / 1.02 - 1


def test_a_spot_rate_is_compounded_annually():
    assert (RISING.factor(YEAR_1), RISING.factor(YEAR_2)) == pytest.approx((1 / 1.02, 1 / 1.03**2))


def test_forward_rates_are_constant_between_terms_and_beyond_the_last():
    assert RISING.growth(START, MID_YEAR) == pytest.approx(math.sqrt(1.02) - 1)
    assert RISING.growth(YEAR_2, YEAR_3) == pytest.approx(SECOND_FORWARD)


def test_a_curve_that_is_used_later_rolls_along_its_forward_rates():
    assert RISING.spot_rates(YEAR_1, np.array([1.0])) == pytest.approx([SECOND_FORWARD])


def test_forward_rates_give_spot_rates():
    spot = spot_from_forward_rates(np.array([1.0, 2.0]), np.array([0.02, SECOND_FORWARD]), np.array([True, True]))
    assert spot == pytest.approx([0.02, 0.03])


def test_a_spread_is_compounded_continuously():
    assert RISING.plus(0.01).factor(YEAR_2) == pytest.approx(math.exp(-0.02) / 1.03**2)


def test_a_weighted_average_is_of_the_continuous_forward_rates():
    average = weighted_average([flat_curve(0.02), flat_curve(0.06, MID_YEAR)], [300, 100])
    assert average.growth(YEAR_1, YEAR_2) == pytest.approx(1.02**0.75 * 1.06**0.25 - 1)


@pytest.mark.parametrize(("day", "rate"), [(START, 0.10), (YEAR_1 - 1, 0.10), (YEAR_1, 0.05), (YEAR_2, 0.05)])
def test_the_current_curve_is_the_latest_on_or_before_the_day(day, rate):
    assert market({START: 0.10, YEAR_1: 0.05}).curve(CURVE, day).growth(YEAR_2, YEAR_3) == pytest.approx(rate)


def test_a_day_before_the_first_curve_is_refused():
    with pytest.raises(Refused, match="no date on or before 2021-01-01; its first is 2021-12-31"):
        market({YEAR_1: 0.05}).curve(CURVE, START)


def test_a_shift_in_rates_holds_from_its_day():
    shifted = market({START: 0.05}, rate_shift=RateShift(YEAR_1, 0.01))
    assert shifted.curve(CURVE, MID_YEAR).growth(YEAR_1, YEAR_2) == pytest.approx(0.05)
    assert shifted.curve(CURVE, YEAR_1).growth(YEAR_1, YEAR_2) == pytest.approx(0.05 + 0.01)


def test_an_illiquidity_premium_is_added_to_the_base_curve():
    rules = {"illiquid": [CurveRule(base=CURVE, illiquidity_premium=0.005)]}
    assert market({START: 0.02}, rules=rules).curve("illiquid", START).growth(START, YEAR_1) == pytest.approx(0.025)


def test_smith_wilson_keeps_the_liquid_rates_and_ends_at_the_ultimate_forward_rate():
    base = SpotRates(np.array([1.0, 5.0, 10.0, 30.0]), np.array([0.010, 0.015, 0.020, 0.500]))
    fitted = apply_rule("long", CurveRule(base=CURVE, ufr=0.04, alpha=0.15, last_liquid_term=10), base)
    rate = dict(zip(fitted.terms.tolist(), fitted.rates.tolist(), strict=True))
    assert [rate[1], rate[5], rate[10]] == pytest.approx([0.010, 0.015, 0.020])
    assert (1 + rate[150]) ** 150 / (1 + rate[149]) ** 149 == pytest.approx(1.04)

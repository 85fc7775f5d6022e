"""The cost of unexpired cover from a loss ratio (57(b)). At the close, two years of cover are left."""

from dataclasses import replace

import pytest
from support.periods import START, YEAR_1, YEAR_2, columns, dated, market, period

from ledger.valuation.unexpired_cover import Assumptions, assumptions_of, claims_as_assumed, unexpired_cost

OVER_TWO_YEARS = {"halves": columns({"month": 12, "share": 0.5}, {"month": 24, "share": 0.5})}
AT_TEN_PERCENT = replace(period(rates={START: 0.10}), market=market({START: 0.10}, patterns=OVER_TWO_YEARS))


def test_the_loss_ratio_applies_to_the_premium_that_is_not_refunded():
    assumptions = Assumptions(
        loss_ratio=0.7, cancellations=0.2, adjustment_expenses=0.1, expenses=0.05, risk_adjustment=0.25
    )
    cost = unexpired_cost(period(), assumptions, unearned_premium=1000, cover=[])
    claims = 800 * 0.7 * 1.1
    assert (cost.refunds, cost.claims, cost.expenses, cost.risk) == pytest.approx((200, claims, 800 * 0.05, claims / 4))


def test_claims_are_paid_by_their_pattern_from_the_average_accident_date_and_expenses_on_it():
    cost = unexpired_cost(AT_TEN_PERCENT, Assumptions(loss_ratio=0.7, expenses=0.05, pattern="halves"), 1000, [])
    assert cost.average_accident_date == pytest.approx(1)
    assert (cost.claims, cost.expenses) == pytest.approx((350 / 1.1 + 350 / 1.1**2, 50 / 1.1))


def test_earned_premium_brings_claims_by_the_same_pattern():
    claims = claims_as_assumed(AT_TEN_PERCENT, Assumptions(loss_ratio=0.6, pattern="halves"), earned_premium=300)
    paid = claims.where(claims.amount > 0)
    assert dict(zip(paid.date.tolist(), paid.amount, strict=True)) == pytest.approx({YEAR_1: 90, YEAR_2: 90})


def test_the_latest_assumptions_on_or_before_the_close_apply():
    loss_ratios = {START: 0.6, YEAR_1: 0.7, YEAR_2: 0.8}
    inputs = period(*(dated("assumptions", date, {"loss_ratio": ratio}) for date, ratio in loss_ratios.items()))
    assert assumptions_of(inputs).loss_ratio == 0.7

"""Each new estimate replaces earlier ones, and the difference is one step (B96-B97)."""

from dataclasses import replace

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
)

from ledger.domain.kinds import CLAIM, KINDS
from ledger.valuation.outlook import CashFlowShock, Outlook

UNPAID_AND_FUTURE_CLAIMS = new_business(claim={(MID_YEAR, YEAR_2): 70, YEAR_3: 200}, expense={YEAR_3: 10})


def test_a_step_is_the_change_in_the_present_value_at_the_close_as_in_example_2b():
    revision = estimate(YEAR_2, "non_financial", claim={YEAR_3: 450}, risk_adjustment={YEAR_3: 88})
    (step,) = valued(following(example_2(revision), YEAR_2)).roll.steps
    assert by_kind(step.effect) == pytest.approx({"claim": 238, "risk_adjustment": 48}, abs=0.5)


@pytest.mark.parametrize(("model", "rate_for_csm"), [("GMM", 0.10), ("VFA", 0.05)])
def test_only_the_general_model_values_it_at_the_locked_in_curve_too(model, rate_for_csm):
    revision = estimate(YEAR_2, "non_financial", claim={YEAR_3: 200 + 231})
    first = example_2(revision, rates={START: 0.10, YEAR_1: 0.05}, model=model)
    (step,) = valued(following(first, YEAR_2)).roll.steps
    assert by_kind(step.effect) == pytest.approx({"claim": 231 / 1.05})
    assert by_kind(step.locked_in) == pytest.approx({"claim": 231 / (1 + rate_for_csm)})


def test_an_estimate_of_future_claims_leaves_other_kinds_and_incurred_claims_in_force():
    roll = valued(period(UNPAID_AND_FUTURE_CLAIMS, estimate(YEAR_1, "non_financial", claim={YEAR_3: 250}))).roll
    assert by_kind(roll.closing) == {"claim": 250, "expense": 10}
    assert by_kind(roll.claims_closing) == {"claim": 70}


def test_an_estimate_of_incurred_claims_leaves_future_claims_in_force():
    reserve = estimate(YEAR_1, "non_financial", claim={(MID_YEAR, YEAR_2): 90})
    roll = valued(period(UNPAID_AND_FUTURE_CLAIMS, reserve)).roll
    assert (by_kind(roll.steps[0].effect), by_kind(roll.steps[0].incurred)) == ({}, {"claim": 90 - 70})
    assert by_kind(roll.closing) == {"claim": 200, "expense": 10}


def test_a_nil_on_the_valuation_date_ends_a_kind():
    roll = valued(period(UNPAID_AND_FUTURE_CLAIMS, estimate(YEAR_1, "non_financial", expense={YEAR_1: 0}))).roll
    assert by_kind(roll.closing) == {"claim": 200}


def test_each_step_starts_from_the_one_before():
    first = estimate(YEAR_1, "non_financial", claim={YEAR_3: 250})
    second = estimate(YEAR_1, "financial", claim={YEAR_3: 240})
    steps = valued(period(UNPAID_AND_FUTURE_CLAIMS, first, second)).roll.steps
    assert [by_kind(step.effect) for step in steps] == [{"claim": 250 - 200}, {"claim": 240 - 250}]


def test_an_estimate_never_replaces_new_business_of_a_later_date():
    revision = estimate(MID_YEAR, "non_financial", claim={YEAR_3: 250})
    roll = valued(period(new_business(claim={YEAR_3: 200}), revision, new_business(YEAR_1, claim={YEAR_3: 30}))).roll
    assert by_kind(roll.closing) == {"claim": 250 + 30}


def test_a_new_value_of_guarantees_replaces_the_old_one():
    first = new_business(claim={YEAR_3: 200}, guarantee_value={START: 30})
    roll = valued(period(first, estimate(YEAR_1, "financial", guarantee_value={YEAR_1: 42}))).roll
    assert by_kind(roll.steps[0].effect) == {"guarantee_value": 42 - 30}
    assert by_kind(roll.closing) == {"claim": 200, "guarantee_value": 42}


def test_a_what_if_is_one_more_step():
    factors = [1.0] * len(KINDS)
    factors[CLAIM] = 1.5
    outlook = Outlook(shock=CashFlowShock(YEAR_1, tuple(factors)))
    (step,) = valued(replace(period(UNPAID_AND_FUTURE_CLAIMS), outlook=outlook)).roll.steps
    assert (by_kind(step.effect), by_kind(step.incurred)) == ({"claim": 200 / 2}, {"claim": 70 / 2})

"""The loss component under the premium allocation approach (57-58)."""

import pytest
from support.periods import (
    EUR,
    START,
    YEAR_2,
    YEAR_3,
    actuals,
    carried,
    dated,
    following,
    new_business,
    period,
    postings,
    warning_codes,
    yearly,
)

from ledger.accounting import onerous_test
from ledger.accounting.measurement import measure
from ledger.domain.events.accounting import LossRecognised, LossReversed
from ledger.domain.notices import WarningCode


@pytest.mark.parametrize(
    ("component", "fulfilment", "event_class", "loss"),
    [
        (0, 550_00, LossRecognised, 550_00 - 488_00),
        (62_00, 560_00, LossRecognised, 560_00 - 488_00 - 62_00),
        (62_00, 500_00, LossReversed, 500_00 - 488_00 - 62_00),
        (62_00, 300_00, LossReversed, -62_00),
    ],
)
def test_it_is_the_excess_of_the_fulfilment_cash_flows_over_the_liability(component, fulfilment, event_class, loss):
    event = onerous_test.remeasure_loss(488_00, component, onerous_test.Tested(fulfilment), EUR)
    assert isinstance(event, event_class)
    assert postings(event) == {"loss": loss}


def test_a_profitable_group_posts_nothing():
    assert onerous_test.remeasure_loss(488_00, 0, onerous_test.Tested(400_00), EUR) is None


def test_under_the_simplified_policy_it_runs_off_with_the_premium():
    assert postings(onerous_test.run_off_loss(80_00, ratio=1 / 4)) == {"loss": -80_00 / 4}


def test_the_estimate_gives_the_fulfilment_cash_flows():
    inputs = period(
        new_business(premium={START: 900}, claim=yearly(350, 350, 350), risk_adjustment=yearly(10, 10, 10)),
        actuals(premium={START: 900}, claim=yearly(350)),
        model="PAA",
    )
    result = measure(inputs)
    assert carried(result.state) == {"paa_remaining": 600_00, "loss_component": 2 * (350_00 + 10_00) - 600_00}
    assert result.state.onerous_at_recognition


def test_premiums_that_are_overdue_still_count_as_inflows():
    inputs = period(
        new_business(premium={START: 900}, claim=yearly(350, 350, 350)), actuals(premium={START: 500}), model="PAA"
    )
    assert carried(measure(inputs).state) == {"paa_remaining": 500_00 - 300_00, "loss_component": 700_00 - 600_00}


def test_without_future_claims_a_loss_ratio_gives_them():
    assumptions = dated("assumptions", START, {"loss_ratio": 1.0, "expenses": 0.10, "risk_adjustment": 0.05})
    result = measure(period(actuals(premium={START: 900}), assumptions, model="PAA"))
    assert carried(result.state) == {"paa_remaining": 600_00, "loss_component": 60_00 + 30_00}  # 10% and 5% of 600


def taken_on(*inputs, **changed_terms):
    """Unearned premium of 900 for three years, with a loss component of 300."""
    return period(*inputs, model="PAA", opening_unearned_premium=900, opening_loss_component=300, **changed_terms)


@pytest.mark.parametrize("policy", ["full", "simplified"])
def test_a_loss_with_nothing_to_test_it_runs_off_with_the_premium(policy):
    first_year = taken_on(loss_run_off=policy)
    assert carried(measure(first_year).state)["loss_component"] == 200_00
    second_year = measure(following(first_year, YEAR_2))
    assert carried(second_year.state)["loss_component"] == 100_00
    assert warning_codes(second_year) == [WarningCode.NOT_TESTED]


def test_the_end_of_cover_needs_no_test():
    result = measure(following(taken_on(), YEAR_3))
    assert (carried(result.state), warning_codes(result)) == ({}, [])


@pytest.mark.parametrize(("expenses", "loss"), [(10, 200_00), (450, 2 * 450_00 - 600_00)])
def test_expenses_alone_can_raise_a_loss_but_do_not_reverse_it(expenses, loss):
    result = measure(taken_on(new_business(expense=yearly(expenses, expenses, expenses))))
    assert carried(result.state)["loss_component"] == loss
    assert WarningCode.NOT_TESTED in warning_codes(result)


def test_claims_that_are_estimated_at_nil_do_reverse_it():
    result = measure(taken_on(new_business(claim=yearly(0, 0, 0))))
    assert carried(result.state) == {"paa_remaining": 600_00}
    assert WarningCode.NOT_TESTED not in warning_codes(result)


@pytest.mark.parametrize(("profitability", "codes"), [("onerous", [WarningCode.NOT_TESTED]), ("remaining", [])])
def test_only_a_group_that_is_marked_onerous_is_said_to_be_untested(profitability, codes):
    result = measure(period(actuals(premium={START: 900}), model="PAA", profitability=profitability))
    assert warning_codes(result) == codes


def test_under_the_simplified_policy_a_new_loss_ratio_is_a_reason_to_test():
    first_year = period(
        actuals(premium={START: 900}),
        dated("assumptions", START, {"loss_ratio": 0.8}),
        dated("assumptions", YEAR_2, {"loss_ratio": 1.5}),
        model="PAA",
        loss_run_off="simplified",
    )
    assert carried(measure(following(first_year, YEAR_2)).state)["loss_component"] == 300_00 * 0.5

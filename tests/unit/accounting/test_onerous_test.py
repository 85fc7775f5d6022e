"""The loss component under the premium allocation approach (57-58)."""

import pytest
from support.periods import EUR, START, YEAR_1, actuals, carried, dated, new_business, period, postings, values, yearly

from ledger.accounting import onerous_test
from ledger.accounting.measurement import measure
from ledger.domain.estimates import Cause
from ledger.domain.events.accounting import LossRecognised, LossReversed
from ledger.valuation.roll_forward import RollForward, Step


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


@pytest.mark.parametrize(("later_change", "day_one"), [(30, 100_00 - 30_00), (150, 0), (-30, 100_00)])
def test_what_later_estimates_added_is_no_loss_of_day_one(later_change, day_one):
    roll = RollForward(steps=(Step(YEAR_1, Cause.NON_FINANCIAL, effect=values(claim=later_change)),))
    assert onerous_test.day_one_part(100_00, roll, EUR) == day_one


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

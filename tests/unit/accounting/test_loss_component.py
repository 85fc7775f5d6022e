"""The loss component of an onerous group (47-52)."""

import pytest
from support.periods import EUR, carried, income, position, postings

from ledger.accounting import loss_component
from ledger.accounting.loss_component import absorb_changes, allocate_finance, allocate_service
from ledger.domain.events.accounting import LossRecognised, LossReversed


@pytest.mark.parametrize(
    ("csm", "component", "change", "loss"),
    [
        (173, 0, 68, 0),  # Example 2A
        (173, 0, -286, 113),  # Example 2B
        (173, 0, -173, 0),
        (0, 183, 286, -183),  # Example 8
        (0, 183, 50, -50),
        (0, 183, -50, 50),
    ],
)
def test_a_loss_first_uses_up_the_csm_and_a_gain_first_reverses_the_loss(csm, component, change, loss):
    assert loss_component.loss_to_recognise(csm, component, change) == loss


def test_the_loss_brings_the_csm_back_to_nil_as_in_example_2b():
    event = absorb_changes(csm=173_00, loss_component=0, change=-286_00, risk_change=48_00)
    after = position(csm=173_00 - 286_00).after(event)
    assert isinstance(event, LossRecognised)
    assert carried(after) == {"loss_component": 113_00, "pv_remaining": -113_00}
    assert postings(event)["risk_beyond_csm"] == round(113_00 * 48 / 286)


def test_a_reversal_leaves_the_excess_in_the_csm_as_in_example_8():
    event = absorb_changes(csm=0, loss_component=183_00, change=286_00, risk_change=0)
    after = position(csm=286_00, loss_component=183_00).after(event)
    assert isinstance(event, LossReversed)
    assert (after.csm, after.loss_component) == (103_00, 0)
    assert income(event) == {"expenses": 183_00}


def test_it_takes_its_share_of_finance_as_in_example_8():
    event = allocate_finance(529_00, finance=54, outflows=1089 + 240, currency=EUR)
    assert postings(event) == {"loss_finance": round(54_00 * 529 / 1329)}


def test_its_share_of_the_release_leaves_both_revenue_and_expenses():
    event = allocate_service(300_00, released=400_00, remaining=800_00)
    share = 300 / (400 + 800)
    assert income(event) == {"revenue": -400_00 * share, "expenses": 400_00 * share}


def test_its_share_is_never_more_than_the_whole():
    assert postings(allocate_service(500_00, released=100_00, remaining=200_00))["loss_allocated"] == 100_00


def test_finance_never_takes_it_below_nil():
    assert postings(allocate_finance(10_00, finance=-500, outflows=100, currency=EUR)) == {"loss_finance": -10_00}


def test_nothing_is_left_of_it_when_the_coverage_ends():
    assert position(loss_component=7).after(loss_component.allocate_rest(7)).loss_component == 0


@pytest.mark.parametrize(("component", "loss", "warnings"), [(0, 5_00, 1), (1_00, 5_00, 0), (0, 0, 0)])
def test_only_the_first_loss_draws_a_warning(component, loss, warnings):
    assert len(loss_component.onerous_warnings(component, loss, EUR)) == warnings

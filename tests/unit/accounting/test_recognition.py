"""Initial recognition under the general model (38, 47, 65, B93-B95A)."""

import pytest
from support.periods import EUR, START, carried, income, position, postings, terms, values, warning_codes

from ledger.accounting.position import Position
from ledger.accounting.recognition import InitialMeasurement, add_new_business
from ledger.domain.notices import WarningCode
from ledger.domain.state import LossCause, LossChange
from ledger.valuation.curves import UNDISCOUNTED
from ledger.valuation.roll_forward import Tranche

NOT_RECOGNISED = Position()


def recognised(group, before=NOT_RECOGNISED, **present_values):
    tranche = InitialMeasurement.of(Tranche(START, values(**present_values)), UNDISCOUNTED, EUR)
    return add_new_business(before, tranche, group, EUR)


def test_a_net_inflow_is_the_csm_as_in_example_1a():
    after = recognised(terms(), premium=900, claim=545, risk_adjustment=120)
    assert carried(after) == {"pv_remaining": -355_00, "ra_remaining": 120_00, "csm": 235_00}
    assert income(*after.events) == {}
    assert not after.onerous_at_recognition


def test_a_net_outflow_is_a_loss_as_in_example_1b():
    after = recognised(terms(), premium=900, claim=1089, risk_adjustment=120)
    assert (after.present_value, after.csm, after.loss_component) == (189_00, 0, 309_00)
    assert income(*after.events) == {"expenses": -309_00}
    assert after.onerous_at_recognition
    assert after.loss_changes == (LossChange(LossCause.NEW_BUSINESS, START, 309_00),)


def test_each_component_is_posted_for_the_note_on_new_business_as_in_example_7():
    posted = postings(*recognised(terms(), premium=900, claim=600, acquisition=90, risk_adjustment=15).events)
    assert posted == {"new_inflows": 900_00, "new_outflows": 600_00, "new_acquisition": 90_00, "new_risk": 15_00}


def test_the_asset_for_acquisition_cash_flows_is_included_in_the_measurement():
    before = position(acquisition_asset=-400_00)._replace(is_recognised=False)
    tranche = InitialMeasurement(START, present_value=600_00 - 900_00, risk_adjustment=0, asset_used=350_00)
    after = add_new_business(before, tranche, terms(), EUR)
    assert (after.acquisition_asset, after.loss_component) == (50_00, 350_00 - (900_00 - 600_00))
    assert after.acquisition.paid == 350_00


@pytest.mark.parametrize(("premium", "csm"), [(260, -28_00), (300, 12_00)])
def test_the_csm_of_reinsurance_held_keeps_either_sign_as_in_example_11(premium, csm):
    after = recognised(terms(side="held"), premium=premium, claim=270, risk_adjustment=18)
    assert after.csm == csm  # as if issued, so a net cost is positive
    assert income(*after.events) == {}


@pytest.mark.parametrize(("premium", "csm", "cost"), [(300, 0, 12_00), (260, -28_00, 0)])
def test_the_net_cost_of_cover_for_past_events_is_not_deferred_but_a_net_gain_is(premium, csm, cost):
    after = recognised(terms(side="held", retroactive=True), premium=premium, claim=288)
    assert (after.csm, postings(*after.events).get("retroactive_cost", 0)) == (csm, cost)


@pytest.mark.parametrize(
    ("approach", "outflows", "csm", "loss_component", "result"),
    [
        pytest.param("portfolio_transfer", 20, 10_00, 0, {}, id="13A"),
        pytest.param("portfolio_transfer", 45, 0, 15_00, {"expenses": -15_00}, id="13B"),
        pytest.param("business_combination", 20, 10_00, 0, {}, id="14A"),
        pytest.param("business_combination", 45, 0, 15_00, {}, id="14B"),
    ],
)
def test_the_consideration_stands_for_premiums_as_in_examples_13_and_14(
    approach, outflows, csm, loss_component, result
):
    after = recognised(terms(transition={"approach": approach, "consideration": 30}), claim=outflows)
    assert (after.csm, after.loss_component, income(*after.events)) == (csm, loss_component, result)


@pytest.mark.parametrize(
    ("before", "premium", "csm"),
    [(position(csm=100_00), 170, 100_00 - 30_00), (position(loss_component=10_00), 230, 30_00 - 10_00)],
)
def test_a_tranche_that_offsets_the_groups_margin_draws_a_warning(before, premium, csm):
    after = recognised(terms(), before, premium=premium, claim=200)
    assert (after.csm, after.loss_component) == (csm, 0)
    assert warning_codes(after) == [WarningCode.TRANCHE_MAY_BELONG_ELSEWHERE]

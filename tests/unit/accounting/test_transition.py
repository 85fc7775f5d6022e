"""Taking on a group that was in force before the book began (C4-C24)."""

import pytest
from support.periods import EUR, MID_YEAR, START, carried, income, terms, values, warning_codes

from ledger.accounting.position import Position
from ledger.accounting.recognition import InitialMeasurement
from ledger.accounting.transition import modified_retrospective_margin, participating_margin, take_on
from ledger.domain.errors import Refused
from ledger.domain.notices import WarningCode
from ledger.domain.terms import Transition
from ledger.valuation.roll_forward import RollForward

FULFILMENT_OF_720 = InitialMeasurement(START, present_value=620_00, risk_adjustment=100_00)
NO_CLAIMS = RollForward()


def taken_on(tranche=FULFILMENT_OF_720, roll=NO_CLAIMS, **changed_terms):
    return take_on(Position(), tranche, roll, terms(**changed_terms), EUR)


def test_the_modified_retrospective_approach_as_in_example_17():
    past = {"past_net_cash": 800, "past_discounting": 50, "past_risk_release": 20, "earned": 90}
    after = taken_on(transition={"approach": "modified_retrospective", **past})
    assert carried(after) == {"pv_remaining": 620_00, "ra_remaining": 100_00, "csm": 20_00}
    assert income(*after.events) == {}


def test_the_margin_earns_interest_before_its_past_share_is_taken_off():
    found = modified_retrospective_margin(
        Transition(past_net_cash=820, past_interest=20, earned_share=0.25), 720_00, EUR
    )
    assert found.margin == (820_00 - 720_00 + 20_00) * 0.75


def test_part_of_a_loss_has_also_been_allocated_before_transition():
    found = modified_retrospective_margin(Transition(past_net_cash=620, earned=30), 720_00, EUR)
    assert found.margin == -(720_00 - 620_00 - 30_00)


def test_more_than_the_margin_cannot_have_been_earned():
    with pytest.raises(Refused, match="101.00 EUR was earned of 100.00 EUR"):
        modified_retrospective_margin(Transition(past_net_cash=820, earned=101), 720_00, EUR)


def test_the_approach_for_direct_participation_as_in_example_18():
    past = {"underlying_items": 948, "past_charges": 55, "past_payments": 23, "past_risk_release": 14}
    after = taken_on(
        InitialMeasurement(START, present_value=910_00, risk_adjustment=12_00),
        model="VFA",
        transition={"approach": "modified_retrospective", "earned_share": 0.6, **past},
    )
    assert after.csm == 17_60  # 40% of 44, which the example rounds to 18


def test_that_approach_gives_no_loss_component():
    assert participating_margin(Transition(underlying_items=900), 922_00, EUR).margin == 0


@pytest.mark.parametrize(("fair_value", "csm", "loss_component"), [(750, 750_00 - 720_00, 0), (700, 0, 20_00)])
def test_the_fair_value_less_the_fulfilment_cash_flows_is_the_margin(fair_value, csm, loss_component):
    after = taken_on(transition={"approach": "fair_value", "fair_value": fair_value})
    assert (after.present_value, after.csm, after.loss_component) == (620_00, csm, loss_component)


def test_opening_balances_from_another_ledger_are_taken_as_given():
    roll = RollForward(claims_taken_on=values(claim=400, risk_adjustment=24), opening_oci=7)
    after = taken_on(roll=roll, opening_csm=165, opening_acquisition=60, oci="yes")
    assert carried(after) == {
        "pv_remaining": 620_00,
        "ra_remaining": 100_00,
        "csm": 165_00,
        "pv_incurred": 400_00,
        "ra_incurred": 24_00,
    }
    assert (after.acquisition.paid, after.accumulated_oci) == (60_00, 7_00)


def test_an_asset_without_a_csm_looks_like_new_business():
    after = taken_on(InitialMeasurement(START, present_value=-355_00, risk_adjustment=120_00), opening_csm=0)
    assert warning_codes(after) == [WarningCode.TAKEN_ON_WITHOUT_CSM]


def test_the_estimate_must_be_of_the_day_of_the_take_on():
    with pytest.raises(Refused, match="taken on at 2021-01-01 but has no estimate of that date"):
        taken_on(FULFILMENT_OF_720._replace(date=MID_YEAR), opening_csm=165)


UNPAID_300 = RollForward(claims_taken_on=values(claim=280, risk_adjustment=20))


@pytest.mark.parametrize(
    ("changed_terms", "past"),
    [
        ({}, {"past_net_cash": 1120}),
        ({"side": "held"}, {"past_net_cash": 1120}),
        ({"model": "VFA"}, {"underlying_items": 1120}),
    ],
)
def test_the_modified_approach_counts_the_incurred_claims(changed_terms, past):
    row = {"approach": "modified_retrospective", "earned_share": 0.5, **past}
    after = taken_on(roll=UNPAID_300, transition=row, **changed_terms)
    assert after.csm == (1120_00 - 720_00 - 300_00) / 2
    assert after.events[0].workings.incurred_claims == 300_00


def test_the_fair_value_is_that_of_the_remaining_coverage_and_the_close_says_so():
    after = taken_on(roll=UNPAID_300, transition={"approach": "fair_value", "fair_value": 750})
    assert (after.csm, warning_codes(after)) == (750_00 - 720_00, [WarningCode.FAIR_VALUE_WITHOUT_CLAIMS])


def test_an_opening_loss_component_that_the_approach_overrules_is_named():
    after = taken_on(opening_loss_component=50, transition={"approach": "fair_value", "fair_value": 700})
    assert (after.loss_component, warning_codes(after)) == (20_00, [WarningCode.INPUT_SUPERSEDED])


def test_a_loss_component_is_no_more_than_the_outflows_to_come():
    row = {"approach": "modified_retrospective", "past_net_cash": 100, "earned_share": 0.5}
    after = taken_on(InitialMeasurement(START, present_value=50_00, risk_adjustment=0), UNPAID_300, transition=row)
    assert (after.loss_component, after.present_value) == (50_00, 50_00)  # not half of 300 + 50 - 100


@pytest.mark.parametrize(("past_net_cash", "csm"), [(820, 0), (620, -50_00)])
def test_of_cover_for_past_events_only_a_net_gain_is_left(past_net_cash, csm):
    row = {"approach": "modified_retrospective", "past_net_cash": past_net_cash, "earned_share": 0.5}
    assert taken_on(side="held", retroactive=True, transition=row).csm == csm

"""Where each line of the roll-forward of remaining coverage goes (41, B96-B97)."""

from support.periods import EUR, MID_YEAR, YEAR_2, carried, income, position, postings, values

from ledger.accounting import fulfilment_cash_flows
from ledger.accounting.cash import Cash
from ledger.accounting.contractual_service_margin import NO_CSM_INTEREST, CsmInterest
from ledger.accounting.fulfilment_cash_flows import adjust_for_experience, change_assumption
from ledger.domain.estimates import Cause
from ledger.valuation.roll_forward import RollForward, Step, Tranche


def test_interest_is_on_outflows_less_inflows_on_the_risk_adjustment_and_on_the_csm():
    roll = RollForward(interest=values(claim=30, premium=3, risk_adjustment=6))
    event = fulfilment_cash_flows.accrete_interest(roll, CsmInterest(12_00), EUR)
    assert postings(event) == {"interest": 30_00 - 3_00, "risk_interest": 6_00, "csm_interest": 12_00}


def test_moving_new_business_to_the_opening_curve_is_a_change_in_rates():
    roll = RollForward(tranches=(Tranche(MID_YEAR, rebased=values(claim=4)),))
    assert postings(fulfilment_cash_flows.accrete_interest(roll, NO_CSM_INTEREST, EUR)) == {"curve_change": 4_00}


def test_only_expected_claims_expenses_and_risk_become_revenue():
    expected = values(claim=200, expense=10, risk_adjustment=40, premium=900, acquisition=90, investment_component=50)
    event = fulfilment_cash_flows.provide_service(expected, EUR)
    assert postings(event) == {"expected_claims": 200_00 + 10_00, "risk_release": 40_00}


def test_a_change_for_future_service_adjusts_the_csm_as_in_example_2a():
    change = values(claim=-58, risk_adjustment=-10)
    event = change_assumption(Step(YEAR_2, Cause.NON_FINANCIAL, effect=change, locked_in=change), EUR)
    assert carried(position().after(event)) == {"pv_remaining": -58_00, "ra_remaining": -10_00, "csm": 68_00}


def test_the_csm_takes_it_at_the_locked_in_curve_and_the_rest_is_finance():
    effect = values(claim=100, risk_adjustment=10)
    step = Step(YEAR_2, Cause.NON_FINANCIAL, effect=effect, locked_in=values(claim=90, risk_adjustment=9))
    event = change_assumption(step, EUR)
    assert position().after(event).csm == -(90_00 + 9_00)
    assert income(event) == {"finance": -(10_00 + 1_00)}


def test_a_financial_change_is_finance():
    step = Step(YEAR_2, Cause.FINANCIAL, effect=values(claim=100, risk_adjustment=10, guarantee_value=7))
    posted = postings(change_assumption(step, EUR))
    assert posted == {"financial_change": 100_00, "risk_finance": 10_00, "guarantee_change": 7_00}


def test_a_change_in_the_risk_of_non_performance_leaves_the_csm_alone():
    event = change_assumption(Step(YEAR_2, Cause.NON_PERFORMANCE, effect=values(claim=-20, risk_adjustment=-2)), EUR)
    assert postings(event) == {"default_risk": -20_00, "default_risk_ra": -2_00}


def test_a_step_that_moves_nothing_is_still_recorded():
    event = change_assumption(Step(YEAR_2, Cause.NON_FINANCIAL, label="lapses"), EUR)
    assert (event.step, event.entries) == ("lapses", ())


def test_premium_experience_is_split_between_future_and_current_service():
    event = adjust_for_experience(values(premium=900), Cash(premiums=1000_00), 0, 0.75, EUR)
    assert postings(event) == {"premium_variance": 75_00, "premium_experience": 25_00}


def test_more_acquisition_cash_flows_or_investment_components_reduce_the_csm():
    expected = values(acquisition=90, investment_component=50)
    event = adjust_for_experience(expected, Cash(acquisition=100_00), 53_00, 1.0, EUR)
    assert position().after(event).csm == -(100_00 - 90_00) - (53_00 - 50_00)


def test_claims_experience_does_not_adjust_the_csm_as_in_example_2a():
    assert adjust_for_experience(values(claim=200), Cash(claims=150_00), 0, 1.0, EUR) is None


def test_a_new_curve_is_finance():
    event = fulfilment_cash_flows.change_curve(RollForward(curve=values(claim=80, premium=7, risk_adjustment=2)), EUR)
    assert postings(event) == {"curve_change": 80_00 - 7_00, "risk_finance": 2_00}

"""Revenue and interest under the premium allocation approach (55-56, B126)."""

import pytest
from support.periods import EUR, MID_YEAR, START, YEAR_1, postings, rows, values

from ledger.accounting import earned_premium
from ledger.accounting.earned_premium import CededTotals, Earning
from ledger.domain.estimates import Cause
from ledger.domain.kinds import PREMIUM
from ledger.domain.state import AcquisitionTotals, PremiumTotals
from ledger.valuation.contracts import NOTHING_WRITTEN
from ledger.valuation.roll_forward import RollForward, Step, Tranche


def test_revenue_is_the_share_of_the_cover_that_has_passed_as_in_example_10():
    first = earned_premium.earn_premium(1220_00, 0, revenue_less_interest=0, ratio=6 / 10)
    second = earned_premium.earn_premium(1220_00, 0, revenue_less_interest=732_00, ratio=1)
    assert (postings(first), postings(second)) == ({"paa_revenue": 732_00}, {"paa_revenue": 488_00})


def test_revenue_leaves_out_investment_components():
    event = earned_premium.earn_premium(1000_00, investment_components=200_00, revenue_less_interest=0, ratio=1 / 4)
    assert postings(event) == {"paa_revenue": (1000_00 - 200_00) / 4}


def test_interest_is_on_the_opening_liability_and_on_the_cash():
    event = earned_premium.accrete_liability(opening=400_00, rate=0.05, on_cash=1.5, currency=EUR)
    assert postings(event) == {"paa_interest": 20_00 + 1_50}


def test_new_business_adds_to_the_planned_premium():
    roll = RollForward(tranches=(Tranche(START, nominal=values(premium=300)),))
    assert earned_premium.planned_total(PREMIUM, 1000_00, 0, roll, rows(), EUR) == 1000_00 + 300_00


def test_a_new_estimate_replaces_the_plan_but_not_the_cash_before_it_or_later_new_business():
    roll = RollForward(
        tranches=(Tranche(START, nominal=values(premium=999)), Tranche(YEAR_1, nominal=values(premium=7))),
        steps=(Step(MID_YEAR, Cause.NON_FINANCIAL, nominal={PREMIUM: 500.0}),),
    )
    cash = rows(premium={START: 60, YEAR_1: 888})
    planned = earned_premium.planned_total(PREMIUM, 1000_00, settled=400_00, roll=roll, actuals=cash, currency=EUR)
    assert planned == 400_00 + 60_00 + 500_00 + 7_00


def test_cash_beyond_the_plan_is_earned_too():
    premium = PremiumTotals(planned=1000_00, received=1100_00)
    acquisition = AcquisitionTotals(planned=90_00, paid=50_00)
    assert earned_premium.earning_by_coverage_units(premium, acquisition, 0.25) == Earning(1100_00, 0.25, 90_00, 0.25)


def test_by_contract_the_ratio_is_of_what_was_left_and_other_costs_follow_the_premium():
    contracts = NOTHING_WRITTEN._replace(premium=1000, premium_earned=400, commission=100, commission_earned=30)
    earning = earned_premium.earning_by_contract(
        contracts, PremiumTotals(earned=200_00), AcquisitionTotals(paid=150_00, amortised=10_00), EUR
    )
    amortised = 30 + (150 - 100) * 400 / 1000
    assert earning == pytest.approx((1000_00, (400 - 200) / (1000 - 200), 150_00, (amortised - 10) / (150 - 10)))


def test_a_quota_share_earns_as_its_underlying_groups_have():
    cessions = [
        CededTotals(0.5, 0.0, PremiumTotals(total=1000_00, earned=400_00), AcquisitionTotals()),
        CededTotals(0.25, 0.0, PremiumTotals(total=400_00, earned=400_00), AcquisitionTotals()),
    ]
    earning = earned_premium.earning_of_quota_share(cessions, PremiumTotals(earned=100_00), AcquisitionTotals())
    assert earning.premium == 500_00 + 100_00
    assert earning.premium_ratio == pytest.approx((200 + 100 - 100) / (600 - 100))

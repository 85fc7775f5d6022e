"""Revenue and interest under the premium allocation approach (55-56, B126)."""

import pytest
from support.periods import EUR, postings

from ledger.accounting import earned_premium
from ledger.accounting.earning import (
    CededTotals,
    Earning,
    Unlisted,
    earning_by_contract,
    earning_by_coverage_units,
    earning_of_quota_share,
)
from ledger.accounting.outstanding import outstanding, roll_unsettled
from ledger.domain.state import AcquisitionTotals, PremiumTotals, Unsettled
from ledger.valuation.contracts import NOTHING_WRITTEN
from ledger.valuation.dues import Dues, PeriodDues, TwoWay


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


@pytest.mark.parametrize(
    ("unsettled", "to_come", "left"),
    [
        (Unsettled(900_00), TwoWay(900), 900_00),  # as expected
        (Unsettled(1000_00), TwoWay(900), 1000_00),  # 100 is late
        (Unsettled(700_00), TwoWay(900), 700_00),  # 200 came early
        (Unsettled(-50_00), TwoWay(900), 0),  # all came early, and 50 more
        (Unsettled(0, back=-200_00), TwoWay(), 0),  # a refund that nothing expected is not owed again
        (Unsettled(800_00, back=-100_00), TwoWay(900), 900_00),  # an instalment bounced, and was collected again
        (Unsettled(180_00, back=180_00), TwoWay(), 0),  # a premium was settled net of its commission
        (Unsettled(0, back=30_00), TwoWay(back=30), -30_00),  # a profit commission is expected
    ],
)
def test_what_is_outstanding(unsettled, to_come, left):
    assert outstanding(EUR, (unsettled, Dues(to_come=to_come))) == left


@pytest.mark.parametrize(("is_revised", "left"), [(False, 70_00 + 300_00 - 100_00), (True, 300_00 - 100_00)])
def test_a_new_estimate_drops_what_was_unsettled_before_it(is_revised, left):
    dues = Dues(is_revised, expected=TwoWay(300), settled=TwoWay(100))
    assert roll_unsettled(Unsettled(70_00), dues, EUR) == Unsettled(left)


def test_cash_beyond_the_plan_is_earned_too():
    premium = PremiumTotals(received=1100_00, unsettled=Unsettled(-100_00))
    acquisition = AcquisitionTotals(paid=50_00, unsettled=Unsettled(40_00))
    earning = earning_by_coverage_units(premium, acquisition, PeriodDues(), 0.25, EUR)
    assert earning == Earning(1100_00, 0.25, 90_00, 0.25)


def test_by_contract_the_ratio_is_of_what_was_left():
    contracts = NOTHING_WRITTEN._replace(premium=1000, premium_earned=400, commission=100, commission_earned=30)
    earning = earning_by_contract(
        contracts,
        Unlisted(acquisition=50_00, share_amortised=0.4),
        PremiumTotals(earned=200_00),
        AcquisitionTotals(amortised=10_00),
        EUR,
    )
    amortised = 30 + (150 - 100) * 400 / 1000
    assert earning[:4] == pytest.approx((1000_00, (400 - 200) / (1000 - 200), 150_00, (amortised - 10) / (150 - 10)))


def test_a_quota_share_earns_as_its_underlying_groups_have():
    cessions = [
        CededTotals(0.5, 0.0, PremiumTotals(total=1000_00, earned=400_00), AcquisitionTotals()),
        CededTotals(0.25, 0.0, PremiumTotals(total=400_00, earned=400_00), AcquisitionTotals()),
    ]
    earning = earning_of_quota_share(cessions, PremiumTotals(earned=100_00), 0, own_ratio=1)
    assert earning.premium == 500_00 + 100_00
    assert earning.premium_ratio == pytest.approx((200 + 100 - 100) / (600 - 100))

"""The present value of an estimate's rows (33, 36-37), and which liability each row belongs to."""

import pytest
from support.periods import START, YEAR_1, YEAR_2, YEAR_3, by_kind, flat_curve, rows, terms, yearly

from ledger.domain.errors import Refused
from ledger.domain.estimates import CarriedEstimate
from ledger.valuation.cash_flows import read_cash_flows
from ledger.valuation.estimates import EstimateInForce

TEN_PERCENT = flat_curve(0.10)


def in_force(group, **amounts_by_kind):
    flows = read_cash_flows(rows(**amounts_by_kind).columns(), START, group)
    return EstimateInForce.of(CarriedEstimate("digest", START, position=1), flows)


def present_values(group, curve=TEN_PERCENT, **amounts_by_kind):
    projection = in_force(group, **amounts_by_kind)
    return by_kind(projection.flows.value(projection.applies, curve, START))


@pytest.mark.parametrize(("claim", "published"), [(200, 545), (400, 1089)])
def test_the_present_values_of_example_1(claim, published):
    found = present_values(terms(), flat_curve(0.05), premium={START: 900}, claim=yearly(claim, claim, claim))
    assert found == pytest.approx({"premium": 900, "claim": published}, abs=0.5)


def test_a_claim_is_discounted_from_its_payment():
    assert present_values(terms(), claim={(YEAR_1, YEAR_2): 121}) == pytest.approx({"claim": 121 / 1.1**2})


def test_ceding_commission_is_taken_off_the_premiums():
    found = present_values(terms(), premium={YEAR_1: 110}, ceding_commission={YEAR_1: 22})
    assert found == pytest.approx({"premium": (110 - 22) / 1.1})


@pytest.mark.parametrize(("ra_interest", "value"), [(False, 121), (True, 121 / 1.1**2)])
def test_the_risk_adjustment_is_discounted_only_by_choice(ra_interest, value):
    found = present_values(terms(ra_interest=ra_interest), risk_adjustment={YEAR_2: 121})
    assert found == pytest.approx({"risk_adjustment": value})


def test_it_may_be_a_share_of_the_discounted_outflows():
    found = present_values(terms(ra_percent=0.05), claim={YEAR_1: 110}, expense={YEAR_1: 22}, acquisition={START: 50})
    assert found["risk_adjustment"] == pytest.approx(0.05 * (110 + 22) / 1.1)


def test_it_may_be_the_cost_of_capital_for_as_long_as_that_is_needed():
    found = present_values(terms(cost_of_capital=0.06), capital={YEAR_1: 1000, YEAR_3: 400})
    assert found == pytest.approx({"risk_adjustment": 0.06 * 1000 / 1.1 + 0.06 * 400 * 2 / 1.1**3})


def test_two_ways_to_the_risk_adjustment_are_refused():
    with pytest.raises(Refused, match="risk_adjustment rows as well as ra_percent"):
        in_force(terms(ra_percent=0.05), risk_adjustment={YEAR_1: 1})


@pytest.mark.parametrize(
    ("day", "is_remaining", "is_unpaid"), [(YEAR_1 - 1, True, False), (YEAR_1, False, True), (YEAR_2, False, False)]
)
def test_a_row_is_remaining_coverage_until_it_is_incurred_and_then_a_claim_until_it_is_paid(
    day, is_remaining, is_unpaid
):
    projection = in_force(terms(), claim={(YEAR_1, YEAR_2): 100})
    assert (projection.remaining(day).item(), projection.unpaid(day).item()) == (is_remaining, is_unpaid)


def test_claims_acquired_in_their_settlement_period_are_remaining_coverage_until_they_are_paid():
    projection = in_force(terms(transition={"approach": "portfolio_transfer"}), claim={(START - 100, YEAR_2): 100})
    assert projection.remaining(YEAR_1).item()

"""A whole group is transferred (76-77, 91)."""

from dataclasses import replace

import pytest
from support.periods import (
    MID_YEAR,
    START,
    YEAR_1,
    YEAR_2,
    actuals,
    carried,
    columns,
    dated,
    following,
    income,
    market,
    new_business,
    period,
    position,
    postings,
    terms,
    yearly,
)

from ledger.accounting.derecognition import derecognise, leave_book
from ledger.accounting.measurement import measure
from ledger.domain.errors import Refused
from ledger.domain.notices import WarningCode
from ledger.domain.state import AcquisitionTotals, LossCause, LossChange

LIABILITY_OF_617 = position(pv_remaining=372_00, ra_remaining=80_00, csm=165_00)


def transferred_at_mid_year(*further_inputs):
    return period(
        new_business(premium={START: 900}, claim=yearly(200, 200, 200)),
        actuals(premium={START: 900}),
        dated("derecognitions", MID_YEAR, {"price": 700.0}),
        *further_inputs,
    )


@pytest.mark.parametrize(
    ("price", "result"), [(500_00, {"revenue": 617_00 - 500_00}), (700_00, {"expenses": 617_00 - 700_00})]
)
def test_the_result_is_the_liability_less_the_price(price, result):
    after = leave_book(LIABILITY_OF_617, YEAR_1, price, terms())
    assert income(*after.events) == result
    assert carried(after) == {}


@pytest.mark.parametrize("model", ["GMM", "PAA"])
def test_a_gain_on_incurred_claims_is_past_service(model):
    after = leave_book(position(pv_incurred=850_00, ra_incurred=50_00), YEAR_1, 700_00, terms(model=model))
    assert income(*after.events) == {"expenses": 200_00}
    assert (postings(*after.events)["past_claims"], carried(after)) == (700_00 - 850_00, {})


def test_the_price_is_shared_in_proportion_to_the_two_liabilities_without_the_csm():
    after = leave_book(position(pv_incurred=600_00, pv_remaining=400_00, csm=70_00), YEAR_1, 900_00, terms())
    assert income(*after.events) == {"expenses": 600_00 - 540_00, "revenue": 400_00 + 70_00 - 360_00}


@pytest.mark.parametrize(("price", "gain_on_claims", "gain_on_coverage"), [(200_00, 0, 0), (0, 120_00, 80_00)])
def test_where_remaining_coverage_is_an_asset_the_gain_is_still_shared_by_size(price, gain_on_claims, gain_on_coverage):
    found = income(derecognise(position(pv_incurred=600_00, pv_remaining=-400_00, csm=70_00), YEAR_1, price, terms()))
    assert (found.get("expenses", 0), found["revenue"]) == (gain_on_claims, 70_00 + gain_on_coverage)


def test_deferred_costs_play_no_part_in_sharing_the_price():
    before = position(paa_remaining=800_00, pv_incurred=900_00)._replace(acquisition=AcquisitionTotals(paid=200_00))
    assert income(derecognise(before, YEAR_1, 1900_00, terms(model="PAA"))) == {"expenses": -200_00}


def test_an_onerous_group_that_was_never_paid_ends_without_revenue_or_loss():
    after = leave_book(position(paa_remaining=-600_00, loss_component=300_00), YEAR_1, 0, terms(model="PAA"))
    assert income(*after.events) == {"revenue": -600_00, "expenses": 300_00}


@pytest.mark.parametrize(
    ("price", "result"), [(1100_00, {"expenses": 100_00}), (950_00, {"expenses": 200_00, "revenue": 50_00})]
)
def test_a_gain_first_reverses_the_loss_component(price, result):
    after = leave_book(position(pv_remaining=1000_00, loss_component=200_00), YEAR_1, price, terms())
    assert (income(*after.events), carried(after)) == (result, {})


def test_a_paa_group_that_refunds_its_premium_has_no_revenue_and_writes_off_its_costs():
    before = position(paa_remaining=1000_00 - 200_00)._replace(acquisition=AcquisitionTotals(paid=200_00))
    after = leave_book(before, YEAR_1, 1000_00, terms(model="PAA"))
    assert (income(*after.events), carried(after)) == ({"expenses": -200_00}, {})


def test_premium_that_was_earned_and_will_never_come_reduces_revenue():
    after = leave_book(position(paa_remaining=-300_00), YEAR_1, 40_00, terms(model="PAA"))
    assert income(*after.events) == {"revenue": -300_00, "expenses": -40_00}


def test_a_treaty_has_no_loss_on_its_remaining_coverage_but_a_change_in_its_premiums():
    assert income(derecognise(LIABILITY_OF_617, YEAR_1, 700_00, terms(side="held"))) == {"revenue": 617_00 - 700_00}


def test_an_acquisition_asset_that_is_left_is_written_off():
    after = leave_book(position(acquisition_asset=-30_00), YEAR_1, 0, terms())
    assert (income(*after.events), carried(after)) == ({"expenses": -30_00}, {})


def test_acquisition_cash_flows_are_amortised_in_full():
    before = LIABILITY_OF_617._replace(acquisition=AcquisitionTotals(paid=90_00, amortised=30_00))
    assert income(derecognise(before, YEAR_1, 617_00, terms())) == {"revenue": 60_00, "expenses": -60_00}


@pytest.mark.parametrize(("basis", "result"), [("locked_in", {"finance": -73_00, "oci": 73_00}), ("book_yield", {})])
def test_oci_is_reclassified_unless_it_came_from_the_book_yield(basis, result):
    before = LIABILITY_OF_617._replace(accumulated_oci=73_00)
    assert income(derecognise(before, YEAR_1, 617_00, terms(oci=basis))) == result


def test_the_end_of_a_loss_component_is_noted_for_the_reinsurance():
    after = leave_book(position(pv_remaining=400_00, loss_component=113_00), YEAR_1, 513_00, terms())
    assert after.loss_changes == (LossChange(LossCause.FUTURE_SERVICE, YEAR_1, -113_00),)


def test_a_group_is_measured_as_usual_up_to_its_transfer():
    result = measure(transferred_at_mid_year())
    posted = postings(*result.events)
    assert posted["csm_release"] == (900_00 - 600_00) / 6  # half a year of three
    assert posted["transfer_gain"] == 600_00 + 250_00 - 700_00
    assert result.state.is_derecognised


def test_it_posts_nothing_in_later_periods():
    result = measure(following(transferred_at_mid_year(), YEAR_2))
    assert (result.events, result.state.closed) == ((), YEAR_2)


def test_cash_after_the_transfer_is_refused():
    with pytest.raises(Refused, match="inputs dated after its derecognition"):
        measure(transferred_at_mid_year(actuals(claim={MID_YEAR + 1: 5})))


def test_a_later_valuation_of_claims_is_named_as_unused():
    inputs = period(
        actuals(premium={START: 900}, claim={START: 200}),
        dated("derecognitions", MID_YEAR, {"price": 400.0}),
        dated("claims", YEAR_1, {"accident_period": YEAR_1, "ultimate": 150.0, "pattern": "at once"}),
        model="PAA",
    )
    patterns = {"at once": columns({"month": 12.0, "share": 1.0})}
    measured = measure(replace(inputs, market=market(patterns=patterns)))
    assert [warning.code for warning in measured.warnings] == [WarningCode.INPUT_NOT_USED]

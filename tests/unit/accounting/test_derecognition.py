"""A whole group is transferred (76-77, 91). These groups have only remaining coverage."""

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


def test_a_later_valuation_of_claims_still_gives_its_warning():
    """200 has been paid, against an ultimate of 150."""
    inputs = period(
        actuals(premium={START: 900}, claim={START: 200}),
        dated("derecognitions", MID_YEAR, {"price": 400.0}),
        dated("claims", YEAR_1, {"accident_period": YEAR_1, "ultimate": 150.0, "pattern": "at once"}),
        model="PAA",
    )
    patterns = {"at once": columns({"month": 12.0, "share": 1.0})}
    measured = measure(replace(inputs, market=market(patterns=patterns)))
    assert [warning.code for warning in measured.warnings] == [WarningCode.PAID_BEYOND_ULTIMATE]

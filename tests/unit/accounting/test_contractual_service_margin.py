"""Interest on the CSM (44(b)), and its release (B119)."""

from support.periods import EUR, MID_YEAR, START, YEAR_1, flat_curve, postings

from ledger.accounting.contractual_service_margin import CsmLayer, OverReturn, accrete_csm, release_csm
from ledger.valuation.roll_forward import CoverageUnits

ONE_OF_THREE = CoverageUnits(provided=1, remaining=2)


def test_the_csm_earns_the_locked_in_rate_as_in_example_2():
    interest = accrete_csm([CsmLayer(START, 235_00)], flat_curve(0.05), [START], YEAR_1, EUR)
    assert interest.amount == 235_00 * 5 / 100
    assert interest.calculation == "235.00 EUR x 0.050000000000"


def test_new_business_earns_interest_from_its_own_day():
    layers = [CsmLayer(START, 100_00), CsmLayer(MID_YEAR, 200_00)]
    interest = accrete_csm(layers, flat_curve(0.21), [START], YEAR_1, EUR)
    assert interest.amount == 21_00 + 20_00  # half a year at 21% is 10%, since 1.1 x 1.1 = 1.21


def test_the_csm_is_released_by_coverage_units_as_in_example_7():
    assert postings(release_csm(195_00, ONE_OF_THREE)) == {"csm_release": 65_00}


def test_the_last_period_takes_all_that_is_left():
    assert postings(release_csm(126_01, CoverageUnits(provided=0, remaining=0))) == {"csm_release": 126_01}


def test_nothing_is_released_before_service_begins():
    assert release_csm(195_00, CoverageUnits(provided=0, remaining=3)) is None


def test_an_over_return_adds_to_the_release():
    event = release_csm(90_00, ONE_OF_THREE, OverReturn(excess=40_00, weight=1 / 4))
    assert postings(event) == {"csm_release": 90_00 / 3, "over_return": 40_00 / 4}


def test_an_over_return_takes_no_more_than_the_rest_of_the_csm():
    event = release_csm(90_00, ONE_OF_THREE, OverReturn(excess=500_00, weight=1))
    assert postings(event) == {"csm_release": 30_00, "over_return": 90_00 - 30_00}

"""The two policies that release an over-return with the CSM."""

from support.periods import EUR, START, YEAR_1, actuals, income, new_business, period, rows

from ledger.accounting.contractual_service_margin import OverReturn
from ledger.accounting.measurement import measure
from ledger.accounting.over_return import long_term_over_return, short_term_over_return


def test_the_long_term_excess_is_released_like_the_csm():
    given = rows(pvfp_real_world={YEAR_1: 500}, pvfp_risk_neutral={YEAR_1: 380})
    measured = long_term_over_return(given, carried=999_00, ratio=0.25, currency=EUR)
    assert measured == (OverReturn(excess=500_00 - 380_00, weight=0.25), 120_00 * 0.75, None)


def test_without_new_figures_the_last_excess_is_run_off():
    measured = long_term_over_return(rows(), carried=90_00, ratio=1 / 3, currency=EUR)
    assert (measured.over_return.excess, measured.carried) == (90_00, 60_00)
    assert measured.warning.code == "over_return"


def test_the_short_term_excess_is_released_as_far_as_the_plain_release_left_it():
    measured = short_term_over_return(rows(excess_return={YEAR_1: 40}), carried=0, ratio=0.25, currency=EUR)
    assert measured == (OverReturn(excess=40_00, weight=1 - 0.25), 0, None)


def test_a_shortfall_is_no_over_return():
    given = rows(excess_return={YEAR_1: -40}, pvfp_real_world={YEAR_1: 300}, pvfp_risk_neutral={YEAR_1: 380})
    assert short_term_over_return(given, 0, 0.25, EUR).over_return.excess == 0
    assert long_term_over_return(given, 0, 0.25, EUR).over_return.excess == 0


def test_a_group_carries_what_it_has_not_released():
    given = actuals(premium={START: 300}, pvfp_real_world={YEAR_1: 500}, pvfp_risk_neutral={YEAR_1: 380})
    result = measure(period(new_business(premium={START: 300}), given, model="VFA", release="over_return_long"))
    assert income(*result.events) == {"revenue": (300_00 + 120_00) / 3}
    assert result.state.over_return == 120_00 * 2 / 3

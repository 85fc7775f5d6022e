"""The exchange rates that a period may use."""

import pytest
from support.periods import MID_YEAR, START, YEAR_1, YEAR_2, columns

from ledger.accounting.exchange_rates import ExchangeRates
from ledger.domain.errors import Refused

EURO = columns(
    {"date": START - 1, "rate": 1.1, "average": 9.0},
    {"date": MID_YEAR, "rate": 1.2, "average": 1.15},
    {"date": YEAR_1, "rate": 1.3, "average": 1.25},
)
RATES = ExchangeRates("USD", {"EUR": EURO}, first_day=START, last_day=YEAR_1)


def test_the_reporting_currency_needs_no_rates():
    assert RATES.closing("USD") == RATES.average("USD") == 1


def test_the_closing_rate_is_that_of_the_last_day():
    assert RATES.closing("EUR") == 1.3


def test_the_first_of_a_month_takes_the_rate_of_the_day_before():
    assert RATES.on("EUR", MID_YEAR + 1) == 1.2


def test_averages_are_weighted_by_the_days_that_they_cover():
    assert RATES.average("EUR") == pytest.approx((181 * 1.15 + 184 * 1.25) / 365)


def test_a_close_needs_the_rates_of_its_very_day():
    with pytest.raises(Refused, match="no exchange rate for EUR on 2021-07-02"):
        RATES.on("EUR", MID_YEAR + 2)
    with pytest.raises(Refused, match="no average exchange rate for EUR on 2022-12-31"):
        RATES._replace(last_day=YEAR_2).average("EUR")


def test_a_figure_that_is_not_booked_makes_do_with_the_latest():
    accrual = RATES._replace(last_day=YEAR_2, accepts_latest=True)
    assert accrual.closing("EUR") == accrual.average("EUR") == 1.3

"""Accident years follow the setting `year_end`."""

import pytest
from support.helpers import balance, flat, lines, near, paa, table

from ifrs17 import InputError, Refused

PATTERN = table("pattern,month,share\nhome,12,0.5\nhome,24,0.3\nhome,36,0.2")
HOME = paa(recognition_date="2022-07-01", coverage_end="2023-06-30")
PAID = table("group,date,kind,amount,incurred\nG,2022-10-01,claim,200,2022-09-01\nG,2023-04-01,claim,300,2023-03-01")


def review(period, day="2023-06-30"):
    return table(f"group,valuation_date,accident_period,ultimate,pattern\nG,{day},{period},1000,home")


def settings(month):
    return table(f"year_end\n{month}")


@pytest.mark.parametrize(
    ("month", "period"), [("6", "2022-07-01"), ("June", "2023"), ("juin", "2022-07-01/2023-06-30")]
)
def test_a_year_to_june_holds_the_payments_of_both_calendar_years(book, month, period):
    discounted = {"groups": HOME.assign(curve="base"), "curves": flat({"2022-07-01": 0.05})}
    book.load(discounted, settings=settings(month), patterns=PATTERN, actuals=PAID, claims=review(period))
    book.close("2023-06-30")
    assert balance(book, "lic", ["2023-06-30"]) == near([300 / 1.05**0.5 + 200 / 1.05**1.5])


def test_a_triangle_counts_its_development_from_the_start_of_the_financial_year(book):
    triangle = table("group,accident_period,basis,12,24\nG,2023,cumulative,500,800")
    claims = [review(2023, "2022-09-30"), review(2023)]
    book.load(settings=settings(6), groups=HOME, patterns=PATTERN, triangles=triangle, claims=claims)
    book.close("2023-06-30", "2024-06-30")
    assert balance(book, "lic", ["2023-06-30"]) == [500]
    assert lines(book, "2022-07-01", "2023-06-30")["insurance_service_expenses"] == -1000


def test_a_year_end_that_is_no_month_is_refused(book):
    with pytest.raises(InputError, match="year_end: '13' is no month"):
        book.load(settings=settings(13))


def test_years_that_seem_to_end_in_another_month_draw_a_warning(book):
    claims = [review("2021-07-01"), review("2022-07-01")]
    loaded = book.load(groups=HOME.assign(opening_unearned_premium=0), patterns=PATTERN, claims=claims)
    assert "look like years that end in June" in "".join(loaded.attrs["notices"])


def test_another_year_end_is_a_restatement_once_a_period_is_closed(book):
    book.load(groups=HOME, patterns=PATTERN, actuals=PAID, claims=review(2023))
    book.close("2023-06-30")
    assert balance(book, "lic", ["2023-06-30"]) == [1000 - 300]
    with pytest.raises(Refused, match="would change a closed period"):
        book.load(settings=settings(6))
    book.restate(settings=settings(6), reason="The year ends in June")
    assert balance(book, "lic", ["2023-06-30"]) == [1000 - 500]


def test_a_triangle_that_has_been_dated_keeps_its_year_end(book):
    book.load(groups=HOME, triangles=table("group,accident_period,basis,12,24\nG,2022,cumulative,500,800"))
    with pytest.raises(InputError, match="is no period of a financial year that ends in June"):
        book.load(settings=settings(6))

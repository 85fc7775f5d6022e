"""Premiums earned contract by contract (B126)."""

import pytest
from support.periods import MID_YEAR, START, YEAR_1, YEAR_2, columns, market, terms

from ledger.domain.dates import parse_day
from ledger.domain.errors import Refused
from ledger.valuation.contracts import written

MARCH = parse_day("2021-03-31")
ANNUAL = {"start_date": START, "end_date": YEAR_1, "premium": 1200.0, "commission": 120.0}


def totals(day, *contracts, **policies):
    """The premium and what is earned of it, then the same for the commission."""
    return written(columns(*contracts), day, terms(model="PAA", **policies), market())[:4]


def test_each_contract_earns_as_its_own_cover_passes():
    second_quarter_on = {"start_date": MARCH + 1, "end_date": YEAR_1, "premium": 90.0}
    assert totals(MID_YEAR, ANNUAL, second_quarter_on) == pytest.approx((1290, 1200 * 6 / 12 + 90 * 3 / 9, 120, 60))


def test_cover_may_be_counted_in_days():
    assert totals(MARCH, ANNUAL, earning="days") == pytest.approx((1200, 1200 * 90 / 365, 120, 120 * 90 / 365))


def test_a_contract_counts_from_its_issue_and_earns_from_the_start_of_its_cover():
    advance = ANNUAL | {"issue_date": START - 10}
    assert totals(START - 11, advance) == (0, 0, 0, 0)
    assert totals(START - 10, advance) == (1200, 0, 120, 0)


def test_a_cancellation_gives_back_the_premium_for_the_lost_cover_and_no_commission():
    assert totals(YEAR_1, ANNUAL | {"cancellation_date": MID_YEAR}) == pytest.approx((600, 600, 120, 120))


def test_a_cancellation_is_not_known_before_its_date():
    assert totals(MARCH, ANNUAL | {"cancellation_date": MID_YEAR}) == pytest.approx((1200, 300, 120, 30))


def test_costs_cannot_be_expensed_for_cover_of_more_than_a_year():
    with pytest.raises(Refused, match="contracts that cover more than a year"):
        totals(MARCH, ANNUAL | {"end_date": YEAR_2}, acquisition="expense")

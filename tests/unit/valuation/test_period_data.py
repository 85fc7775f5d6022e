"""What a period reads: its own estimates and actuals, a quota share's part of others', and allocated amounts."""

from dataclasses import replace

import pytest
from support.periods import (
    MID_YEAR,
    START,
    YEAR_1,
    YEAR_2,
    Input,
    actuals,
    by_kind,
    columns,
    example_2,
    following,
    new_business,
    period,
    rows,
    valued,
    yearly,
)

from ledger.domain.dates import iso
from ledger.domain.errors import Refused
from ledger.domain.kinds import CLAIM, EXPENSE, PREMIUM, UNDERLYING_ITEMS
from ledger.domain.records import TableName
from ledger.domain.treaties import Cession
from ledger.valuation.allocations import Portfolio, Sharing, StoredAmount
from ledger.valuation.outlook import Outlook
from ledger.valuation.period import PortfolioAmount, Underlying
from ledger.valuation.period_data import read_period


def quota_share(*own_inputs, **cession):
    cash = {"premium": {START: 1000}, "claim": yearly(200, 300), "expense": yearly(10, 20)}
    underlying = period(new_business(**cash), actuals(**cash), group="U")
    cover = Underlying(underlying.terms, Cession(share=0.3, derive=True, **cession), inputs=underlying)
    return replace(period(*own_inputs, side="held"), underlying=[cover])


def driven(group, value):
    return period(Input(TableName.DRIVERS, ("policies", iso(START)), columns({"value": value})), group=group)


def allocations(driver, *groups):
    amount = StoredAmount(PortfolioAmount(kind=EXPENSE, date=YEAR_1, amount=100.0, driver=driver), position=1)
    return dict(Sharing([amount], Portfolio("P", groups, derecognised={}, reserves_on=lambda day: {})).parts())


def test_a_period_has_the_actuals_after_the_last_close_and_up_to_its_own():
    first = example_2(actuals(claim={YEAR_1 + 1: 1, YEAR_2: 20, YEAR_2 + 1: 300}))
    assert read_period(following(first, YEAR_2)).actuals.totals()[CLAIM] == 1 + 20


def test_a_level_is_the_latest_figure_and_not_a_sum():
    assert rows(underlying_items={MID_YEAR: 90, YEAR_1: 100}).level(UNDERLYING_ITEMS) == (YEAR_1, 100)


def test_in_an_accrual_the_expected_cash_stands_in_for_what_was_loaded():
    inputs = replace(example_2(actuals(claim={MID_YEAR: 999})), outlook=Outlook(as_expected=True))
    totals = valued(inputs).actuals.totals()
    assert (totals[PREMIUM], totals[CLAIM]) == (900, 200)


def test_a_quota_share_takes_its_share_of_premiums_less_commission_and_of_claims():
    valuation = valued(quota_share(commission=0.2))
    totals = valuation.actuals.totals()
    assert (totals[PREMIUM], totals[CLAIM], totals[EXPENSE]) == pytest.approx((0.3 * 1000 * 0.8, 0.3 * 200, 0))
    assert by_kind(valuation.roll.closing) == pytest.approx({"claim": 0.3 * 300})


def test_it_shares_expenses_only_if_the_treaty_says_so():
    assert by_kind(valued(quota_share(costs=True)).roll.closing) == pytest.approx({"claim": 90, "expense": 0.3 * 20})


def test_it_cannot_have_premiums_of_its_own_as_well():
    with pytest.raises(Refused, match="derives its premiums from its underlying groups and has its own too"):
        read_period(quota_share(actuals(premium={START: 300})))


def test_a_portfolios_amount_is_shared_by_its_driver():
    parts = allocations("policies", driven("A", 30.0), driven("B", 10.0))
    assert {group: part.workings.amount for group, part in parts.items()} == {"A": 75_00, "B": 25_00}


def test_the_parts_add_up_to_the_cent():
    parts = allocations("equal", period(group="A"), period(group="B"), period(group="C"))
    assert [part.workings.amount for part in parts.values()] == [33_34, 33_33, 33_33]


def test_a_groups_part_is_one_of_its_actuals():
    group = driven("A", 30.0)
    part = allocations("policies", group, driven("B", 10.0))["A"]
    assert read_period(replace(group, allocations=[part])).actuals.totals()[EXPENSE] == 75


def test_an_amount_without_a_positive_driver_is_refused():
    with pytest.raises(Refused, match="its groups have no positive 'policies'"):
        allocations("policies", driven("A", 0.0))

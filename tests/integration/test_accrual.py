"""Between closes, each group has its own actuals, or else the cash that it expected."""

import pytest
from support.helpers import YEARS, actuals, balance, estimate, group, notices, paa, table

JUNE = "2024-06-30"


@pytest.fixture
def closed(book):
    """A expects a second premium of 1,000 on 1 January 2024. Its CSM of 300 is earned over three years."""
    book.load(
        groups=[group("A"), paa("B", coverage_end=YEARS[2])],
        cashflows=estimate(name="A", premium={"2023-01-01": 1000, "2024-01-01": 1000}, claim=[0, 0, 1700]),
        actuals=actuals("A", premium=1000),
        drivers=table("group,driver,date,value\nB,staff,2023-01-01,1"),
    )
    book.close(YEARS[0])
    return book


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"actuals": actuals("B", expense={"2024-02-01": 1})},
        {"allocations": table("portfolio,date,kind,amount,driver\nP,2024-02-01,expense,1,staff")},
        {"actuals": actuals("A", other_expense={"2024-02-01": 1})},
        {"actuals": actuals("A", expense={"2024-07-01": 1})},
    ],
    ids=["nothing", "another group's", "allocated to another", "no cash of the contracts", "later"],
)
def test_a_group_without_cash_of_its_own_has_what_it_expected(closed, inputs):
    if inputs:
        closed.load(inputs)
    assert balance(closed, "csm", JUNE, group="A") == [150]
    assert closed.balances(JUNE, by="group")["csm"][0] == 150


@pytest.mark.parametrize(
    "inputs",
    [
        {"actuals": actuals("A", premium={"2024-01-01": 960})},
        {"allocations": table("portfolio,date,kind,amount,driver\nP,2024-01-01,premium,1920,equal")},
    ],
    ids=["its own", "allocated"],
)
def test_a_group_with_cash_has_only_that(closed, inputs):
    """The premium is 40 short, which leaves a CSM of 160, of which half a year in two is earned."""
    closed.load(inputs)
    assert balance(closed, "csm", JUNE, group="A") == [120]


def test_the_notice_names_the_groups_that_are_taken_as_expected(closed):
    assert "There are no actuals since then, so they are" in notices(closed.balances(JUNE))
    closed.load(actuals=actuals("B", expense={"2024-02-01": 1}))
    assert "There are no actuals since then for A, so" in notices(closed.balances(JUNE))
    assert "no actuals since" not in notices(closed.balances(JUNE, group="B"))


def test_an_amount_that_waits_for_its_weights_holds_up_only_its_own_portfolio(closed):
    later = {"portfolio": "Q", "recognition_date": "2024-01-01", "coverage_end": YEARS[1]}
    closed.load(
        groups=[paa("C", **later), paa("T", side="held", **later)],
        reinsurance=table("held_group,underlying_group,share\nT,C,0.5"),
        allocations=table("portfolio,date,kind,amount,driver\nQ,2024-02-01,expense,1,staff"),
    )
    assert balance(closed, "csm", JUNE, group="A") == [150]


def test_claims_from_a_loss_ratio_take_the_groups_own_formula_for_the_risk_adjustment(book):
    book.load(
        groups=paa(ra_percent=0.1),
        cashflows=estimate(premium=1200),
        patterns=table("pattern,month,share\nm,12,0\nm,24,1"),
        assumptions=table("group,date,loss_ratio,risk_adjustment,pattern\nG,2023-01-01,0.5,0.04,m"),
    )
    assert balance(book, "ra_incurred", "2023-06-30") == [600 * 0.5 * 0.1]


def test_a_group_without_its_first_estimate_is_named_and_does_not_hold_up_the_others(book):
    book.load(groups=[group(), group("Late")], cashflows=estimate(premium=900))
    accrued = book.balances("2023-06-30")
    assert "Late: has no `cashflows` or `valuations` dated by then" in notices(accrued)
    assert float(accrued["csm"].sum()) == 750

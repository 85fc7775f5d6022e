"""The account with a reinsurer, as the reports, the warnings and a forecast have it."""

import pandas as pd
import pytest
from support.helpers import balance, notices, paa, table
from support.treaty_books import MOTOR, PATTERN, PORTFOLIO, cash, held, policy, terms, two_policies

ACCOUNT = ["premiums_payable", "commission_receivable", "recoveries_receivable"]
QUOTA_SHARE = {"basis": "risks_attaching", "share": 0.5, "commission": 0.25}
INSTALMENTS = table(
    "group,valuation_date,kind,date,amount\nT,2024-07-01,premium,2024-07-01,600\nT,2024-07-01,premium,2025-01-01,600"
)


def layer_in_instalments(book, *paid_on):
    book.load(
        portfolios=PORTFOLIO,
        patterns=PATTERN,
        groups=held(coverage_end="2025-06-30"),
        treaty_terms=terms(retention=500, pattern="yearly"),
        cashflows=INSTALMENTS,
        actuals=cash("T", *((day, "premium", 600) for day in paid_on)),
    )


def quota_share(book, *actuals):
    book.load(
        **two_policies(actuals=list(actuals)), groups=held(), treaty_terms=terms(**QUOTA_SHARE, settlements="yes")
    )


def future_balances(book):
    return book.forecast("2027-12-31", by="group", balances=True).groupby("group").last()


def test_a_layers_premium_is_payable_from_its_due_date_until_it_is_paid(book):
    layer_in_instalments(book, "2024-07-01", "2025-04-15")
    closes = ["2024-12-31", "2025-03-31", "2025-06-30"]
    book.close(*closes)
    assert book.reinsurers(closes)["premiums_payable"].tolist() == [0, 600, 0]


def test_a_forecast_pays_a_layers_overdue_premium(book):
    layer_in_instalments(book, "2024-07-01")
    book.close("2025-03-31")
    assert future_balances(book)["lrc"].tolist() == [0]


def test_a_schedule_of_premiums_or_commission_draws_no_warning(book):
    layer_in_instalments(book, "2024-07-01")
    commission = (
        "group,valuation_date,kind,date,incurred,amount\nT,2024-07-31,profit_commission,2025-09-30,2024-07-31,50"
    )
    book.load(cashflows=table(commission))
    assert "T:" not in notices(book.close("2024-07-31", "2024-08-31"))


def test_claims_that_are_carried_over_are_named_with_their_amount(book):
    layer_in_instalments(book, "2024-07-01")
    book.load(cashflows=table("group,valuation_date,kind,date,amount\nT,2024-07-31,claim,2025-03-31,1250"))
    book.close("2024-07-31")
    assert book.status()["value"].str.contains("would be carried over .* claim of 1,250.00 EUR").any()
    said = notices(book.close("2024-08-31"))
    assert "2024-08-31: T: carried over from the estimate of 2024-07-31: claim of 1,250.00 EUR." in said


@pytest.mark.parametrize("settlements", ["yes", "no"])
def test_a_forecast_collects_premiums_that_are_due_and_cedes_them(book, settlements):
    book.load(
        portfolios=PORTFOLIO,
        contracts=policy("B", "2024-07-01", 2400, commission=240),
        actuals=cash(MOTOR, ("2024-07-01", "premium", 600)),
        groups=held(),
        treaty_terms=terms(**QUOTA_SHARE, settlements=settlements),
    )
    book.close("2024-09-30")
    assert future_balances(book)["lrc"].to_dict() == {MOTOR: 0, "T": 0}


def test_an_opening_balance_is_settled_as_premium_and_commission(book):
    day = "2024-12-31"
    year = paa(portfolio="Motor", recognition_date=day, coverage_end="2025-12-31", locked_in_date="2024-07-01")
    statement = cash("T", ("2025-02-15", "premium", 1000), ("2025-02-15", "ceding_commission", 250))
    book.load(
        groups=[year, held(start=day, locked_in_date="2024-07-01")],
        contracts=policy("B", "2024-07-01", 2400, group="G"),
        actuals=[cash("G", ("2024-07-01", "premium", 1800)), statement],
        treaty_terms=terms(**QUOTA_SHARE, settlements="yes", opening_payable=750),
    )
    assert "more than was due" not in notices(book.close(day, "2025-03-31"))
    assert book.reinsurers([day, "2025-03-31"])[ACCOUNT].to_numpy().tolist() == [[1000, 250, 0], [0, 0, 0]]


@pytest.mark.parametrize(("paid", "beyond"), [(1200, None), (1250, None), (2400, "1,200.00"), (12000, "10,800.00")])
def test_a_settlement_far_beyond_what_is_due_is_named_once(book, paid, beyond):
    quota_share(book, cash("T", ("2024-09-15", "premium", paid), ("2024-09-15", "ceding_commission", 300)))
    said = notices(book.close("2024-09-30", "2024-10-31"))
    assert said.count("more than was due") == (1 if beyond else 0)
    assert not beyond or f"kind premium come to {paid:,.2f} EUR, which is {beyond} EUR more" in said


def test_the_maturity_note_has_unsettled_recoveries_in_its_first_year(book):
    quota_share(book, cash(MOTOR, ("2025-01-20", "claim", 400, "2025-01-10")))
    book.close("2025-01-31")
    total = book.disclose("maturity", side="held").iloc[-1]
    assert [total["year_1"], total["total"]] == [-200, -200] == 2 * balance(book, "lic", "2025-01-31", group="T")


def test_a_portfolio_selects_the_treaties_that_cover_it(book):
    quota_share(book)
    book.load(portfolios=PORTFOLIO.assign(portfolio="Home"), contracts=policy("H", "2024-07-01", 9, portfolio="Home"))
    book.close("2024-09-30")
    pd.testing.assert_frame_equal(book.reinsurers(portfolio="Motor"), book.reinsurers())
    assert book.reinsurers(portfolio="Home").empty

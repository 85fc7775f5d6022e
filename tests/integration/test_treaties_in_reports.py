"""Treaties in the ratios by portfolio and in the claims development note, and inputs about them that come late."""

import pandas as pd
import pytest
from support.helpers import flat, lines, near, notices, table
from support.treaty_books import MOTOR, PATTERN, PORTFOLIO, cash, held, policy, reserve, terms, two_policies

from ifrs17 import Book, Refused

LAYER = {"retention": 500, "limit": 1000, "reinstatements": 1, "reinstatement_price": 300, "pattern": "yearly"}


def claims(*rows):
    return pd.DataFrame(rows, columns=["portfolio", "reference", "incurred", "date", "paid", "outstanding"])


def layer(book, large_claims, treaty=None, **tables):
    """Over motor, and home with three times its premium."""
    return book.load(
        portfolios=[PORTFOLIO, PORTFOLIO.assign(portfolio="Home")],
        patterns=PATTERN,
        contracts=[policy("M", "2024-07-01", 1200), policy("H", "2024-07-01", 3600, portfolio="Home")],
        groups=held(coverage_end="2025-06-30", **treaty or {}),
        treaty_terms=[terms(**LAYER), terms(**LAYER, portfolio="Home")],
        large_claims=large_claims,
        **tables,
    )


def ceded(book, period, *columns):
    """Of motor, and then of home."""
    found = book.ratios(period, period, by="portfolio").query("basis == 'reinsurance'").set_index("portfolio")
    return [
        found[list(columns)].reindex(["Motor", "Home"], fill_value=0).loc[name].tolist() for name in ("Motor", "Home")
    ]


def development(book, end):
    return book.disclose("claims-development", 2024, end, side="held").set_index("line")


def test_each_portfolio_has_the_recoveries_of_its_own_large_claims(book):
    listing = claims(
        ("Motor", "Crash", "2024-09-10", "2024-09-30", 0, 1300),
        ("Motor", "Crash", "2024-09-10", "2025-03-31", 0, 1000),
        ("Home", "Fire", "2024-12-20", "2025-03-31", 0, 800),
    )
    layer(book, listing, {"ra_percent": 0.1}, actuals=cash("T", ("2024-07-01", "premium", 400)))
    book.close("2024-12-31", "2025-03-31")
    columns = ("revenue", "current_claims", "current_risk", "claims_dependent")
    assert ceded(book, 2024, *columns) == [[50, 800, 80, -240], [150, 0, 0, 0]]
    # The treaty's own lines are nil, since one claim falls by as much as the other adds.
    columns = ("prior_claims", "prior_risk", "claims_dependent")
    assert ceded(book, "2025Q1", *columns) == [[-300, -30, 90], [300, 30, -90]]


def test_discounting_stays_with_the_claim_and_the_layers_own_reserve_is_apportioned(book):
    listing = claims(("Motor", "Crash", "2024-09-10", "2024-09-30", 0, 1300))
    own = reserve("2024-12-31", 400, name="T")
    layer(book, listing, {"curve": "base"}, curves=flat({"2024-07-01": 0.1}), claims=own)
    book.close("2024-09-30", "2024-12-31")
    (_, on_motor), home = ceded(book, "2024Q3", "current_claims", "current_discounting")
    assert on_motor < 0 and home == [0, 0]
    assert ceded(book, "2024Q4", "current_claims") == [[100], [300]]


def test_one_loss_in_two_portfolios_is_named_when_it_is_first_listed(book):
    storm = claims(*((name, "Storm", "2024-09-10", "2024-09-30", 0, 400) for name in ("Motor", "Home")))
    assert "with one date of loss, and a cost of 800.00 EUR" in notices(layer(book, storm))
    assert "one date of loss" not in notices(book.load(large_claims=storm.assign(date="2024-10-31")))
    others = storm.assign(reference="7", incurred=["2024-08-01", "2024-08-02"])
    assert "one date of loss" not in notices(book.load(large_claims=others))


def test_development_is_of_recoveries_before_reinstatement_premiums(book):
    listing = claims(
        ("Motor", "Crash", "2024-09-10", "2024-12-31", 0, 1000),
        ("Motor", "Crash", "2024-09-10", "2025-12-31", 700, 800),
    )
    layer(book, listing)
    book.close("2024-12-31", "2025-12-31")
    note = development(book, 2025)
    assert note["2024"].dropna().tolist() == [-500, -1000, -1000, 200, -800]
    assert note.loc[["claims_dependent", "discounting", "lic"], "total"].tolist() == [240, 0, -560]
    assert ceded(book, 2025, "prior_claims")[0] == [500]


@pytest.mark.parametrize(("settlements", "price"), [("no", 450), ("yes", 450 + 100)])
def test_a_commutations_price_is_the_last_payment_of_its_claims(book, settlements, price):
    paid = cash(MOTOR, ("2024-10-01", "claim", 200, "2024-09-01"))
    settled = [cash("T", ("2024-12-15", "premium", 1800))] if settlements == "yes" else []
    book.load(
        **two_policies(actuals=[paid, *settled]),
        claims=[reserve("2024-12-31", 1000), reserve("2025-12-31", 1000)],
        groups=held(start="2024-01-01"),
        treaty_terms=terms(start_date="2024-01-01", share=0.5, settlements=settlements),
        derecognitions=table(f"group,date,price\nT,2025-12-31,{price}"),
    )
    book.close("2024-12-31", "2025-12-31")
    assert development(book, 2025)["2024"].dropna().tolist() == [-600, -550, -550, 550, 0]


def test_a_layer_that_is_taken_on_brings_its_earlier_recoveries(book):
    listing = claims(
        ("Motor", "Crash", "2024-09-10", "2024-12-31", 0, 1000),
        ("Motor", "Crash", "2024-09-10", "2025-03-31", 800, 400),
    )
    layer(book, listing, {"start": "2025-03-31", "opening_unearned_premium": 100})
    book.close("2025-03-31")
    assert development(book, "2025-03-31")["2024"].dropna().tolist() == [-500, -700, -700, 300, -400]


def test_a_late_large_claim_is_told_to_take_a_date_in_the_open_period(book):
    layer(book, [])
    book.close("2024-09-30")
    late = claims(("Motor", "Crash", "2024-09-10", "2024-09-30", 0, 1000))
    with pytest.raises(Refused, match="give it a `date` in the open period"):
        book.load(large_claims=late)
    book.load(large_claims=late.assign(date="2024-10-01"))
    book.close("2024-10-31")
    assert lines(book, "2024-10", "2024-10")["reinsurance_recoveries"] == 500 - 150


def test_a_late_treaty_is_told_what_to_do_and_either_way_has_the_same_result(book, tmp_path):
    restated = Book(tmp_path / "restated.db")
    for each in (book, restated):
        each.load(**two_policies(actuals=[cash(MOTOR, ("2024-09-20", "claim", 400, "2024-08-01"))]))
        each.close("2024-09-30")
    treaty = {"groups": held(), "treaty_terms": terms(share=0.5)}
    with pytest.raises(Refused, match="`ifrs17 unlock` .* give the earlier part as a group held of its own"):
        book.load(**treaty)

    earlier = (
        "group,valuation_date,kind,date,amount\nE,2024-10-01,premium,2024-10-31,450\nE,2024-10-01,claim,2024-10-31,200"
    )
    book.load(
        groups=[held(start="2024-10-01"), held("E", start="2024-10-01", coverage_end="2024-10-31")],
        treaty_terms=terms(share=0.5, start_date="2024-10-01"),
        cashflows=table(earlier),
        actuals=cash("E", ("2024-10-31", "premium", 450), ("2024-10-31", "claim", 200)),
    )
    book.close("2024-10-31")
    october = lines(book, "2024-10", "2024-10")
    # Half of four months' 300, and of the claim.
    assert [october["reinsurance_premiums"], october["reinsurance_recoveries"]] == near([-600, 200])
    assert "reinsurance_premiums" not in lines(book, 2024, "2024-09")

    restated.restate(reason="The treaty came late", **treaty)
    restated.close("2024-10-31")
    assert lines(restated, 2024, "2024-10") == lines(book, 2024, "2024-10")


def test_a_quota_share_that_is_taken_on_has_no_history_from_large_claims(book):
    day = "2024-12-31"
    book.load(
        portfolios=PORTFOLIO.assign(take_on_date=day),
        patterns=PATTERN,
        contracts=policy("B", "2024-07-01", 2400),
        claims=reserve(day, 400, paid=800),
        large_claims=claims(("Motor", "Crash", "2024-09-10", day, 800, 400)),
        groups=held(start=day, locked_in_date="2024-07-01"),
        treaty_terms=terms(share=0.5),
    )
    book.close(day)
    assert development(book, day)["2024"].dropna().tolist() == [-600, -600, 400, -200]

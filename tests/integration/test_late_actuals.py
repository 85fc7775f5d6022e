"""Actuals that arrive after their period has closed, and are booked in the open one."""

import pandas as pd
import pytest
from support.helpers import YEARS, actuals, balance, estimate, group, lines, notices, paa, run, table

from ifrs17 import Book, InputError

Q1, Q2 = "2023-03-31", "2023-06-30"
ON_TIME = table("group,date,kind,amount,reference\nG,2023-01-01,premium,900,R1")
LATE = table("group,date,kind,amount,reference\nG,2023-03-20,premium,300,R2\nG,2023-03-25,claim,50,C1")
LISTING = pd.concat([ON_TIME, LATE])


@pytest.fixture
def closed(book):
    """A year's cover for 1,200, of which 900 had come by the first close."""
    book.load(groups=paa(), cashflows=estimate(premium=1200), actuals=ON_TIME)
    book.close(Q1)
    return book


def test_it_is_refused_unless_it_is_asked_for(closed, tmp_path):
    LISTING.to_csv(tmp_path / "actuals.csv", index=False)
    refused = run(closed, "load", tmp_path / "actuals.csv")
    said = " ".join(refused.stderr.split())
    assert refused.exit_code == 1
    assert all(words in said for words in ("row 3", "would change a closed period", "--late", "restate"))
    said = " ".join(run(closed, "load", "--late", tmp_path / "actuals.csv").stderr.split())
    assert "2 rows dated in a closed period, booked late on 2023-04-01: premium 300.00 EUR; claim 50.00 EUR" in said


def test_it_counts_once_and_moves_no_close(closed, tmp_path):
    journal = closed.journal("2023-01-01", Q1)
    for late in (True, True, False):
        closed.load(actuals=LISTING, late=late)
    closed.close(Q2)
    assert "3 rows unchanged" in notices(closed.load(actuals=LISTING, late=True))
    assert balance(closed, "lrc", [Q1, Q2]) == [900 - 300, 1200 - 600]
    assert lines(closed, "2023-04-01", Q2)["profit"] == 300 - 50
    assert closed.journal("2023-01-01", Q1).equals(journal)
    closed.verify(reperform=True)

    run(closed, "inputs", tmp_path / "inputs")
    fresh = Book(tmp_path / "fresh.db")
    fresh.load(tmp_path / "inputs")
    fresh.close(Q1, Q2)
    assert balance(fresh, "lrc", [Q1, Q2]) == [600, 600]
    assert "3 rows unchanged" in notices(fresh.load(actuals=LISTING))
    assert len(closed.inputs(at=Q1)["actuals"]) == 1


def test_explain_shows_what_was_late(closed):
    closed.load(actuals=pd.concat([LATE, actuals(premium={Q2: 20}, expense={Q2: 7})]), late=True)
    closed.close(Q2)
    [premiums] = closed.explain("paa_premiums", "2023-04-01", Q2)["formula"]
    assert "of which 300.00 was booked late; the period's late cash was paid from 2023-03-20 to 2023-03-25" in premiums
    assert "late" not in closed.explain("expenses_paid", "2023-04-01", Q2)["formula"][0]
    closed.verify(reperform=True)


def test_a_booking_date_asks_for_it_and_chooses_the_period(closed):
    closed.load(actuals=LATE.assign(booking_date="2023-07-05"))
    closed.close(Q2, "2023-09-30")
    assert balance(closed, "lrc", [Q2, "2023-09-30"]) == [900 - 600, 1200 - 900]
    assert "which stays (2 rows)" in notices(closed.load(actuals=LATE.assign(booking_date="2023-10-01")))


def test_a_booking_date_in_a_closed_period_does_not(closed):
    with pytest.raises(InputError, match="closed period"):
        closed.load(actuals=LATE.assign(booking_date=Q1))


def test_a_booking_date_tells_apart_rows_that_are_otherwise_alike(closed):
    listing = pd.concat([ON_TIME, ON_TIME.assign(amount="50", booking_date="2023-04-01")])
    for again in (listing, listing, listing.drop(columns="booking_date"), ON_TIME):
        closed.load(actuals=again)
    with pytest.raises(InputError, match="in parts that were booked on different days"):
        closed.restate(actuals=ON_TIME.assign(amount="960"), reason="Of which part?")
    closed.close(Q2)
    assert balance(closed, "lrc", [Q1, Q2]) == [900 - 300, 950 - 600]


def test_it_is_replaced_withdrawn_and_restated_where_it_was_booked(closed):
    closed.load(actuals=LATE, late=True)
    closed.load(actuals=LATE.assign(amount=["200", "50"]), replace=True)
    closed.load(actuals=LATE.tail(1), withdraw=True)
    closed.close(Q2)
    assert balance(closed, "lrc", [Q1, Q2]) == [600, 1100 - 600]
    closed.restate(actuals=LATE.head(1), reason="It was 300")
    assert balance(closed, "lrc", [Q1, Q2]) == [600, 1200 - 600]


def test_it_stays_late_when_its_own_period_is_reopened(closed):
    closed.load(actuals=LATE, late=True)
    closed.reopen()
    closed.close(Q1, Q2)
    assert balance(closed, "lrc", [Q1, Q2]) == [600, 600]


@pytest.mark.parametrize("kind", ["recoverable_amount", "coverage_units"])
def test_what_holds_only_for_its_own_period_cannot_be_late(closed, kind):
    with pytest.raises(InputError, match="cannot be booked late"):
        closed.load(actuals=actuals(**{kind: {Q1: 5}}), late=True)


def test_nor_can_an_allocation(closed):
    shared = table("portfolio,date,kind,amount,driver\nP,2023-03-01,expense,10,equal")
    with pytest.raises(InputError, match="--late is only for `actuals`"):
        closed.load(allocations=shared, late=True)


def test_the_history_of_a_take_on_is_late_only_once_that_is_closed(closed):
    """A portfolio joins the book on 30 June with a contract that has earned 600 of the 900 that it has received."""
    joining = {
        "portfolios": table(f"portfolio,currency,curve,take_on_date\nHome,EUR,none,{Q2}"),
        "contracts": table("contract,portfolio,start_date,end_date,premium\nB,Home,2023-01-01,2023-12-31,1200"),
        "actuals": table("contract,date,kind,amount\nB,2023-01-05,premium,900"),
    }
    closed.load(joining)
    closed.close(Q2)
    assert balance(closed, "lrc", Q2, portfolio="Home") == [300]
    closed.load(actuals=joining["actuals"].assign(date=Q2, amount=300), late=True)
    closed.close("2023-07-31")
    assert balance(closed, "lrc", [Q2, "2023-07-31"], portfolio="Home") == [300, 1200 - 700]


def test_cash_that_a_given_opening_balance_may_hold_cannot_be_late(book):
    book.load(groups=paa(recognition_date=Q1, opening_unearned_premium=900))
    book.close(Q2)
    with pytest.raises(InputError, match="belongs to the opening balances"):
        book.load(actuals=ON_TIME, late=True)


def test_the_load_says_that_a_booking_date_puts_a_row_of_the_open_period_off(closed):
    listing = table("group,date,Booking Date,kind,amount\nG,2023-04-30,2023-05-02,premium,300")
    assert "puts 1 row (300.00) in a later month" in notices(closed.load(actuals=listing))


@pytest.mark.parametrize(("given", "left", "expense"), [("ultimate", 150, 0), ("outstanding", 200, 50)])
def test_a_review_of_what_is_outstanding_holds_a_late_claim_already(closed, given, left, expense):
    patterns = table("pattern,month,share\nshort,12,0.5\nshort,24,0.5")
    review = table(f"group,valuation_date,accident_period,{given},pattern\nG,{Q1},2023,200,short")
    closed.restate(claims=review, patterns=patterns, reason="The review")
    closed.load(actuals=LATE, late=True)
    closed.close(Q2)
    assert balance(closed, "lic", [Q1, Q2]) == [200, left]
    assert lines(closed, "2023-04-01", Q2)["profit"] == 300 - expense


def test_under_the_general_model_a_late_premium_restores_the_margin(book):
    """The missing 90 cut the CSM of 300 to 210, of which a third was released. It comes back in the second year."""
    book.load(groups=group(), cashflows=estimate(premium=900, claim=[200, 200, 200]))
    book.load(actuals=actuals(premium=810, claim=[200, 200]))
    book.close(YEARS[0])
    book.load(actuals=actuals(premium={"2023-01-09": 90}), late=True)
    book.close(YEARS[1])
    assert balance(book, "csm", YEARS[:2]) == [140, (140 + 90) / 2]


def test_it_is_translated_at_the_rate_of_its_own_day(book):
    rates = table(f"""
        currency,date,rate,average
        USD,2023-01-01,1,
        USD,2023-03-20,2,
        USD,{Q1},3,3
        USD,{Q2},4,4
    """)
    settings = table("reporting_currency,fx_flows\nEUR,transaction")
    book.load(
        settings=settings, fx=rates, groups=paa(currency="USD"), cashflows=estimate(premium=1200), actuals=ON_TIME
    )
    book.close(Q1)
    book.load(actuals=LATE.head(1), late=True)
    book.close(Q2)
    journal = book.journal("2023-04-01", Q2)
    received = journal[journal["description"].str.contains("Premiums")]
    assert float(received["debit"].sum()) == 300 * 2

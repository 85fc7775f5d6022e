"""Write-offs under each model, and the report of premiums due."""

import pandas as pd
import pytest
from support.helpers import YEARS, actuals, balance, estimate, group, lines, notices, paa, rows, run, table

H1, Q3 = "2024-06-30", "2024-09-30"
PORTFOLIOS = table("portfolio,currency,curve\nMotor,EUR,none\nMarine,USD,none")
CONTRACTS = table("""
    contract,portfolio,start_date,end_date,premium,commission
    P1,Motor,2024-01-01,2024-12-31,1200,120
    P2,Motor,2024-01-01,2024-12-31,2400,0
""")
CASH = table("""
    contract,date,kind,amount
    P1,2024-01-01,premium,1200
    P1,2024-01-01,acquisition,120
    P2,2024-01-01,premium,600
    P2,2024-09-15,write_off,400
""")


def amounts(frame):
    return [[float(amount) for amount in row] for row in frame.loc[:, "written":].to_numpy()]


@pytest.fixture
def insurer(book):
    book.load(portfolios=PORTFOLIOS, contracts=CONTRACTS, actuals=CASH)
    book.close(H1, Q3)
    return book


def test_it_goes_from_the_written_premium_to_the_lrc(insurer):
    report = insurer.premiums_due([H1, Q3])
    assert report.columns.tolist() == [
        *("date", "group", "currency", "written", "received", "written_off", "due", "due_for_past_cover"),
        *("unearned_premium", "deferred_acquisition", "loss_component", "lrc"),
    ]
    assert amounts(report) == [
        [3600, 1800, 0, 1800, 0, 1800, 60, 0, 1800 - 1800 - 60],
        [3600, 1800, 400, 1400, 500, 900, 30, 0, 900 - 1400 - 30],
    ]


def test_between_closes_and_as_it_was_known(insurer):
    insurer.label("signed")
    insurer.restate(actuals=table("contract,date,kind,amount\nP2,2024-07-10,premium,1000"), reason="Left out")
    assert float(insurer.premiums_due("2024-07-31")["due"][0]) == 800
    assert float(insurer.premiums_due("2024-07-31", known_at="signed")["due"][0]) == 1800


def test_translated_it_is_at_the_closing_rate(book):
    rates = table(f"currency,date,rate,average\nUSD,2024-01-01,1,\nUSD,{H1},0.5,0.75")
    book.load(settings=table("reporting_currency\nEUR"), fx=rates, portfolios=PORTFOLIOS)
    book.load(contracts=CONTRACTS.assign(portfolio=["Motor", "Marine"]), actuals=CASH)
    book.close(H1)
    report = book.premiums_due(by="model", translate=True)
    assert amounts(report) == [[1200 + 1200, 1200 + 300, 0, 900, 300, 600 + 600, 60, 0, 540 - 300]]


def test_the_command_shows_it_with_its_definition(insurer):
    shown = " ".join(run(insurer, "premiums-due", "--by", "portfolio").stdout.split())
    assert all(words in shown for words in ("Premiums due and not received", "Motor", "1,400", "Due is the premium"))


def test_a_derived_treaty_cedes_its_share_of_a_write_off_and_is_not_in_the_report(book):
    link = table("held_group,underlying_group,share,derive\nTreaty,G,0.25,yes")
    groups = pd.concat([paa(), paa("Treaty", side="held", portfolio="Ceded")])
    paid = actuals(premium=800, write_off={YEARS[0]: 400})
    book.load(groups=groups, reinsurance=link, cashflows=estimate(premium=1200), actuals=paid)
    book.close(YEARS[0])
    income = lines(book, 2023, 2023)
    assert (income["insurance_revenue"], income["reinsurance_premiums"]) == (800, -200)
    assert balance(book, "lrc", YEARS[0], by="group") == [0, 0]
    assert [(row["group"], row["written_off"]) for row in rows(book.premiums_due())] == [("G", 400)]


def test_a_reinsurer_that_waives_a_premium_lowers_its_cost(book):
    paid = actuals(premium=-800, write_off={YEARS[0]: 400})
    book.load(groups=paa(side="held"), cashflows=estimate(premium=-1200), actuals=paid, signs="outflows-negative")
    book.close(YEARS[0])
    assert lines(book, 2023, 2023)["reinsurance_premiums"] == -800


def test_outside_the_paa_a_write_off_is_named_as_idle(book):
    """The premium that did not come has lowered the margin already: 810 - 600, of which a third is released."""
    paid = actuals(premium=810, claim=[200], write_off={YEARS[0]: 90})
    loaded = book.load(groups=group(), cashflows=estimate(premium=900, claim=[200] * 3), actuals=paid)
    assert "G: the write_off of 90.00 EUR has no effect" in notices(loaded)
    book.close(YEARS[0])
    assert balance(book, "csm", YEARS[0]) == [140]
    assert book.premiums_due().empty
    assert run(book, "premiums-due").exit_code == 0

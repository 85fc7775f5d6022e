"""Claims development (130) after a take-on: what was paid and estimated before it carries into the table."""

import pandas as pd
import pytest
from support.helpers import YEARS, balance, paa, rows, table

PATTERN = table("pattern,month,share\nm,12,0.4\nm,24,0.3\nm,36,0.3")
TAKEN_ON = paa(
    recognition_date=YEARS[0], coverage_start="2022-01-01", coverage_end="2024-06-30", opening_unearned_premium=600
)
TRIANGLE = table("group,accident_period,basis,12,24\nG,2022,cumulative,300,700\nG,2023,cumulative,400,")
OPENING = table("""
    group,valuation_date,accident_period,ultimate,paid,pattern
    G,2023-12-31,2022,900,700,m
    G,2023-12-31,2023,1000,400,m
""")
A_YEAR_BEFORE = table("group,valuation_date,accident_period,ultimate,pattern\nG,2022-12-31,2022,800,m")
A_YEAR_LATER = table("""
    group,valuation_date,accident_period,outstanding,pattern
    G,2024-12-31,2022,150,m
    G,2024-12-31,2023,350,m
""")
PAID_BEFORE = table("group,date,kind,amount,incurred\nG,2023-02-01,claim,700,2022-07-01\nG,2023-09-01,claim,400,")
PAID_SINCE = table("group,date,kind,amount,incurred\nG,2024-05-01,claim,300,2023-07-01")


def development(book, side="issued", years=("2022", "2023"), **options):
    note = book.disclose("claims-development", **options)
    return {row["line"]: [row[year] for year in years] for row in rows(note) if row["side"] == side}


@pytest.mark.parametrize(
    "history",
    [
        {"claims": OPENING},
        {"claims": OPENING, "triangles": TRIANGLE},
        {"claims": OPENING, "actuals": PAID_BEFORE},
        {"claims": OPENING.drop(columns="paid"), "actuals": PAID_BEFORE},
        {"claims": OPENING.drop(columns="paid"), "triangles": TRIANGLE},
        {"claims": OPENING.drop(columns=["ultimate", "paid"]).assign(outstanding=[200, 600]), "triangles": TRIANGLE},
    ],
)
def test_earlier_payments_count_once_however_they_are_given(book, history):
    book.load(history, groups=TAKEN_ON, patterns=PATTERN)
    book.close(YEARS[0])
    found = development(book)
    assert (found["ultimate"], found["paid"], found["outstanding"]) == ([900, 1000], [-700, -400], [200, 600])
    assert book.disclose("claims-development").attrs["footnotes"] == ["liability_positive"]


def test_past_ultimates_fill_the_triangle_and_post_nothing(book):
    claims = [A_YEAR_BEFORE, OPENING, A_YEAR_LATER]
    treaty = TAKEN_ON.assign(group="QS", side="held", opening_unearned_premium=300)
    ceded = table("held_group,underlying_group,share,derive\nQS,G,0.5,yes")
    book.load(groups=[TAKEN_ON, treaty], reinsurance=ceded, patterns=PATTERN, claims=claims, actuals=PAID_SINCE)
    book.close(YEARS[1])  # no close stands on the day of the take-on
    found = development(book)
    assert [found[f"estimate_after:{age}"] for age in range(3)] == [[800, 1000], [900, 1050], [850, None]]
    assert found["paid"] == [-700, -700] and balance(book, "lic", [YEARS[1]], group="G") == [500]
    assert development(book, "held")["estimate_after:0"] == [-400, -500]


def test_a_year_that_was_settled_before_the_take_on_keeps_its_last_estimate(book):
    book.load(groups=TAKEN_ON, patterns=PATTERN, claims=[A_YEAR_BEFORE, OPENING.iloc[1:]])
    book.close(YEARS[0])
    assert development(book)["paid"] == [-800, -400]


def test_an_estimate_that_one_group_lacks_is_left_blank(book):
    groups = [TAKEN_ON, TAKEN_ON.assign(group="H")]
    book.load(groups=groups, patterns=PATTERN, claims=[A_YEAR_BEFORE, OPENING, OPENING.assign(group="H")])
    book.close(YEARS[0])
    assert development(book)["estimate_after:0"] == [None, 2000]
    assert development(book, group="G")["estimate_after:0"] == [800, 1000]


def test_a_portfolios_history_is_shared_among_its_groups(book):
    groups = [TAKEN_ON.assign(coverage_end="2023-12-31"), TAKEN_ON.assign(group="H", coverage_start="2023-01-01")]
    claims = pd.concat([A_YEAR_BEFORE, OPENING]).drop(columns="group").assign(portfolio="P")
    book.load(groups=groups, patterns=PATTERN, claims=claims)
    book.close(YEARS[0])
    assert development(book)["estimate_after:0"] == [800, 1000]
    by_group = book.disclose("claims-development", by="group").query("line == 'paid'")
    assert (sum(by_group["2022"]), sum(by_group["2023"])) == (-700, -400)


def test_the_note_says_when_earlier_payments_are_missing(book):
    claims = OPENING.drop(columns=["ultimate", "paid"]).assign(outstanding=[200, 600])
    book.load(groups=TAKEN_ON, patterns=PATTERN, claims=claims)
    book.close(YEARS[0])
    assert "no_earlier_payments" in book.disclose("claims-development").attrs["footnotes"]


def test_the_years_are_financial_years(book):
    group = TAKEN_ON.assign(recognition_date="2023-06-30", coverage_start="2021-07-01")
    claims = [A_YEAR_BEFORE.assign(valuation_date="2022-06-30"), OPENING.assign(valuation_date="2023-06-30")]
    claims.append(A_YEAR_LATER.assign(valuation_date="2023-09-30"))
    book.load(settings=table("year_end\n6"), groups=group, patterns=PATTERN, claims=claims)
    book.close("2023-06-30", "2023-09-30")
    found = development(book)
    assert [found[f"estimate_after:{age}"] for age in range(3)] == [[800, 1000], [900, 750], [850, None]]


def test_a_payment_on_the_day_of_the_take_on_counts_once(book):
    on_the_day = table("group,date,kind,amount,incurred\nG,2023-12-31,claim,400,2023-07-01")
    claims = OPENING.iloc[1:].drop(columns=["ultimate", "paid"]).assign(outstanding=600)
    book.load(groups=TAKEN_ON, patterns=PATTERN, claims=claims, actuals=on_the_day)
    book.close(YEARS[0])
    assert development(book, years=["2023"])["paid"] == [-400]


def test_a_treaty_with_a_term_has_its_own_years_and_shows_what_is_not_settled(book):
    treaty = TAKEN_ON.assign(group="QS", portfolio="R", side="held", opening_unearned_premium=0)
    terms = table("""
        held_group,portfolio,basis,start_date,end_date,share,settlements
        QS,P,losses_occurring,2023-01-01,2023-12-31,0.5,yes
    """)
    book.load(groups=[TAKEN_ON, treaty], treaty_terms=terms, patterns=PATTERN, claims=OPENING, actuals=PAID_SINCE)
    book.close(YEARS[0], YEARS[1])
    held = development(book, "held", years=("2022", "2023", "total"))
    assert held["ultimate"] == [0, -500, -500] and held["outstanding"] == [0, -150, -150]
    assert [held[line][-1] for line in ("unsettled", "discounting", "lic")] == [-150, 0, -300]

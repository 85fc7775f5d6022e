"""The part of a reserve by accident year that a quota share takes. docs/reinsurance.md has the same figures."""

import pandas as pd
import pytest
from support.helpers import balance, lines, near, notices, paa, table
from support.treaty_books import PATTERN, PORTFOLIO, QUARTERS, cash, held, policy, reserve, terms, two_policies

from ifrs17 import Refused

ACCRUING = {
    "portfolios": PORTFOLIO.assign(claims_accrual="loss_ratio"),
    "assumptions": table("portfolio,date,loss_ratio,pattern\nMotor,2024-01-01,60%,yearly"),
}


def review(day, outstanding, year=2024):
    return reserve(day, outstanding, year).drop(columns="group").assign(portfolio="Motor")


def fire(incurred, date, policy_start):
    row = {"portfolio": "Motor", "reference": "Fire", "incurred": incurred, "date": date, "policy_start": policy_start}
    return pd.DataFrame([row | {"paid": 0, "outstanding": 10_000}])


def ceded_reserve(book, day, name="T"):
    return -balance(book, "lic", day, group=name)[0]


@pytest.mark.parametrize("of", [review, reserve])
@pytest.mark.parametrize(
    ("basis", "large_claim", "covered"),
    [
        # The other claims are 1,440, of which the term has 1,800 / 2,400, or on risks attaching 1,200 / 2,400.
        ("losses_occurring", fire("2024-03-10", "2024-03-31", "2024-01-01"), 1080),
        ("losses_occurring", fire("2024-09-10", "2024-09-30", "2024-01-01"), 11_080),
        ("risks_attaching", fire("2024-09-10", "2024-09-30", "2024-01-01"), 720),
        ("risks_attaching", fire("2024-09-10", "2024-09-30", "2024-07-01"), 10_720),
        ("risks_attaching", fire("2024-03-10", "2024-03-31", None), 720),
    ],
)
def test_a_large_claim_is_ceded_by_its_own_dates(book, of, basis, large_claim, covered):
    tables = two_policies(claims=of("2024-12-31", 11_440), large_claims=large_claim)
    assert "excess" not in notices(book.load(**tables, groups=held(), treaty_terms=terms(basis=basis, share=0.5)))
    book.close("2024-12-31")
    assert ceded_reserve(book, "2024-12-31") == near(covered / 2)


def test_it_counts_from_the_review_that_holds_it_and_a_restatement_reaches_the_treaty(book):
    tables = two_policies(**ACCRUING, claims=review("2024-12-31", 11_440))
    book.load(**tables, groups=held(), treaty_terms=terms(share=0.5))
    book.close(*QUARTERS[2:4])
    left_out = {"large_claims": fire("2024-03-10", "2024-09-30", "2024-01-01")}
    with pytest.raises(Refused, match="restate"):
        book.load(**left_out)
    book.restate(left_out, reason="The fire was left out")
    assert [ceded_reserve(book, day) for day in QUARTERS[2:4]] == near([0.6 * 900 / 2, 540])
    book.verify(reperform=True)


@pytest.mark.parametrize("in_one_group", [False, True])
@pytest.mark.parametrize(
    ("basis", "term", "covered"),
    [
        # 2024 earns 1,200 on each policy, and costs 1,800. The payment is on A, for a loss of March.
        ("losses_occurring", ("2024-07-01", "2025-06-30"), 900),
        ("risks_attaching", ("2024-07-01", "2025-06-30"), 600),
        ("risks_attaching", ("2023-01-01", "2023-12-31"), 0),  # it has paid more than its third
    ],
)
def test_the_part_of_a_portfolios_reserve_does_not_depend_on_its_cohorts(book, in_one_group, basis, term, covered):
    named = {"group": "G"} if in_one_group else {}
    policies = [("A", "2023-07-01", 2400), ("B", "2024-01-01", 1200), ("C", "2024-07-01", 2400)]
    one_group = paa(portfolio="Motor", recognition_date="2023-07-01", coverage_end="2025-06-30")
    paid = cash("", ("2024-04-01", "claim", 900, "2024-03-01")).drop(columns="group").assign(contract="A")
    book.load(
        portfolios=PORTFOLIO,
        patterns=PATTERN,
        contracts=[policy(*row, **named) for row in policies],
        groups=[held(start="2023-07-01"), *[one_group] * in_one_group],
        treaty_terms=terms(basis=basis, share=1, start_date=term[0], end_date=term[1]),
        actuals=paid,
        claims=review("2024-12-31", 900),
    )
    book.close("2024-12-31")
    assert ceded_reserve(book, "2024-12-31") == near(covered)


def test_claims_that_accrue_on_a_late_policy_go_to_the_treaty_that_has_its_premium(book):
    years = {"S": ("2024-01-01", "2024-12-31", 0.5), "T": ("2025-01-01", "2025-12-31", 0.1)}
    book.load(
        **two_policies(**ACCRUING),
        groups=[held(name, start) for name, (start, _, _) in years.items()],
        treaty_terms=[terms(name, share=share, start_date=a, end_date=z) for name, (a, z, share) in years.items()],
    )
    book.close("2024-12-31")
    book.load(contracts=policy("L", "2024-07-01", 1200))
    book.close("2025-01-31", "2025-02-28")
    # L catches up 600 for 2024. In each month of 2025, B and L earn 300.
    found = [lines(book, month, month, group=name) for month in ("2025-01", "2025-02") for name in years]
    assert [month.get("reinsurance_premiums", 0) for month in found] == near([-300, -30, 0, -30])
    assert [month.get("reinsurance_recoveries", 0) for month in found] == near([180, 18, 0, 18])


def take_on(book, policies, claims, basis="losses_occurring"):
    day = "2024-12-31"
    book.load(
        portfolios=PORTFOLIO.assign(take_on_date=day),
        patterns=PATTERN,
        contracts=policies,
        claims=claims,
        groups=held(start=day, locked_in_date="2024-07-01"),
        treaty_terms=terms(basis=basis, share=0.5),
    )
    book.close(day)
    return ceded_reserve(book, day)


@pytest.mark.parametrize(("of", "covered"), [(reserve, 1), (review, 184 / 366)])
def test_a_group_that_is_taken_on_had_no_claims_before_its_cover_but_its_portfolio_may_have(book, of, covered):
    assert take_on(book, policy("B", "2024-07-01", 2400), of("2024-12-31", 2600)) == near(1300 * covered)


def test_risks_attaching_take_nothing_of_a_year_before_the_term(book):
    claims = [review("2024-12-31", 5000, 2022), review("2024-12-31", 600)]
    assert take_on(book, policy("B", "2024-07-01", 2400), claims, "risks_attaching") == near(300)

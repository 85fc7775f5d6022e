"""A group's claims are rolled forward between reviews: outstanding at the review - paid since + accrued since."""

import pytest
from support.helpers import balance, flat, lines, near, notices, paa, table

from ifrs17 import Refused

PATTERN = table("pattern,month,share\nm,12,0.4\nm,24,0.3\nm,36,0.3")
RUN_OFF = paa(recognition_date="2023-12-31", coverage_start="2023-01-01", opening_unearned_premium=0)
YEAR_2024 = paa(recognition_date="2024-01-01", coverage_end="2024-12-31")
ACCRUING = YEAR_2024.assign(claims_accrual="loss_ratio")
PREMIUM = table("group,date,kind,amount\nG,2024-01-01,premium,1200")
MONTHS = ["2024-01-31", "2024-02-29", "2024-03-31", "2024-04-30"]


def review(day, year=2023, **amounts):
    return table(f"group,valuation_date,accident_period,pattern\nG,{day},{year},m").assign(**amounts)


def paid(*rows):
    """Each is a date, an amount and a date of loss."""
    return table("\n".join(["date,amount,incurred", *rows])).assign(group="G", kind="claim")


def loss_ratio(ratio, day="2024-01-01", **more):
    return table(f"group,date,loss_ratio,pattern\nG,{day},{ratio},m").assign(**more)


def expenses(book, start, end, **options):
    return -lines(book, start, end, **options).get("insurance_service_expenses", 0.0)


def posted(book, movement, start, end):
    return float(book.explain(movement, start, end)["amount"].sum())


TAKE_ON = review("2023-12-31", ultimate=1000, paid=400)


def test_paying_a_reserved_claim_is_no_expense_and_nothing_else_leaves_the_liability(book):
    book.load(groups=RUN_OFF, patterns=PATTERN, claims=TAKE_ON, actuals=paid("2024-01-15,100,2023-05-04"))
    closed = book.close("2024-01-31", "2024-06-30", "2024-07-31")
    assert balance(book, "lic", ["2024-01-31", "2024-07-31"]) == [500, 500]
    assert expenses(book, "2024-01-01", "2024-07-31") == posted(book, "past_claims", "2024-01-01", "2024-07-31") == 0
    assert notices(closed) == "Closed 3 periods."


def test_claims_accrue_on_the_revenue_since_a_review_within_the_period(book):
    assumptions = [loss_ratio(0.5, adjustment_expenses=0.1), loss_ratio(0.8, "2024-04-01")]
    payments = paid("2024-02-10,30,2024-01-20", "2024-03-10,20,2024-01-20")
    claims = review("2024-02-29", 2024, ultimate=200)
    book.load(groups=ACCRUING, patterns=PATTERN, assumptions=assumptions, actuals=[PREMIUM, payments], claims=claims)
    closed = book.close("2024-01-31", "2024-04-30")
    assert balance(book, "lic", ["2024-01-31", "2024-04-30"]) == [55, 200 - 30 + 55 - 20 + 80]
    assert posted(book, "claims_incurred", "2024-01-01", "2024-04-30") == 200 + 55 + 80
    assert notices(closed) == "Closed 2 periods."


def test_a_period_across_the_year_end_accrues_to_each_year_and_a_catch_up_to_the_running_one(book):
    book.load(
        portfolios=table("portfolio,currency,curve,claims_accrual\nP,EUR,none,loss_ratio"),
        contracts=table("contract,portfolio,start_date,end_date,premium\nA,P,2023-07-01,2024-06-30,1200"),
        assumptions=table("portfolio,date,loss_ratio,pattern\nP,2023-01-01,0.5,m"),
        patterns=PATTERN,
    )
    book.close("2023-10-31")
    late = "contract,portfolio,start_date,end_date,premium,booking_date\nB,P,2023-07-01,2024-06-30,240,2023-11-01"
    book.load(contracts=table(late))
    book.close("2024-01-31")
    note = book.disclose("claims-development", "2024-01-01", "2024-01-31").set_index("line")
    assert float(note["2024"]["estimate_after:0"]) == 0.5 * (120 + 4 * 20)
    assert balance(book, "lic", ["2024-01-31"]) == [0.5 * 7 * 120]


def test_revenue_that_is_reversed_beyond_the_running_years_claims_is_not_called_a_payment(book):
    policy = table("contract,portfolio,start_date,end_date,premium\nA,P,2023-07-01,2024-06-30,1200")
    book.load(
        portfolios=table("portfolio,currency,curve,claims_accrual\nP,EUR,none,loss_ratio"),
        contracts=policy,
        assumptions=table("portfolio,date,loss_ratio\nP,2023-01-01,0.5"),
    )
    book.close("2023-12-31")
    book.load(contracts=policy.assign(cancellation_date="2023-09-30"))
    told = notices(book.close(MONTHS[0]))
    assert "150.00 EUR of the claims on it cannot be taken off the accident year 2024" in told
    assert "has paid" not in told


def test_premium_earned_after_the_review_warns_unless_claims_accrue(book):
    book.load(groups=YEAR_2024, patterns=PATTERN, actuals=PREMIUM, claims=review("2024-01-31", 2024, ultimate=60))
    assert "accrued" not in notices(book.close("2024-01-31"))
    assert "has earned 100.00 EUR since its `claims` of 2024-01-31, and no claims are" in notices(book.close("2024-02"))


def test_an_accrual_without_a_loss_ratio_warns(book):
    book.load(groups=ACCRUING, actuals=PREMIUM)
    assert "has earned 100.00 EUR, and no claims are accrued on it, for want of" in notices(book.close("2024-01"))


def test_a_first_loss_ratio_names_the_premium_of_the_closed_months_that_it_leaves_without_claims(book):
    group = ACCRUING.assign(earning="days", coverage_end="2024-04-29")  # 10 a day
    book.load(groups=group, patterns=PATTERN, actuals=PREMIUM, claims=review(MONTHS[0], 2024, outstanding=60))
    book.close(MONTHS[1])
    book.load(assumptions=loss_ratio(0.5, "2024-03-01"))
    assert "begins to accrue claims, but not on about 290.00 EUR of premium" in notices(book.close(MONTHS[2]))
    assert balance(book, "lic", MONTHS[2:3]) == [60 + 155]
    assert "accrue" not in notices(book.close(MONTHS[3]))


def test_payments_beyond_what_is_outstanding_are_an_expense_that_later_accruals_make_good(book):
    payments = paid("2024-01-20,130,2024-01-05")
    book.load(groups=ACCRUING, patterns=PATTERN, assumptions=loss_ratio(0.5), actuals=[PREMIUM, payments])
    assert "has paid 80.00 EUR more than was outstanding of the accident year 2024" in notices(book.close(MONTHS[0]))
    assert "more than" not in notices(book.close(*MONTHS[1:3]))
    assert balance(book, "lic", MONTHS[:3]) == [0, 0, 150 - 130]
    assert [expenses(book, "2024-01-01", day) for day in MONTHS[:3]] == [130, 130, 150]


def test_the_risk_adjustment_moves_in_proportion_and_before_a_review_follows_the_assumptions(book):
    book.load(
        groups=ACCRUING,
        patterns=PATTERN,
        assumptions=loss_ratio(0.5, risk_adjustment=0.04),
        actuals=[PREMIUM, paid("2024-01-20,10,2024-01-05", "2024-03-20,100,2024-01-05")],
        claims=review("2024-02-29", 2024, outstanding=200, risk_adjustment=20),
    )
    book.close(*MONTHS[:3])
    assert balance(book, "lic", MONTHS[:3]) == near([40 * 1.04, 220, 150 * 1.1])


def test_an_omitted_accident_year_is_released_with_a_warning_of_what_was_left(book):
    claims = [TAKE_ON, review("2023-12-31", 2022, outstanding=90), review("2024-02-29", ultimate=1000)]
    book.load(groups=RUN_OFF, patterns=PATTERN, claims=claims, actuals=paid("2024-01-15,20,2022-05-04"))
    closed = book.close(*MONTHS[:2])
    assert "no row for the accident year 2022 in its `claims` of 2024-02-29, so 70.00 EUR" in notices(closed)
    assert balance(book, "lic", MONTHS[:2]) == [670, 600]  # the 400 that the take-on gave as paid is remembered


@pytest.mark.parametrize(
    ("cells", "cash"),
    [("2024-03-31,500", 100), ("2023-09-30,300\n2024-03-31,500", 100), ("2023-12-31,350\n2024-03-31,500", 150)],
)
def test_what_a_take_on_gave_as_paid_is_not_counted_again_in_a_triangle(book, cells, cash):
    triangle = table(f"date,amount\n{cells}").assign(group="G", accident_period=2023, basis="cumulative")
    claims = [TAKE_ON, review("2024-04-30", ultimate=1000)]
    book.load(groups=RUN_OFF, patterns=PATTERN, claims=claims, triangles=triangle)
    book.close(*MONTHS[2:])
    assert balance(book, "lic", MONTHS[2:]) == [600 - cash] * 2
    assert expenses(book, "2024-01-01", MONTHS[3]) == 0


@pytest.mark.parametrize(
    ("amounts", "outstanding"),
    [
        ({"ultimate": 1000}, 900),  # it took off the ledger's payments, which lacked this one
        ({"ultimate": 1000, "paid": 100}, 900),
        ({"ultimate": 1000, "paid": 0}, 900),
        ({"outstanding": 900}, 900),
    ],
)
def test_a_late_payment_from_before_the_review_comes_off_the_reserve_once(book, amounts, outstanding):
    book.load(groups=paa(), patterns=PATTERN, claims=review("2023-12-31", **amounts))
    book.close("2023-12-31")
    book.load(actuals=paid("2023-12-28,100,2023-05-04"), claims=review("2024-02-29", ultimate=1000), late=True)
    book.close(*MONTHS[:2])
    assert balance(book, "lic", MONTHS[:2]) == [outstanding] * 2
    assert expenses(book, "2023-01-01", MONTHS[0]) == 1000


def test_a_review_that_gives_less_as_paid_than_the_ledger_warns_and_is_not_remembered(book):
    claims = [review("2023-12-31", ultimate=400, paid=20), review(MONTHS[0], ultimate=400)]
    book.load(groups=paa(), patterns=PATTERN, claims=claims, actuals=paid("2023-12-20,100,2023-05-04"))
    assert "has paid 80.00 EUR more of the accident year 2023 than its `claims`" in notices(book.close("2023-12-31"))
    book.close(MONTHS[0])
    assert balance(book, "lic", ["2023-12-31", MONTHS[0]]) == [380, 300]


def test_a_review_may_correct_what_the_take_on_gave_as_paid(book):
    claims = [TAKE_ON, review(MONTHS[0], ultimate=1000, paid=350), review(MONTHS[1], ultimate=1000)]
    book.load(groups=RUN_OFF, patterns=PATTERN, claims=claims)
    assert notices(book.close(*MONTHS[:2])) == "Closed 2 periods."
    assert balance(book, "lic", MONTHS[:2]) == [650, 650]


@pytest.mark.parametrize(("history", "warns"), [({}, True), ({"paid": 400}, False)])
def test_an_ultimate_after_a_take_on_that_did_not_say_what_was_paid_warns(book, history, warns):
    claims = [review("2023-12-31", outstanding=600, **history), review(MONTHS[0], outstanding=600)]
    book.load(groups=RUN_OFF, patterns=PATTERN, claims=[*claims, review(MONTHS[1], ultimate=1000)])
    assert ("raises the reserve by 400.00 EUR" in notices(book.close(*MONTHS[:2]))) == warns


@pytest.mark.parametrize(("in_triangle", "warns"), [(200, True), (70, False)])
def test_the_same_payments_in_a_triangle_and_in_the_cash_book_warn(book, in_triangle, warns):
    triangle = table(f"group,accident_period,date,basis,amount\nG,2023,2023-12-31,cumulative,{in_triangle}")
    claims = review("2023-12-31", ultimate=800)
    book.load(groups=RUN_OFF, patterns=PATTERN, claims=claims, triangles=triangle, actuals=paid("2023-06-01,200,"))
    assert ("200.00 EUR of claims paid in both" in notices(book.close(MONTHS[0]))) == warns


def test_a_review_of_the_eve_of_a_take_on_is_not_taken_for_history(book):
    with pytest.raises(Refused, match="is the day before G is taken on"):
        book.load(groups=RUN_OFF.assign(recognition_date="2024-01-01"), patterns=PATTERN, claims=TAKE_ON)
    loaded = book.load(groups=RUN_OFF.assign(recognition_date="2024-03-31"), patterns=PATTERN, claims=TAKE_ON)
    assert "G: `claims` from before the take-on are only history" in notices(loaded)


def test_a_payment_without_a_date_of_loss_after_the_cover_is_not_counted_twice(book):
    claims = [review("2023-12-31", ultimate=1000), review("2024-03-31", ultimate=1000)]
    book.load(groups=paa(), patterns=PATTERN, claims=claims, actuals=paid("2023-10-01,500,", "2024-02-01,300,"))
    closed = book.close("2023-12-31", "2024-03-31")
    assert balance(book, "lic", ["2024-03-31"]) == [200]
    assert posted(book, "past_claims", "2024-01-01", "2024-03-31") == expenses(book, "2024-01", "2024-03") == 0
    assert "has paid 300.00 EUR for claims that count as incurred after the cover" in notices(closed)


def test_a_payment_in_no_accident_period_of_the_review_is_named(book):
    book.load(groups=RUN_OFF, patterns=PATTERN, claims=TAKE_ON, actuals=paid("2024-01-15,70,2021-05-04"))
    assert "has paid 70.00 EUR for claims that are in no accident period" in notices(book.close(MONTHS[0]))
    assert balance(book, "lic", MONTHS[:1]) == [600]


def test_the_running_accident_year_is_current_service_before_and_between_its_reviews(book):
    group = "P 2024 remaining"
    book.load(
        portfolios=table("portfolio,currency,curve\nP,EUR,none"),
        contracts=table("contract,portfolio,start_date,end_date,premium\nA,P,2024-01-01,2024-12-31,1200"),
        patterns=PATTERN,
        claims=review("2024-03-31", 2024, ultimate=200).assign(group=group),
        actuals=paid("2024-02-10,30,2024-01-20", "2024-04-10,70,2024-01-20").assign(group=group),
    )
    book.close(*MONTHS)
    assert not book.journal(2024, MONTHS[3])["description"].str.contains("past").any()
    assert balance(book, "lic", MONTHS[3:]) == [100]


def test_a_top_side_is_paid_out_of_the_reserve_that_it_joined(book):
    top_side = "group,valuation_date,cause,step,kind,incurred,date,amount\n"
    top_side += "G,2023-12-31,non_financial,Storm,claim,2023-12-28,2024-01-15,500"
    claims = review("2023-12-31", outstanding=200)
    book.load(groups=paa(), patterns=PATTERN, claims=claims, cashflows=table(top_side))
    book.load(actuals=paid("2024-02-10,450,2023-12-28"))
    book.close("2023-12-31", *MONTHS[:2])
    assert balance(book, "lic", ["2023-12-31", *MONTHS[:2]]) == [700, 700, 250]


def test_handling_costs_go_by_the_latest_reserves_less_what_has_been_paid(book):
    groups = [RUN_OFF, RUN_OFF.assign(group="H")]
    claims = [TAKE_ON, review("2023-12-31", outstanding=300).assign(group="H")]
    costs = table("portfolio,date,kind,amount,driver\nP,2024-02-29,expense,10,outstanding_claims")
    book.load(groups=groups, patterns=PATTERN, claims=claims, actuals=paid("2024-01-15,400,2023-05-04"))
    book.close(MONTHS[0])
    assert "weight" not in notices(book.load(allocations=costs))
    book.close(MONTHS[1])
    assert [expenses(book, "2024-02", "2024-02", group=group) for group in "GH"] == [4, 6]


# With discounting. At the end of 2023, 600 is expected half in the middle of 2024 and half a year later.

AT_REVIEW = 300 / 1.05**0.5 + 300 / 1.05**1.5


def value_in_january(outstanding, rate):
    """Eleven twelfths of the second step are left, and are paid in five and a half months."""
    soon, later = 11 / 23, 12 / 23
    return outstanding * (soon / (1 + rate) ** ((5 + 14 / 30) / 12) + later / (1 + rate) ** (17 / 12))


def test_a_month_of_time_alone_brings_interest_and_the_small_gain_of_paying_later(book):
    curves = flat({"2023-12-31": 0.05, "2024-01-31": 0.05})
    book.load(groups=RUN_OFF.assign(curve="base"), curves=curves, patterns=PATTERN, claims=TAKE_ON)
    book.close("2023-12-31", MONTHS[0])
    interest = AT_REVIEW * (1.05 ** (1 / 12) - 1)
    assert balance(book, "lic", MONTHS[:1]) == near([value_in_january(600, 0.05)], 0.05)
    assert lines(book, "2024-01", "2024-01")["insurance_finance"] == near(-interest)
    assert expenses(book, "2024-01", "2024-01") == near(value_in_january(600, 0.05) - AT_REVIEW - interest, 0.05)


@pytest.mark.parametrize("ra_interest", ["no", "yes"])
def test_the_risk_adjustment_that_accrues_is_a_share_of_the_discounted_claims(book, ra_interest):
    book.load(
        groups=ACCRUING.assign(curve="base", ra_interest=ra_interest),
        curves=flat({"2024-01-01": 0.1, MONTHS[0]: 0.1}),
        patterns=table("pattern,month,share\nm,12,0\nm,24,1"),  # paid on 30 June 2025
        assumptions=loss_ratio(0.5, risk_adjustment=0.2),
        actuals=PREMIUM,
    )
    book.close(MONTHS[0])
    assert balance(book, "lic", MONTHS[:1]) == near([50 / 1.1 ** (17 / 12) * 1.2])


def test_a_change_in_rates_between_reviews_goes_to_oci_and_an_accrual_arises_at_the_new_rate(book):
    once = table("pattern,month,share\nm,12,0\nm,24,1")  # paid on 30 June 2025
    book.load(
        groups=ACCRUING.assign(curve="base", oci="yes"),
        curves=flat({"2024-01-01": 0.05, "2024-03-31": 0.05, "2024-04-30": 0.1}),
        patterns=once,
        assumptions=loss_ratio(0.5),
        actuals=PREMIUM,
        claims=review("2024-03-31", 2024, outstanding=200),
    )
    book.close(*MONTHS[2:])
    april = lines(book, "2024-04", "2024-04")
    at_5, at_10 = 1.05 ** (-14 / 12), 1.1 ** (-14 / 12)
    assert april["insurance_service_expenses"] == near(-50 * at_10)
    assert april["insurance_finance"] == near(-200 * (at_5 - 1.05 ** (-15 / 12)), 0.021)
    assert april["oci"] == near(200 * (at_5 - at_10))


@pytest.mark.parametrize(("first_ratio", "closes"), [("2024-03-01", MONTHS[:2]), ("2024-01-01", MONTHS[1:2])])
def test_a_book_takes_the_accrual_up_without_a_restatement_if_no_close_would_change(book, first_ratio, closes):
    claims = review(MONTHS[1], 2024, ultimate=90)
    payments = paid("2024-02-10,30,2024-01-20")
    book.load(groups=YEAR_2024, patterns=PATTERN, actuals=[PREMIUM, payments], claims=claims)
    book.load(assumptions=loss_ratio(0.5, first_ratio))
    book.close(*closes)
    book.load(groups=ACCRUING, replace=True)
    book.close(MONTHS[2])
    assert balance(book, "lic", MONTHS[2:3]) == [90 - 30 + 50]
    book.verify(reperform=True)
    with pytest.raises(Refused, match="would change a closed period"):
        book.load(groups=YEAR_2024, replace=True)

"""A PAA group that is taken on with its policies in force, and with what has been received on them."""

import pandas as pd
import pytest
from support.helpers import actuals, balance, lines, near, notices, paa, table

TAKE_ON, MARCH, JUNE = "2023-12-31", "2024-03-31", "2024-06-30"
# 300 of each premium is unearned, and so are 30 and 60 of the commissions.
POLICIES = table("""
    contract,portfolio,group,start_date,end_date,premium,commission
    A,P,G,2023-04-01,2024-03-31,1200,120
    B,P,G,2023-07-01,2024-06-30,600,120
""")
RECEIPTS = {"2023-04-01": 1200, TAKE_ON: 500}  # 100 is still due


def taken_on(name="G", **terms):
    dates = {"recognition_date": TAKE_ON, "locked_in_date": "2023-04-01", "coverage_end": JUNE}
    return paa(name, **dates | terms)


def result(book, start, end, **options):
    found = lines(book, start, end, **options)
    return found["insurance_revenue"], found.get("insurance_service_expenses", 0)


@pytest.mark.parametrize(
    ("terms", "history", "opening", "said"),
    [
        ({}, {"premium": RECEIPTS}, 500 - 90, ""),
        ({"opening_unearned_premium": 500, "opening_acquisition": 90}, {"premium": RECEIPTS}, 500 - 90, ""),
        ({"opening_unearned_premium": 520}, {"premium": RECEIPTS}, 500 - 90, "a difference of 20.00 EUR. It opens"),
        ({"opening_unearned_premium": 600}, {}, 600 - 90, ""),
        ({"opening_unearned_premium": 500}, {}, 500 - 90, "a difference of 100.00 EUR. No receipts are given"),
        ({"opening_acquisition": 70}, {"premium": RECEIPTS}, 500 - 70, "a difference of 20.00 EUR. No payments"),
        ({}, {"premium": RECEIPTS, "acquisition": {"2023-07-01": 200}}, 500 - (200 - 150), ""),
        ({}, {"premium": RECEIPTS, "write_off": {"2023-11-30": 100}}, 600 - 90, ""),
        ({}, {}, -1200 - 90, "all 1,800.00 EUR of its contracts' premium is still due"),
    ],
)
def test_the_opening_liability_is_worked_out_and_compared(book, terms, history, opening, said):
    book.load(groups=taken_on(**terms), contracts=POLICIES, **({"actuals": actuals(**history)} if history else {}))
    warnings = [text for text in book.close(TAKE_ON, MARCH).attrs["notices"] if " EUR" in text]
    assert balance(book, "lrc", TAKE_ON) == [opening]
    assert (result(book, 2023, 2023), result(book, "2024Q1", "2024Q1")) == ((0, 0), (300 + 150, -30 - 30))
    assert [said in text for text in warnings] == ([True] if said else [])


def test_receipts_before_the_take_on_are_no_cash_of_the_book_and_later_ones_settle_what_was_due(book):
    book.load(groups=taken_on(), contracts=POLICIES, actuals=actuals(premium=RECEIPTS | {"2024-01-15": 100}))
    book.close(JUNE)
    explained = book.explain("lrc", at=JUNE).set_index("movement")
    assert float(explained.loc["paa_premiums", "amount"]) == 100
    assert balance(book, "lrc", JUNE) == [0]
    assert "contracts 600.00 - premiums still due 100.00 - deferred acquisition costs 90.00" in "".join(
        explained["formula"]
    )


def test_a_take_on_on_the_first_of_a_month_is_at_the_start_of_that_day(book):
    paid = actuals(premium={"2023-04-01": 1200, "2024-01-01": 600})
    book.load(groups=taken_on(recognition_date="2024-01-01", earning="days"), contracts=POLICIES, actuals=paid)
    book.close(MARCH)
    assert result(book, 2024, MARCH)[0] == near(1800 * 91 / 366)
    assert float(book.explain("lrc", at=MARCH).set_index("movement").loc["paa_premiums", "amount"]) == 600


def test_costs_that_were_expensed_are_not_deferred_or_owed(book):
    paid = actuals(premium={"2023-07-01": 1800})
    book.load(groups=taken_on(acquisition="expense"), contracts=POLICIES, actuals=paid)
    said = notices(book.close(TAKE_ON, "2024-12-31"))
    assert balance(book, "lrc", [TAKE_ON, "2024-12-31"]) == [600, 0]
    assert (result(book, 2024, 2024), "not settled" in said) == ((600, 0), False)


def test_policies_that_were_taken_on_can_be_endorsed_and_cancelled(book):
    book.load(groups=taken_on(), contracts=POLICIES, actuals=actuals(premium=RECEIPTS))
    book.close(TAKE_ON)
    book.load(contracts=POLICIES.assign(premium=[1200, 660], cancellation_date=["2023-11-30", ""]))
    book.close(MARCH)
    assert balance(book, "lrc", TAKE_ON) == [500 - 90]
    assert result(book, "2024Q1", "2024Q1") == (-100 + 150 + 30, -30 - 30)


def test_policies_that_come_after_the_take_on_explain_its_balance(book):
    book.load(groups=taken_on(opening_unearned_premium=600, opening_acquisition=90))
    book.close(TAKE_ON)
    book.load(contracts=POLICIES)
    book.close(MARCH, JUNE)
    assert (result(book, "2024Q1", "2024Q1"), balance(book, "lrc", JUNE)) == ((450, -60), [0])


def test_a_balance_without_policies_runs_off_by_time_beside_new_contracts(book):
    new = POLICIES[:1].assign(start_date="2024-01-01", premium=90, commission=0)
    book.load(groups=taken_on(opening_unearned_premium=600), contracts=new)
    book.close(TAKE_ON, MARCH)
    assert result(book, "2024Q1", "2024Q1") == (300 + 90, 0)


def test_an_accrual_does_not_take_the_policies_for_new_premium(book):
    book.load(groups=taken_on(), contracts=POLICIES, actuals=actuals(premium=RECEIPTS))
    assert balance(book, "lrc", MARCH) == [500 - 450 - 30]


def test_a_derived_treaty_is_taken_on_with_its_share(book):
    link = table("treaty,underlying,share,commission,derive\nT,G,0.5,0.2,yes")
    groups = pd.concat([taken_on(), taken_on("T", side="held")])
    paid = actuals(premium=RECEIPTS | {"2024-01-15": 100})
    book.load(groups=groups, contracts=POLICIES, reinsurance=link, actuals=paid)
    book.close(TAKE_ON, MARCH, JUNE)
    assert balance(book, "lrc", [TAKE_ON, JUNE], group="T") == [-500 * 0.4, 0]
    assert lines(book, "2024Q1", "2024Q1", group="T")["reinsurance_premiums"] == -450 * 0.4


def test_a_treaty_held_is_taken_on_with_its_own_contracts_net_of_commission(book):
    paid = actuals(premium=RECEIPTS, ceding_commission={"2023-07-01": 240})
    book.load(groups=taken_on(side="held"), contracts=POLICIES, actuals=paid)
    book.close(TAKE_ON, JUNE)
    assert balance(book, "lrc", [TAKE_ON, JUNE]) == [-(500 - 90), 100]
    assert lines(book, 2024, JUNE)["reinsurance_premiums"] == -(600 - 90)


def test_a_portfolio_takes_on_each_cohort_with_its_loss_and_its_debts(book):
    portfolio = table(f"portfolio,currency,curve,take_on_date\nP,EUR,none,{TAKE_ON}")
    expired = POLICIES[:1].assign(contract="C", start_date="2022-07-01", end_date="2023-06-30")
    contracts = pd.concat([POLICIES, expired]).drop(columns="group").assign(combined_ratio=[0.9, 1.2, 0.9])
    paid = table("""
        contract,date,kind,amount
        A,2023-03-20,premium,1200
        B,2023-07-01,premium,600
        C,2022-07-01,premium,1150
        C,2024-02-10,write_off,50
    """)
    book.load(portfolios=portfolio, contracts=contracts, actuals=paid)
    book.close(MARCH)
    assert result(book, 2023, MARCH) == (450 - 50, -60 + 60 / 2)
    assert balance(book, "lrc", MARCH, by="group") == [0, 150 - 30 + 30, 0]


def test_a_new_treaty_on_losses_occurring_cedes_the_cover_that_is_left(book):
    terms = table(
        "held_group,portfolio,basis,start_date,end_date,share\nT,P,losses_occurring,2024-01-01,2024-12-31,0.5"
    )
    treaty = paa("T", portfolio="R", side="held", recognition_date="2024-01-01", coverage_end="2024-12-31")
    groups = pd.concat([taken_on(), treaty])
    book.load(groups=groups, contracts=POLICIES, treaty_terms=terms, actuals=actuals(premium=RECEIPTS))
    book.close(TAKE_ON, MARCH)
    assert lines(book, 2023, MARCH, group="T")["reinsurance_premiums"] == -450 / 2


def test_receipts_before_a_take_on_without_policies_are_named_as_unused(book):
    book.load(groups=taken_on(opening_unearned_premium=600), actuals=actuals(premium={"2023-04-01": 1200}))
    assert "1,200.00 EUR of premiums and acquisition costs from before then is not used" in notices(book.close(MARCH))
    assert balance(book, "lrc", MARCH) == [300]


def test_a_refund_from_before_the_take_on_is_not_taken_off_what_is_still_due(book):
    history = actuals(premium={"2023-04-01": 1250, "2023-05-01": -50, TAKE_ON: 500})
    book.load(groups=taken_on(), contracts=POLICIES, actuals=history)
    assert "EUR" not in notices(book.close(JUNE))
    assert (result(book, 2024, 2024)[0], balance(book, "lrc", JUNE)) == (600, [-100])


@pytest.mark.parametrize("owner", [{}, {"group": "G"}], ids=["a cohort of its own", "beside policies in force"])
def test_what_was_settled_for_a_policy_to_come_is_taken_on(book, owner):
    to_come = table("contract,portfolio,start_date,end_date,premium,commission\nC,P,2024-02-01,2024-06-30,500,50")
    history = table("""
        contract,date,kind,amount
        A,2023-04-01,premium,1200
        A,2023-04-01,acquisition,120
        C,2023-12-20,premium,500
        C,2023-12-20,acquisition,50
    """)
    book.load(
        portfolios=table(f"portfolio,currency,curve,take_on_date\nP,EUR,none,{TAKE_ON}"),
        groups=taken_on(),
        contracts=pd.concat([POLICIES[:1], to_come.assign(**owner)]),
        actuals=history,
    )
    assert "EUR" not in notices(book.close(TAKE_ON, "2024-01-31", MARCH))
    assert sum(balance(book, "lrc", TAKE_ON)) == 300 - 30 + 500 - 50
    assert result(book, "2024-01", "2024-01") == (100, -10)
    assert result(book, "2024Q1", "2024Q1") == (300 + 200, -30 - 20)

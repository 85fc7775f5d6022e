"""The loss, expense and combined ratios. The first book is the worked example of docs/ratios.md."""

import io
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest
from fastapi.testclient import TestClient
from support.helpers import YEARS, actuals, estimate, flat, near, notices, paa, rows, run, table

from ifrs17 import Book
from ifrs17.web import create_app

TEN_PERCENT = flat({"2023-01-01": 0.1})
MOTOR = paa("Motor 2023", portfolio="Motor", coverage_end=YEARS[1], curve="base")
RESERVES = table("""
    group,valuation_date,kind,incurred,date,amount
    Motor 2023,2023-12-31,claim,2023-06-30,2025-12-31,605
    Motor 2023,2023-12-31,risk_adjustment,2023-06-30,2025-12-31,50
    Motor 2023,2024-12-31,claim,2023-06-30,2025-12-31,550
    Motor 2023,2024-12-31,risk_adjustment,2023-06-30,2025-12-31,30
    Motor 2023,2024-12-31,claim,2024-06-30,2025-12-31,440
    Motor 2023,2024-12-31,risk_adjustment,2024-06-30,2025-12-31,40
""")
CASH = table("""
    group,date,kind,amount
    Motor 2023,2023-01-01,premium,2000
    Motor 2023,2023-01-01,acquisition,200
    Motor 2023,2024-06-30,claim,200
    Motor 2023,2024-06-30,expense,60
""")
WORKED = {"groups": MOTOR, "curves": TEN_PERCENT, "cashflows": RESERVES, "actuals": CASH}
TREATY = paa("Quota share", portfolio="Treaties", side="held", coverage_end=YEARS[1], curve="base")


def figures(book, start=2024, end=2024, basis="gross", **options):
    (row,) = [row for row in rows(book.ratios(start, end, **options)) if row["basis"] == basis]
    return row


def assert_has(row, **expected):
    assert {name: float(row[name]) for name in expected} == near(expected, 1e-9)


def link(*groups, share=0.3, **terms):
    return pd.DataFrame(
        [{"held_group": "Quota share", "underlying_group": name, "share": share} | terms for name in groups]
    )


def reserve(name, day, *claims):
    """Each claim is the day on which it was incurred and its amount, and is paid long after."""
    listed = [(name, day, "claim", incurred, "2030-12-31", amount) for incurred, amount in claims]
    return pd.DataFrame(listed, columns=["group", "valuation_date", "kind", "incurred", "date", "amount"])


@pytest.fixture(scope="module")
def worked(tmp_path_factory):
    book = Book(tmp_path_factory.mktemp("ratios") / "book.db")
    book.load(WORKED, groups=TREATY, reinsurance=link("Motor 2023", derive="yes", commission=0.2))
    book.close(*YEARS[:2])
    return book


def test_the_gross_amounts_and_ratios(worked):
    gross = figures(worked)
    assert_has(gross, revenue=1000, current_claims=200 + 440, current_discounting=440 / 1.1 - 440, current_risk=40)
    assert_has(gross, prior_claims=550 - 605, prior_discounting=55 - 55 / 1.1, prior_risk=30 - 50)
    assert_has(gross, acquisition=100, handling=60, service_expenses=730, service_result=270)
    assert_has(gross, current_year_ratio=0.64, prior_year_ratio=-0.07, loss_ratio=0.57, expense_ratio=0.16)
    assert_has(gross, combined_ratio=0.73, undiscounted_loss_ratio=0.605, undiscounted_combined_ratio=0.765)


def test_net_of_a_quota_share(worked):
    assert_has(figures(worked, basis="reinsurance"), revenue=300 * 0.8, claims_cost=0.3 * 570, prior_years=0.3 * -70)
    net = figures(worked, basis="net")
    assert_has(net, loss_ratio=399 / 760, expense_ratio=160 / 760, combined_ratio=559 / 760)
    assert_has(net, net_over_gross_ratio=(730 + 240 - 171) / 1000)


def test_a_treaty_is_shown_with_the_portfolio_that_it_covers(worked):
    assert figures(worked, basis="net", by="portfolio") == figures(worked, basis="net") | {"portfolio": "Motor"}
    assert figures(worked, basis="net", portfolio="Motor") == figures(worked, basis="net")
    alone = worked.ratios(2024, 2024, portfolio="Treaties")
    assert alone.empty and "Left out Quota share" in notices(alone)


def test_two_years_together_are_their_amounts_added_up_and_no_average(worked):
    both = figures(worked, 2023, 2024)
    assert_has(both, prior_years=-70, combined_ratio=(500 + 50 + 100 + 730) / 2000)


def test_between_closes_the_figures_are_accrued(worked):
    half = worked.ratios(2024, "2024-06-30")
    assert "accrued" in notices(half)
    assert_has(rows(half)[0], revenue=500, current_year=200, prior_years=0, combined_ratio=(200 + 50 + 60) / 500)


def test_the_table_the_sheet_and_the_page_show_the_ratios_and_define_them(worked):
    text = run(worked, "ratios").stdout
    assert "Combined ratio 73.0% 71.2% 73.6%" in " ".join(text.split()) and "(7.0%)" in text
    assert "Ratio combiné 73,0%" in " ".join(run(worked, "ratios", "--language", "fr").stdout.split())
    sheet = openpyxl.load_workbook(io.BytesIO(worked.pack(2024, 2024)), data_only=True)["19 Ratios"]
    assert ("Combined ratio", 0.73, near(171 / 240, 1e-9), near(559 / 760, 1e-9)) in list(sheet.values)
    client = TestClient(create_app(worked), "http://localhost")
    page = client.get("/ratios?every=year&from=2023").text
    assert "65.0%" in page and "73.0%" in page
    assert client.get("/api/ratios").json()["rows"][0]["combined_ratio"] == 0.73
    for shown in (text, page, " ".join(str(row[0]) for row in sheet.values)):
        assert "Prior-year development is the change" in shown


def test_a_change_in_an_earlier_month_of_the_year_is_no_prior_year_development(book):
    claims = [
        reserve("G", "2023-05-31", ("2023-05-10", 100)),
        reserve("G", "2023-06-30", ("2023-05-10", 130)),
        reserve("G", "2023-07-31", ("2023-05-10", 150)),
    ]
    book.load(groups=paa(), cashflows=claims, actuals=actuals(premium=1200), settings=table("year_end\n6"))
    book.close("2023-05-31", "2023-06-30", "2023-07-31")
    assert_has(figures(book, "2023-06", "2023-06"), current_year=30, prior_years=0)
    assert_has(figures(book, None, None), revenue=100, current_year=0, prior_years=20)  # the year began in July
    years = book.ratios(2023, "2023-07", every="year").query("basis == 'gross'")
    assert list(years["revenue"]) == [600, 100]


def test_a_close_across_the_year_end_takes_no_new_claim_for_development(book):
    claims = reserve("G", "2024-01-31", ("2023-12-10", 100))
    book.load(groups=paa(coverage_end=YEARS[1]), cashflows=claims, actuals=actuals(premium=2400))
    book.close("2023-11-30", "2024-01-31")
    assert_has(figures(book, "2023-12", "2024-01"), current_year=100, prior_years=0)


def test_a_reserve_that_is_taken_on_is_no_cost_and_only_its_change_is_development(book):
    taken_on = paa(recognition_date=YEARS[0], coverage_end=YEARS[1], opening_unearned_premium=1000, curve="base")
    claims = [reserve("G", YEARS[0], ("2023-03-01", 600)), reserve("G", YEARS[1], ("2023-03-01", 650))]
    book.load(groups=taken_on, curves=TEN_PERCENT, cashflows=claims)
    book.close(YEARS[1])
    gross = figures(book)
    assert_has(gross, prior_claims=50, current_claims=0, current_discounting=0)
    assert float(gross["prior_years"]) == near(50 / 1.1**6)


def test_claims_that_are_transferred_turn_out_to_cost_their_price(book):
    sold = table("group,date,price\nMotor 2023,2024-12-31,880")
    book.load(WORKED, derecognitions=sold)
    book.close(*YEARS[:2])
    # The price is shared as the present values are, 500 to 400.
    gross = figures(book)
    assert float(gross["prior_claims"]) == near(880 * 5 / 9 - 605)
    assert float(gross["current_claims"]) == near(200 + 880 * 4 / 9)
    assert_has(gross, prior_risk=-50, current_risk=0)


def test_exchange_movements_on_reserves_are_no_development(book):
    fx = table("currency,date,rate,average\nUSD,2023-12-31,1,1\nUSD,2024-12-31,3,2")
    book.load(WORKED | {"groups": MOTOR.assign(currency="USD")}, fx=fx, settings=table("reporting_currency\nEUR"))
    book.close(*YEARS[:2])
    assert_has(figures(book, translate=True), prior_claims=2 * -55, prior_years=2 * -70, combined_ratio=0.73)


def test_a_rise_in_rates_and_a_financial_step_are_finance_on_either_basis(book):
    indexed = RESERVES.assign(cause=["", "", *["financial"] * 4])
    book.load(WORKED | {"cashflows": indexed.iloc[:4], "curves": flat({"2023-01-01": 0.1, YEARS[1]: 0.2})})
    book.close(*YEARS[:2])
    assert_has(figures(book), prior_claims=0, prior_discounting=0, prior_risk=0, current_year=200)


def test_a_loss_component_is_apart_from_the_claims_that_it_foresaw(book):
    expected = estimate(premium=1000, claim=[600, 600])
    book.load(groups=paa(coverage_end=YEARS[1]), cashflows=expected, actuals=actuals(premium=1000, claim=[600, 600]))
    book.close(*YEARS[:2])
    assert_has(figures(book, 2023, 2023), current_year_ratio=1.2, other_loss_ratio=0.2, loss_ratio=1.4)
    assert_has(figures(book), current_year_ratio=1.2, other_loss_ratio=-0.2, loss_ratio=1.0)


@pytest.mark.parametrize("refund", [0, 100])
def test_without_positive_revenue_there_are_amounts_and_no_ratio(book, refund):
    cash = table(f"group,date,kind,amount\nG,2023-01-01,premium,900\nG,2024-03-01,premium,{-refund}")
    book.load(groups=paa(), actuals=cash, cashflows=reserve("G", YEARS[1], ("2023-03-01", 70)))
    book.close(*YEARS[:2])
    gross = figures(book)
    assert (gross["revenue"], gross["prior_years"], gross["combined_ratio"]) == (-refund, 70, None)


@pytest.fixture
def two_portfolios():
    """Motor's reserve of 2023 rises by 100 in 2024, and home's falls by as much."""
    groups = [paa(name, portfolio=name, coverage_end=YEARS[1]) for name in ("Home", "Motor")]
    claims = [reserve(name, YEARS[0], ("2023-03-01", 500)) for name in ("Home", "Motor")]
    claims += [
        reserve("Home", YEARS[1], ("2023-03-01", 400), ("2024-03-01", 900)),
        reserve("Motor", YEARS[1], ("2023-03-01", 600), ("2024-03-01", 300)),
    ]
    cash = [actuals("Home", premium=2000), actuals("Motor", premium=6000)]
    return {"groups": [*groups, TREATY.assign(curve="none")], "cashflows": claims, "actuals": cash}


def ceded_by_portfolio(book, line, **options):
    ceded = book.ratios(2024, 2024, by="portfolio", **options).query("basis == 'reinsurance'")
    return dict(zip(ceded["portfolio"], ceded[line], strict=True))


def test_a_quota_share_of_two_portfolios_gives_each_its_own_share(book, two_portfolios):
    book.load(two_portfolios, reinsurance=link("Home", "Motor", derive="yes"))
    book.close(*YEARS[:2])
    assert ceded_by_portfolio(book, "prior_years") == {"Home": -30, "Motor": 30}
    assert ceded_by_portfolio(book, "revenue") == {"Home": 300, "Motor": 900}
    assert ceded_by_portfolio(book, "revenue", portfolio="Home") == {"Home": 300}


def test_any_other_treaty_follows_revenue_with_its_premiums_and_claims_with_its_recoveries(book, two_portfolios):
    cash = actuals("Quota share", premium=400, claim={"2024-06-30": 120})
    book.load(two_portfolios, actuals=cash, reinsurance=link("Home", "Motor"))
    book.close(*YEARS[:2])
    assert ceded_by_portfolio(book, "revenue") == {"Home": 50, "Motor": 150}
    assert ceded_by_portfolio(book, "current_year") == {"Home": 90, "Motor": 30}


def test_a_treaty_without_links_keeps_its_own_portfolio(book, two_portfolios):
    book.load(two_portfolios, actuals=actuals("Quota share", premium=400))
    book.close(*YEARS[:2])
    assert ceded_by_portfolio(book, "revenue") == {"Home": 0, "Motor": 0, "Treaties": 200}


def test_groups_in_two_currencies_share_a_treaty_by_their_translated_amounts(book, two_portfolios):
    two_portfolios["groups"][0]["currency"] = "JPY"
    fx = table("currency,date,rate,average\nJPY,2023-12-31,0.5,0.5\nJPY,2024-12-31,0.5,0.5")
    tables = {"fx": fx, "settings": table("reporting_currency\nEUR"), "reinsurance": link("Home", "Motor")}
    book.load(two_portfolios, actuals=actuals("Quota share", premium=1400), **tables)
    book.close(*YEARS[:2])
    assert ceded_by_portfolio(book, "revenue", translate=True) == {"Home": 100, "Motor": 600}
    assert ceded_by_portfolio(book, "revenue", portfolio="Motor") == {"Motor": 600}
    assert "Use --translate" in notices(book.ratios(2024, 2024))


def test_a_restatement_changes_the_ratios_and_those_first_known_stay(book):
    book.load(WORKED)
    book.close(*YEARS[:2])
    book.label("signed")
    book.restate(cashflows=RESERVES.replace({"550": "605"}), reason="No release after all")
    assert figures(book)["prior_claims"] == Decimal(0)
    assert figures(book, known_at="signed")["prior_claims"] == Decimal(-55)


def test_the_report_says_so_where_life_is_among_its_groups(sample):
    assert "ratios_other_models" in sample.ratios().attrs["footnotes"]
    assert "ratios_other_models" not in sample.ratios(model="PAA").attrs["footnotes"]


def test_a_treaty_with_a_term_goes_to_the_cohorts_that_earned_under_it(book):
    cohorts = [paa("2023"), paa("2024", recognition_date="2024-01-01", coverage_end=YEARS[1])]
    terms = table("""
        held_group,portfolio,basis,start_date,end_date,share
        Quota share,P,losses_occurring,2023-01-01,2023-12-31,0.5
    """)
    claims = [reserve("2023", YEARS[0], ("2023-03-01", 500)), reserve("2023", YEARS[1], ("2023-03-01", 600))]
    claims += [reserve("2024", YEARS[1], ("2024-03-01", 700))]
    cash = [actuals("2023", premium=1000), actuals("2024", "2024-01-01", premium=1000)]
    treaty = TREATY.assign(curve="none", coverage_end=YEARS[0])
    book.load(groups=[*cohorts, treaty], treaty_terms=terms, cashflows=claims, actuals=cash)
    book.close(*YEARS[:2])
    ceded = book.ratios(2023, 2024, by="cohort").query("basis == 'reinsurance'")
    assert rows(ceded[["revenue", "current_year", "prior_years"]]) == [
        {"revenue": 500, "current_year": 250, "prior_years": 50},
        {"revenue": 0, "current_year": 0, "prior_years": 0},
    ]


def test_a_treaty_with_a_term_gives_each_portfolio_the_claims_that_it_derived_from_it(book, two_portfolios):
    terms = table("""
        held_group,portfolio,basis,start_date,end_date,share
        Quota share,Home,losses_occurring,2023-01-01,2023-12-31,0.3
        Quota share,Motor,losses_occurring,2023-01-01,2023-12-31,0.3
    """)
    two_portfolios["groups"][0]["coverage_end"] = "2026-12-31"  # so the treaty covers less of Home's premium
    paid = table("group,date,kind,amount,incurred\nMotor,2024-05-01,claim,50,2023-03-01")
    book.load(two_portfolios, treaty_terms=terms, actuals=paid)
    book.close(*YEARS[:2])
    assert ceded_by_portfolio(book, "prior_years") == {"Home": 0.3 * -100, "Motor": 0.3 * 150}
    assert ceded_by_portfolio(book, "current_year") == {"Home": 0, "Motor": 0}

"""The premium allocation approach, and allocations.

CIA: the Canadian Institute of Actuaries' educational note 222092 (June 2022).
"""

import pandas as pd
import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, lines, near, notices, paa, table, yearly

from ifrs17 import InputError, Refused

PORTFOLIO = table("portfolio,currency,curve,earning,profitable_below\nMotor,EUR,none,days,0.8")
PATTERN = table("pattern,month,share\nshort,12,0.5\nshort,24,0.3\nshort,36,0.2")


def contracts(text):
    return table(text).assign(portfolio="Motor")


@pytest.mark.parametrize(
    ("terms", "earned"), [({}, 3 / 12), ({"earning": "days"}, 90 / 365), ({"season": "storms"}, 0.2 + 0.2 + 0.06)]
)
def test_earning_by_months_days_or_season(book, terms, earned):
    season = pd.DataFrame({"pattern": "storms", "month": range(1, 13), "share": [0.2, 0.2] + [0.06] * 10})
    book.load(groups=paa(**terms), patterns=season, actuals=actuals(premium=3650))
    book.close("2023-03-31")
    assert lines(book, 2023, "2023-03-31")["insurance_revenue"] == near(3650 * earned)


def test_a_late_premium_stays_expected_and_an_investment_component_is_no_revenue(book):
    flows = estimate(premium=1200, investment_component={"2024-01-31": 200})
    book.load(groups=paa(), cashflows=flows, actuals=actuals(premium=700))
    book.close("2023-06-30")
    assert lines(book, 2023, "2023-06-30")["insurance_revenue"] == 500 and balance(book, "lrc", "2023-06-30") == [200]


def test_claims_may_stay_undiscounted(book):
    flows = estimate(YEARS[0], claim=[110]).assign(incurred="2023-06-30")
    terms = [paa(curve="base"), paa("Plain", curve="base", discount_claims="no")]
    book.load(groups=terms, curves=flat({"2023-01-01": 0.1}), cashflows=[flows, flows.assign(group="Plain")])
    assert balance(book, "lic", YEARS[0], by="group") == [100, 110]


def test_the_oci_option_locks_in_the_curve_of_each_accident_period(book):
    flows = estimate(YEARS[0], claim=[0, 1000]).assign(incurred="2023-07-31")
    curves = flat({"2023-01-01": 0.01, "2023-06-30": 0.05, YEARS[0]: 0.1})
    book.load(groups=paa(curve="base", oci="yes"), curves=curves, cashflows=flows)
    book.close(YEARS[0])
    assert yearly(book, "oci", [2023]) == near([1000 / 1.05**2 - 1000 / 1.1**2])


def test_a_cohort_written_day_by_day_is_earned_contract_by_contract(book):
    starts = pd.date_range("2023-01-01", "2023-12-31")
    cover = {"start_date": starts, "end_date": starts + pd.Timedelta(days=364), "premium": 365, "commission": 36.5}
    book.load(portfolios=PORTFOLIO, contracts=pd.DataFrame({"contract": range(365), "portfolio": "Motor", **cover}))
    book.close(*YEARS[:2])
    first = sum(range(1, 366))
    assert yearly(book, "insurance_revenue", [2023, 2024]) == [first, 365 * 365 - first]
    assert yearly(book, "insurance_service_expenses", [2023]) == near([-first / 10])


def test_contracts_are_sorted_into_groups_and_never_change_group(book):
    written = contracts("""
        contract,issue_date,start_date,end_date,premium,combined_ratio
        007,,2023-03-01,2024-02-29,100,0.7
        008,,2023-04-01,2024-03-31,100,0.9
        009,2023-11-15,2024-01-01,2024-12-31,100,1.2
        010,,2024-02-01,2025-01-31,100,""")
    book.load(portfolios=PORTFOLIO, contracts=written)
    expected = ["Motor 2023 onerous", "Motor 2023 profitable", "Motor 2023 remaining"]
    assert list(book.balances("2023-11-15", by="group")["group"]) == expected
    assert list(book.balances(YEARS[1], by="cohort")["cohort"]) == ["2023", "2024"]
    with pytest.raises(InputError, match="'008' would be in both.*never changes group"):
        book.load(contracts=written.replace("0.9", "1.1"), replace=True)


def test_a_cancellation_arrives_later_and_gives_back_the_rest(book):
    written = contracts("contract,start_date,end_date,premium,commission\nA,2023-01-01,2023-12-31,365,73")
    book.load(
        portfolios=PORTFOLIO, contracts=written, actuals=actuals("Motor 2023 remaining", premium=365, acquisition=73)
    )
    book.close("2023-01-31")
    with pytest.raises(InputError, match="closed period"):
        book.load(contracts=written.assign(cancellation_date="2023-01-20"), replace=True)
    book.load(contracts=written.assign(cancellation_date="2023-02-10"))
    book.close("2023-02-28")
    found = lines(book, 2023, "2023-02-28")
    assert (found["insurance_revenue"], found["insurance_service_expenses"]) == (41, -73)
    assert balance(book, "lrc", "2023-02-28") == [365 - 41]


def test_expensing_acquisition_costs_needs_cover_of_a_year_or_less(new_book):
    long = contracts("contract,start_date,end_date,premium\nA,2023-01-01,2024-06-30,100")
    with pytest.raises(InputError, match=r"59\(a\)"):
        new_book().load(portfolios=PORTFOLIO.assign(acquisition="expense"), contracts=long)
    assert "59(a)" in notices(new_book().load(groups=paa(acquisition="expense", coverage_end=YEARS[1])))


def test_the_onerous_test_from_assumptions(book):
    ratios = {
        "loss_ratio": 1.1,
        "cancellations": 0.1,
        "adjustment_expenses": 0.05,
        "expenses": 0.04,
        "risk_adjustment": 0.06,
    }
    assumptions = pd.DataFrame(
        [{"group": "G", "date": "2023-01-01", "pattern": "short", "future_premium": 100, **ratios}]
    )
    cash = {"premium": 1200, "acquisition": 120}
    book.load(
        groups=paa(curve="base"),
        curves=flat({"2023-01-01": 0.04}),
        patterns=PATTERN,
        assumptions=assumptions,
        cashflows=estimate(**cash),
        actuals=actuals(**cash),
    )
    book.close("2023-06-30")
    kept, middle = 700 * 0.9, 1.04**-0.25
    claims = kept * 1.1 * 1.05 * middle * (0.5 + 0.3 / 1.04 + 0.2 / 1.04**2)
    fulfilment = 70 + claims * 1.06 + kept * 0.04 * middle - 100
    assert balance(book, "loss_component", "2023-06-30") == near([fulfilment - 540])


@pytest.mark.parametrize(("run_off", "second_quarter"), [("full", 1080 - 600), ("simplified", 180 * 2 / 3)])
def test_full_and_simplified_run_off_of_the_loss_component(book, run_off, second_quarter):
    flows = [estimate(premium=1200, claim=[1080]), estimate("2023-09-30", claim=[900])]
    book.load(groups=paa(loss_run_off=run_off), cashflows=flows, actuals=actuals(premium=1200))
    closes = ["2023-03-31", "2023-06-30", "2023-09-30", YEARS[0]]
    book.close(*closes)
    assert balance(book, "loss_component", closes) == [1080 - 900, second_quarter, 900 - 300, 0]


def test_portfolio_amounts_are_allocated_to_the_cent(book):
    book.load(
        groups=[paa(name) for name in "ABC"],
        drivers=pd.DataFrame({"group": list("ABC"), "driver": "policies", "date": "2023-01-01", "value": 1}),
        allocations=table("""
            portfolio,date,kind,amount,driver,released
            P,2023-06-30,premium,100,policies,
            P,2023-12-31,risk_adjustment,10,equal,2024-12-31"""),
    )
    book.close(YEARS[0])
    assert [lines(book, 2023, 2023, group=name)["insurance_revenue"] for name in "ABC"] == [33.34, 33.33, 33.33]
    assert balance(book, "ra_incurred", YEARS[0]) == [10]
    assert "amount 33.34; portfolio P; kind premium" in book.trail("A", event="AmountAllocated")["detail"][0]
    book.load(allocations=table("portfolio,date,kind,amount,driver\nP,2024-06-30,expense,5,staff"))
    with pytest.raises(Refused, match="no positive 'staff'"):
        book.close(YEARS[1])


@pytest.mark.parametrize("model", ["GMM", "PAA"])
def test_the_acquisition_asset_is_impaired_restored_and_derecognised(book, model):
    paid = actuals(acquisition=90, recoverable_amount=[60, 75], premium={"2025-01-01": 500})
    terms = group(model=model, recognition_date="2025-01-01")
    book.load(groups=terms, cashflows=estimate("2025-01-01", premium=500), actuals=paid)
    book.close(*YEARS)
    assert balance(book, "acquisition_asset", YEARS) == [-60, -75, 0]
    assert yearly(book, "insurance_service_expenses") == [-30, 15, -75]
    assert yearly(book, "insurance_revenue") == [0, 0, 500]


def test_groups_made_from_a_portfolio_change_with_it(book):
    written = contracts("contract,start_date,end_date,premium\nA,2023-01-01,2023-12-31,3650")
    book.load(portfolios=PORTFOLIO, contracts=written)
    book.close("2023-03-31")
    book.restate(portfolios=PORTFOLIO.assign(earning="months"), reason="wrong policy")
    assert lines(book, 2023, "2023-03-31")["insurance_revenue"] == 3650 / 4
    book.load(contracts=written.assign(contract="B", start_date="2023-04-01"))


def test_an_equal_share_goes_to_the_groups_still_there_that_covered_the_event(book):
    book.load(
        groups=[paa(), paa("Gone"), paa("Next", recognition_date="2024-01-01", coverage_end=YEARS[1])],
        derecognitions=table("group,date,price\nGone,2023-09-30,0"),
        allocations=table("portfolio,date,kind,amount,driver,incurred\nP,2024-03-31,claim,80,equal,2023-06-01"),
    )
    book.close(*YEARS[:2])
    assert lines(book, 2024, 2024, group="G")["profit"] == -80
    with pytest.raises(InputError, match="derecognised on 2023-09-30 and on 2023-11-30"):
        book.restate(derecognitions=table("group,date,price\nGone,2023-11-30,0"), reason="later")

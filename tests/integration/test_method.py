"""The worked figures of docs/method.md, in its order."""

import pandas as pd
import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, lines, near, notices, paa, table, yearly

TEN_PERCENT = {"2023-01-01": 0.1}


def example(book, *steps, premium=1000, cash=None, rates=TEN_PERCENT, flows=None, **terms):
    """Two years of cover, with claims of 330 and 363 and a risk adjustment of 20 a year. The first year is closed."""
    expected = {"premium": premium, "claim": [330, 363], "risk_adjustment": [20, 20]} | (flows or {})
    book.load(
        groups=group(coverage_end=YEARS[1], curve="base", **terms),
        curves=flat(rates),
        cashflows=[estimate(**{kind: rows for kind, rows in expected.items() if rows}), *steps],
        actuals=actuals(**{"premium": premium, "claim": [330]} | (cash or {})),
    )
    return notices(book.close(YEARS[0]))


def first_year(book, *names):
    found = lines(book, 2023, 2023) | {name: balance(book, name, 2023)[0] for name in names if name in book.balances()}
    return [found.get(name, 0.0) for name in names]


def day_one_csm(book):
    return balance(book, "csm", "2023-01-01")[0]


# Time and discounting


def test_discount_factors_are_log_linear(book):
    book.load(
        groups=group(curve="base"),
        curves=table("curve,date,term,rate\nbase,2023-01-01,1,0.02\nbase,2023-01-01,3,0.04"),
        cashflows=estimate(premium=1000, claim=[0, 1000]),
    )
    assert balance(book, "pv_remaining", "2023-01-01") == near([933.58])


def test_the_locked_in_curve_is_weighted_by_premiums(book):
    book.load(
        groups=group(curve="base"),
        curves=flat({"2023-01-01": 0.02, "2023-07-01": 0.06}),
        cashflows=[estimate(premium=300), estimate("2023-07-01", cause="new_business", premium=100)],
        actuals=[actuals(premium=300), actuals(start="2023-07-01", premium=100)],
    )
    book.close(*YEARS[:2])
    assert -yearly(book, "insurance_finance")[1] / balance(book, "csm", 2023)[0] == near(0.0299, 0.00005)


def test_the_csm_may_have_its_own_curve(book):
    book.load(curves=flat({"2023-01-01": 0.05}, "plain"))
    example(book, accretion_curve="plain")
    assert first_year(book, "insurance_finance") == [-60 - 18]


# Estimates


@pytest.mark.parametrize(
    ("policy", "rows", "risk"),
    [
        ({"ra_interest": "yes"}, {}, 34.71),
        ({"ra_percent": 0.05}, {"risk_adjustment": None}, 30),
        ({"cost_of_capital": 0.06}, {"risk_adjustment": None, "capital": [550]}, 30),
    ],
)
def test_the_risk_adjustment(book, policy, rows, risk):
    example(book, flows=rows, **policy)
    assert day_one_csm(book) == near(1000 - 600 - risk)


@pytest.mark.parametrize(("new_business_first", "claims"), [(False, 418 + 110), (True, 418)])
def test_steps_of_one_date_apply_in_the_order_of_the_file(book, new_business_first, claims):
    steps = [estimate(YEARS[0], claim=[418]), estimate(YEARS[0], cause="new_business", premium=[150], claim=[110])]
    example(book, pd.concat(reversed(steps) if new_business_first else steps))
    assert first_year(book, "pv_remaining") == near([(claims - 150) / 1.1])


def test_an_estimate_that_another_replaces_before_the_close_is_named(book):
    said = example(book, estimate("2023-09-30", claim={YEARS[1]: 400}), estimate(YEARS[0], claim=[418]))
    assert "`cashflows` of 2023-09-30 is superseded by the estimate in `cashflows` of 2023-12-31: claim" in said
    assert first_year(book, "csm") == [173]


def test_steps_of_one_analysis_of_change_draw_no_warning(book):
    steps = pd.concat([estimate(YEARS[0], step="lapses", claim=[400]), estimate(YEARS[0], step="deaths", claim=[418])])
    assert "superseded" not in example(book, steps)


def test_rows_of_an_estimate_that_fall_before_the_close_are_named(book):
    assert "superseded by the period's actuals" in example(book, estimate("2023-06-30", claim=[350, 363]))
    assert first_year(book, "insurance_revenue") == [548]


# Coverage units


@pytest.mark.parametrize(
    ("policy", "rows", "ratio"),
    [
        ({}, {"coverage_units": [3, 1]}, 0.75),
        ({"units": "time"}, {}, 0.5),
        ({"units": "contracts"}, {"contracts": [100, 60]}, 0.625),
        ({"units": "outflows"}, {}, 330 / 693),
        ({"discount_units": "yes"}, {"coverage_units": [1, 1]}, 1 / (1 + 1 / 1.1)),
    ],
)
def test_the_release_ratio(book, policy, rows, ratio):
    example(book, flows=rows, **policy)
    assert first_year(book, "csm_release") == near([396 * ratio])


@pytest.mark.parametrize("units", [[0, 0], [1, 0]])
def test_units_that_end_while_cover_and_claims_remain_give_way_to_time(book, units):
    assert "no coverage units left" in example(book, flows={"coverage_units": units})
    assert first_year(book, "csm_release") == [198]
    assert float(book.disclose("csm-release", 2023, 2023)["total"].iloc[0]) == 198


def test_a_group_whose_contracts_have_all_lapsed_releases_everything(book):
    said = example(
        book, estimate(YEARS[0], claim=0, risk_adjustment=0, coverage_units=0), flows={"coverage_units": [1, 1]}
    )
    assert (first_year(book, "csm_release"), "units" in said) == ([396 + 330 + 20], False)


def test_units_that_stop_years_before_the_claims_are_questioned_at_once(book):
    book.load(
        groups=group(coverage_end="2032-12-31"),
        cashflows=estimate(premium=1000, claim={"2032-12-31": 900}, coverage_units=[1]),
        actuals=actuals(premium=1000),
    )
    assert "coverage units end on 2023-12-31, more than a quarter before" in notices(book.close("2023-03-31"))


@pytest.mark.parametrize(
    ("model", "first_day", "last_day", "revenue"),
    [("PAA", "2023-07-14", "2023-07-14", [0, 100, 0]), ("GMM", YEARS[0], "2024-01-01", [0, 50, 50])],
)
def test_cover_too_short_to_have_a_length_is_earned_by_days(book, model, first_day, last_day, revenue):
    book.load(
        groups=group(model=model, coverage_start=first_day, coverage_end=last_day),
        cashflows=estimate(premium=100),
        actuals=actuals(premium=100),
    )
    periods = [("2023Q1", "2023Q1"), ("2023Q2", "2023Q4"), ("2024Q1", "2024Q1")]
    book.close(*(end for _, end in periods))
    assert [lines(book, *period)["insurance_revenue"] for period in periods] == revenue


# A close


def test_a_year_as_expected(book):
    example(book)
    assert day_one_csm(book) == 360
    names = ("insurance_finance", "insurance_revenue", "csm_release", "profit", "csm", "lrc")
    assert first_year(book, *names) == [-96, 548, 198, 122, 198, 548]


def test_an_onerous_year(book):
    example(book, premium=512)
    names = ("onerous_losses", "insurance_revenue", "loss_component")
    assert first_year(book, *names) == [-128, 350 - 70, 128 + 12 - 70]


@pytest.mark.parametrize(("claim", "csm", "loss"), [(418, (396 - 50) / 2, 0), (913, 0, 500 - 396)])
def test_a_change_for_future_service(book, claim, csm, loss):
    example(book, estimate(YEARS[0], claim=[claim]))
    assert first_year(book, "csm", "loss_component") == [csm, loss]


def test_a_premium_variance_is_shared_between_the_csm_and_revenue(book):
    example(book, cash={"premium": 1020}, premium_variance_to_csm=0.25)
    assert first_year(book, "csm", "insurance_revenue") == [(396 + 5) / 2, 350 + 15 + (396 + 5) / 2]


@pytest.mark.parametrize(("oci", "finance", "in_oci"), [("no", -116, 0), ("locked_in", -96, -20)])
def test_the_move_to_the_current_curve(book, oci, finance, in_oci):
    example(book, estimate(YEARS[0], claim=[418]), rates=TEN_PERCENT | {YEARS[0]: 0.045}, oci=oci)
    assert first_year(book, "insurance_finance", "oci") == [finance, in_oci]


def test_a_step_adjusts_the_csm_at_the_locked_in_curve(book):
    book.load(
        groups=group(curve="base"),
        curves=flat(TEN_PERCENT | {YEARS[0]: 0}),
        cashflows=[estimate(premium=1000, coverage_units=[0, 0, 1]), estimate(YEARS[1], claim=[110])],
        actuals=actuals(premium=1000),
    )
    book.close(*YEARS[:2])
    assert (balance(book, "csm", 2024), yearly(book, "insurance_finance")[1]) == ([1210 - 100], -110 - 10)


def test_acquisition_costs_are_in_revenue_and_in_expenses(book):
    example(book, flows={"acquisition": 90}, cash={"acquisition": 90})
    assert first_year(book, "insurance_revenue", "insurance_service_expenses") == [350 + 148.5 + 45, -330 - 45]


def test_cash_after_the_cover_is_revenue_and_neither_margin_nor_loss(book):
    book.load(
        groups=group(coverage_end=YEARS[0]),
        cashflows=estimate(premium=1000),
        actuals=[actuals(premium=1000), actuals(premium=[0, 50, -80], acquisition=[0, 0, 7])],
    )
    assert "onerous" not in notices(book.close(*YEARS))
    assert yearly(book, "insurance_revenue") == [1000, 50, -80]
    assert yearly(book, "insurance_service_expenses") == [0, 0, -7]
    assert (yearly(book, "csm_release"), yearly(book, "onerous_losses")) == ([1000, 0, 0], [0, 0, 0])


def test_so_is_such_cash_in_the_period_in_which_the_cover_ends(book):
    book.load(
        groups=group(coverage_end="2023-06-30"),
        cashflows=estimate(premium=1000),
        actuals=actuals(premium={"2023-01-01": 1010, "2023-09-01": 50}),
    )
    book.close(YEARS[0])
    assert first_year(book, "insurance_revenue", "csm_release") == [1060, 1010]


def test_late_cash_takes_from_the_csm_only_the_share_that_was_bound_for_it(book):
    book.load(
        groups=group(coverage_end="2023-06-30", premium_variance_to_csm=0.25),
        cashflows=estimate(premium=1000),
        actuals=actuals(premium={"2023-01-01": 1400, "2023-09-01": 100}),
    )
    book.close(YEARS[0])
    assert first_year(book, "insurance_revenue", "csm_release") == [1500, 1000 + 400 * 0.25]


def test_so_is_a_refund_that_is_estimated_after_the_cover(book):
    book.load(
        groups=group(coverage_end=YEARS[0]),
        cashflows=[estimate(premium=1000), estimate(YEARS[1], premium=[-80])],
        actuals=[actuals(premium=1000), actuals(premium=[0, 0, -80])],
    )
    book.close(*YEARS)
    assert (yearly(book, "insurance_revenue"), yearly(book, "onerous_losses")) == ([1000, -80, 0], [0, 0, 0])


def test_incurred_claims(book):
    """Of a claim of 100 at its present value, 60 is paid a year later, and 77 is then expected in a further year."""
    book.load(
        groups=paa(curve="base"),
        curves=flat(TEN_PERCENT),
        cashflows=[
            estimate(day, claim=[amount]).assign(incurred=YEARS[0])
            for day, amount in zip(YEARS, (110, 77), strict=False)
        ],
        actuals=actuals(claim=[0, 60]).assign(incurred=YEARS[0]),
    )
    book.close(*YEARS[:2])
    assert yearly(book, "insurance_service_expenses", (2023, 2024)) == [-100, -(60 + 70 - 100 - 10)]
    assert yearly(book, "insurance_finance", (2023, 2024)) == [0, -10]


# The OCI option


def test_the_effective_yield_is_reset_by_a_financial_step(book):
    book.load(
        groups=group(curve="base", oci="effective_yield"),
        curves=flat(TEN_PERCENT),
        cashflows=[
            estimate(premium=1000, investment_component=[0, 0, 1331]),
            estimate(YEARS[0], cause="financial", investment_component=[0, 1212.75]),
        ],
        actuals=actuals(premium=1000),
    )
    book.close(*YEARS[:2])
    assert yearly(book, "insurance_finance", (2023, 2024)) == near([-100, -55])


def test_projected_crediting_follows_its_curve(book):
    crediting = table("curve,date,term,rate\ncredited,2023-01-01,1,0\ncredited,2023-01-01,2,0.1")
    book.load(
        groups=group(curve="base", coverage_end=YEARS[1], oci="projected_crediting", crediting_curve="credited"),
        curves=[flat(TEN_PERCENT), crediting],
        cashflows=estimate(premium=1000, investment_component=[0, 1210]),
        actuals=actuals(premium=1000, investment_component=[0, 1210]),
    )
    book.close(*YEARS[:2])
    assert yearly(book, "insurance_finance", (2023, 2024)) == near([0, -210])
    assert yearly(book, "oci", (2023, 2024)) == near([-100, 100])


# Rounding, and any date


def test_rounding_leaves_nothing_behind(book):
    book.load(groups=group(), cashflows=estimate(premium=100), actuals=actuals(premium=100))
    book.close(*YEARS)
    assert yearly(book, "csm_release") == [33.33, 33.34, 33.33]


def test_a_date_between_closes_is_measured_in_the_same_way(book):
    example(book)
    assert balance(book, "csm", "2023-06-30") == near([283.18])

"""What is finance, and how much of it is OCI: hedges, guarantees, new claims and exchange differences."""

import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, lines, near, notices, paa, table, yearly


def load_example_16(book, **policies):
    """The fund gains 310.88 in the first year. The policyholders' part of that is 1,720.34 - 1,425.00 = 295.34."""
    book.load(
        groups=group(model="VFA", curve="base", **policies),
        curves=flat({"2023-01-01": 0.1, YEARS[0]: 0.05}),
        cashflows=estimate(premium=1500, investment_component=[0, 0, 1896.68]),
        actuals=actuals(premium=1500, underlying_return=[310.88], investment_income=[310.88]),
    )


@pytest.mark.parametrize(
    ("hedged", "fee_in_csm"), [("no", 15.54), ("guarantee", 15.54), ("entity_share", 0), ("yes", 0)]
)
def test_the_policyholders_share_never_reaches_the_csm(book, hedged, fee_in_csm):
    load_example_16(book, risk_mitigation=hedged)
    book.close(YEARS[0])
    assert balance(book, "csm", YEARS[0]) == near([(75 + fee_in_csm) * 2 / 3])
    assert yearly(book, "insurance_finance", [2023]) == near([-295.34 - fee_in_csm])


@pytest.mark.parametrize(("hedged", "csm"), [("no", (100 + 20) / 2), ("entity_share", 100 / 2)])
@pytest.mark.parametrize("leaving_early", [0, 108])
def test_the_growth_that_is_paid_out_to_policyholders_is_no_part_of_the_hedge(book, hedged, csm, leaving_early):
    """The fund gains 20%, and a tenth of it is the entity's."""
    book.load(
        groups=group(model="VFA", coverage_end=YEARS[1], risk_mitigation=hedged),
        cashflows=[
            estimate(premium=1000, investment_component=[450, 450]),
            estimate(YEARS[0], cause="financial", investment_component=[540]),
            estimate(YEARS[0], step="surrenders", investment_component=[540 - leaving_early]),
        ],
        actuals=actuals(premium=1000, investment_component=[540 + leaving_early], underlying_return=[200]),
    )
    book.close(YEARS[0])
    assert balance(book, "csm", YEARS[0]) == [csm]


def test_a_hedged_share_stays_in_profit_or_loss_under_the_book_yield(book):
    load_example_16(book, risk_mitigation="entity_share", oci="yes")
    book.close(YEARS[0])
    found = lines(book, 2023, 2023)
    assert [found["insurance_finance"], found["oci"]] == near([-295.34, 0])


@pytest.mark.parametrize(("hedged", "oci"), [("no", 100 / 1.1**2 - 100 / 1.05**2), ("non_varying", 0)])
def test_hedged_expenses_are_kept_out_of_oci(book, hedged, oci):
    book.load(
        groups=group(model="VFA", curve="base", oci="effective_yield", risk_mitigation=hedged),
        curves=flat({"2023-01-01": 0.1, YEARS[0]: 0.05}),
        cashflows=estimate(premium=500, expense=[0, 0, 100]),
        actuals=actuals(premium=500, underlying_return=[0]),
    )
    book.close(YEARS[0])
    assert yearly(book, "oci", [2023]) == near([oci])


def test_a_hedge_without_a_financial_step_is_questioned(book):
    book.load(
        groups=group(model="VFA", risk_mitigation="guarantee"),
        cashflows=[
            estimate(premium=200, claim=[0, 0, 100], guarantee_value=20),
            estimate(YEARS[0], guarantee_value=60),
        ],
        actuals=actuals(premium=200, underlying_return=[0]),
    )
    assert "no step with the cause financial" in notices(book.close(YEARS[0]))


@pytest.mark.parametrize(("cause", "csm", "finance"), [("non_financial", (300 - 80) / 2, 0), ("financial", 150, -80)])
def test_a_guarantee_follows_the_cause_of_its_step(book, cause, csm, finance):
    book.load(
        groups=group(coverage_end=YEARS[1]),
        cashflows=[
            estimate(premium=1000, claim=[0, 600], guarantee_value=100),
            estimate(YEARS[0], cause=cause, guarantee_value=180),
        ],
        actuals=actuals(premium=1000),
    )
    book.close(YEARS[0])
    assert (balance(book, "csm", YEARS[0]), yearly(book, "insurance_finance", [2023])) == ([csm], [finance])


def test_under_the_effective_yield_a_rise_in_guarantees_goes_to_oci_and_comes_back(book):
    book.load(
        groups=group(curve="base", oci="effective_yield"),
        curves=flat({"2023-01-01": 0.05}),
        cashflows=[
            estimate(premium=1200, investment_component=[0, 0, 1157.625], guarantee_value=50),
            estimate(YEARS[0], cause="financial", guarantee_value=150),
        ],
        actuals=actuals(premium=1200, investment_component=[0, 0, 1157.625]),
    )
    book.close(*YEARS)
    # The amortised cost of 1,050 - 100 grows to 1,157.625 in two years, while the present value grows at 5%.
    second_year = 950 * (1157.625 / 950) ** 0.5
    assert yearly(book, "oci") == near([-100, 100 - (1102.5 - second_year), 1102.5 - second_year])


@pytest.mark.parametrize("units", [[1, 1, 1], [1, 0, 0]], ids=["by units", "by time, once they have run out"])
def test_at_locked_in_rates_the_coverage_units_bring_it_back(book, units):
    book.load(
        groups=group(oci="yes", curve="base"),
        curves=flat({"2023-01-01": 0}),
        cashflows=[
            estimate(premium=1200, claim=[0, 0, 1000], guarantee_value=50, coverage_units=units),
            estimate(YEARS[0], cause="financial", guarantee_value=150),
        ],
        actuals=actuals(premium=1200, claim=[0, 0, 1000]),
    )
    book.close(*YEARS)
    assert yearly(book, "oci") == [-100, 50, 50]
    assert yearly(book, "insurance_finance") == [0, -50, -50 + 150]  # the guarantee ends without a payment


def test_the_expected_unwinding_of_guarantees_adjusts_the_csm_of_a_vfa_group(book):
    valuations = table("""
        line,kind,amount
        new_business,premium,1000
        new_business,investment_component,880
        new_business,guarantee_value,30
        expected,premium,1000
        expected,guarantee_value,12
        closing,investment_component,880
        closing,guarantee_value,18
        expected,coverage_units,1
        closing,coverage_units,2""")
    book.load(
        groups=group(model="VFA"),
        valuations=valuations.assign(group="G", date=YEARS[0]),
        actuals=actuals(premium=1000, underlying_return=[0]),
    )
    book.close(YEARS[0])
    assert balance(book, "csm", YEARS[0]) == [(90 + 12) * 2 / 3]


@pytest.mark.parametrize("oci", ["yes", "no"])
def test_a_paa_claim_arises_at_the_curve_of_the_day_on_which_it_is_incurred(book, oci):
    book.load(
        groups=paa(curve="base", oci=oci),
        curves=flat({"2023-01-01": 0.05, YEARS[0]: 0.1}),
        cashflows=estimate(YEARS[0], claim=[0, 1000]).assign(incurred=YEARS[0]),
        actuals=actuals(premium=1000),
    )
    book.close(YEARS[0])
    found = lines(book, 2023, 2023)
    assert [found["insurance_service_expenses"], found["insurance_finance"], found["oci"]] == near([-826.45, 0, 0])


@pytest.mark.parametrize("opening_rate", [0, 0.1])
def test_a_financial_step_on_a_new_paa_claim_is_all_finance(book, opening_rate):
    book.load(
        groups=paa(curve="base"),
        curves=flat({"2023-01-01": opening_rate, YEARS[0]: 0.1}),
        cashflows=[
            estimate(YEARS[0], claim=[0, 1000]).assign(incurred=YEARS[0]),
            estimate(YEARS[0], cause="financial", claim=[0, 1100]).assign(incurred=YEARS[0]),
        ],
        actuals=actuals(premium=1000),
    )
    book.close(YEARS[0])
    found = lines(book, 2023, 2023)
    assert [found["insurance_service_expenses"], found["insurance_finance"]] == near([-1000 / 1.21, -100 / 1.21])


def test_what_the_book_yield_leaves_in_oci_is_not_recycled(book):
    book.load(
        groups=group(model="VFA", coverage_end=YEARS[0], oci="yes"),
        cashflows=estimate(premium=1000, investment_component=[950]),
        actuals=actuals(premium=1000, investment_component=[1045], underlying_return=[100], investment_income=[95]),
    )
    assert "5.00 EUR stays in OCI" in notices(book.close(YEARS[0]))
    assert (yearly(book, "insurance_finance", [2023]), yearly(book, "oci", [2023])) == ([-95], [-5])


def test_exchange_differences_on_oci_go_to_oci_so_that_it_ends_at_nil(book):
    book.load(
        settings=table("entity,reporting_currency\nE,EUR"),
        fx=table("""
            currency,date,rate,average
            USD,2023-01-01,1,
            USD,2023-12-31,1,1
            USD,2024-12-31,2,1.5
            USD,2025-12-31,2,2"""),
        groups=group(currency="USD", curve="base", oci="yes"),
        curves=flat({"2023-01-01": 0.05, YEARS[0]: 0.1}),
        cashflows=estimate(premium=1000, claim=[0, 0, 1157.63]),
        actuals=actuals(premium=1000, claim=[0, 0, 1157.63]),
    )
    book.close(*YEARS)
    first = 1157.63 / 1.05**2 - 1157.63 / 1.1**2
    second = 2 * (1157.63 / 1.05 - 1157.63 / 1.1)
    assert yearly(book, "oci", translate=True) == near([first, second - first, -second], 0.03)

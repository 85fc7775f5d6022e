"""The general model's rules, each against a calculation worked in the test."""

import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, lines, near, notices, table, yearly

from ifrs17 import InputError, Refused
from ledger.valuation.cash_flow_valuation import value_cash_flows


def test_a_later_tranche_is_measured_at_its_own_curve_and_weights_the_locked_in_one(book):
    book.load(
        groups=group(curve="base"),
        curves=flat({"2023-01-01": 0.02, "2023-07-01": 0.06}),
        cashflows=[
            estimate(premium=100, coverage_units=[0, 0, 1]),
            estimate("2023-07-01", cause="new_business", premium=300),
        ],
        actuals=actuals(premium={"2023-01-01": 100, "2023-07-01": 300}),
    )
    book.close(*YEARS[:2])
    growth = 1.02**0.25 * 1.06**0.75
    first = 100 * growth + 300 * growth**0.5
    assert balance(book, "csm", YEARS[:2]) == near([first, first * growth])


def test_a_tranche_over_a_year_late_is_refused_unless_exempt(new_book):
    flows = [estimate(premium=100), estimate("2024-01-31", cause="new_business", premium=50)]
    with pytest.raises(InputError, match="more than a year.*paragraph 22"):
        new_book().load(groups=group(), cashflows=flows)
    exempt = new_book()
    exempt.load(groups=group(cohort_exemption="yes"), cashflows=flows)
    assert balance(exempt, "csm", "2024-12-31") == near([50])


def test_an_onerous_tranche_uses_the_csm_with_a_warning(book):
    tranche = estimate("2023-07-01", cause="new_business", claim={"2025-12-31": 130})
    book.load(groups=group(), cashflows=[estimate(premium=100), tranche], actuals=actuals(premium=100))
    assert "may belong in another group" in notices(book.close(YEARS[0]))
    assert balance(book, "loss_component", YEARS[0]) == near([30])


def test_a_change_adjusts_the_csm_at_the_locked_in_rate_and_the_rest_is_finance(book):
    book.load(
        groups=group(curve="base"),
        curves=flat({"2023-01-01": 0.05, "2023-12-31": 0.10}),
        cashflows=[
            estimate(premium=1000, claim=[0, 0, 500], coverage_units=[0, 0, 1]),
            estimate("2024-12-31", step="lapse", claim=[610]),
        ],
        actuals=actuals(premium=1000),
    )
    book.close(*YEARS[:2])
    assert balance(book, "csm", YEARS[1]) == near([1000 * 1.05**2 - 610 / 1.05])
    assert balance(book, "pv_remaining", YEARS[1]) == near([610 / 1.1])


def test_discounted_units_and_interest_on_the_risk_adjustment(book):
    book.load(
        groups=group(curve="base", discount_units="yes", ra_interest="yes"),
        curves=flat({"2023-01-01": 0.1}),
        cashflows=estimate(premium=1000, risk_adjustment=[0, 121], coverage_units=[10, 11, 12.1]),
        actuals=actuals(premium=1000),
    )
    book.close(YEARS[0])
    assert balance(book, "ra_remaining", YEARS[0]) == near([110])
    assert yearly(book, "csm_release", [2023]) == near([900 * 1.1 / 3])


def test_premium_variance_is_shared_between_the_csm_and_revenue(book):
    book.load(
        groups=group(premium_variance_to_csm="25%"), cashflows=estimate(premium=300), actuals=actuals(premium=420)
    )
    book.close(YEARS[0])
    assert lines(book, 2023, 2023)["insurance_revenue"] == near(90 + 330 / 3)


def test_an_investment_component_paid_early_adjusts_the_csm_not_the_expenses(book):
    flows = [
        estimate(premium=900, investment_component=[100, 0, 500]),
        estimate(YEARS[0], investment_component=[0, 470]),
    ]
    book.load(groups=group(), cashflows=flows, actuals=actuals(premium=900, investment_component=[160]))
    book.close(YEARS[0])
    found = lines(book, 2023, 2023)
    assert found["insurance_revenue"] == near((300 - 60 + 30) / 3) and "insurance_service_expenses" not in found


def test_an_estimate_replaces_only_the_kinds_that_it_names(book):
    flows = [estimate(premium=900, claim=[0, 100, 100], expense=[0, 10, 10]), estimate(YEARS[0], claim=[0])]
    book.load(groups=group(), cashflows=flows, actuals=actuals(premium=900))
    assert "carried over from the estimate of 2023-01-01: expense" in notices(book.close(YEARS[0]))
    assert balance(book, "pv_remaining", YEARS[0]) == near([20])


def test_curves_are_log_linear_and_continue_their_last_forward(book):
    curves = table("curve,date,term,rate\nbase,2023-01-01,1,-1%\nbase,2023-01-01,3,2%")
    flows = estimate(premium=5000, claim={"2024-12-31": 1000, "2027-12-31": 1000})
    book.load(groups=group(curve="base", coverage_end="2027-12-31"), curves=curves, cashflows=flows)
    one, three = 1 / 0.99, 1.02**-3
    assert balance(book, "pv_remaining", "2023-01-01") == near([1000 * ((one * three) ** 0.5 + three * three / one)])


def test_a_close_warns_of_what_looks_like_a_mistake(book):
    book.load(
        groups=group(curve="base"), curves=flat({"2023-01-01": 0}), cashflows=estimate(premium=90, claim=[10, 40])
    )
    said = notices(book.close(YEARS[0]))
    for words in ("has no actuals", "is stale", "carried over", "turns onerous", "short, which adds to a loss"):
        assert words in said


@pytest.mark.parametrize(
    ("terms", "flows", "cause"),
    [
        ({"curve": "bsae"}, estimate(premium=1), "'bsae' is not in the book.*Did you mean 'base'"),
        ({"curve": "base"}, estimate(premium=1), "no date on or before 2023-01-01"),
        ({}, [], "no new_business estimate"),
        ({}, [estimate(premium=1), estimate(YEARS[0], coverage_units=[1])], "cannot be added to time"),
        ({}, estimate(premium=[8e13] * 3), "beyond the largest"),
    ],
)
def test_a_close_that_cannot_be_measured_is_refused_by_name_and_stores_nothing(book, terms, flows, cause):
    book.load(groups=group(**terms), curves=flat({"2023-06-30": 0.01}), cashflows=flows)
    before = len(book.trail())
    with pytest.raises(Refused, match=f"G: .*{cause}"):
        book.close(YEARS[0])
    assert len(book.trail()) == before


def test_an_unbalanced_result_is_refused(book, monkeypatch):
    def with_a_wrong_closing(inputs, data):
        valuation = value_cash_flows(inputs, data)
        return valuation._replace(roll=valuation.roll._replace(closing=valuation.roll.closing + 5))

    book.load(groups=group(), cashflows=estimate(premium=900, claim=[100, 100]))
    monkeypatch.setattr("ledger.accounting.period_accounts.value_cash_flows", with_a_wrong_closing)
    with pytest.raises(Refused, match="does not balance"):
        book.close(YEARS[0])


def test_between_closes_figures_are_accrued_and_say_so(book):
    book.load(groups=group(), cashflows=estimate(premium=900), actuals=actuals(premium=900))
    book.close(YEARS[0])
    accrued, booked = book.balances("2024-06-30"), book.balances("2024-06-30", booked=True)
    assert (accrued["csm"][0], booked["csm"][0]) == (450, 600)
    assert "not booked" in notices(accrued) and "taken as expected" in notices(accrued)
    assert book.journal("2024-01-01", "2024-06-30").empty


@pytest.mark.parametrize(
    ("basis", "flows", "ratio"),
    [
        ("time", {"coverage_units": [9, 1, 1]}, 1 / 3),
        ("contracts", {"contracts": [100, 60, 40]}, 1 / 2),
        ("reserve", {"reserve": {"2023-12-31": 200, "2025-12-31": 300}}, 1 / 4),
        ("outflows", {}, 60 / 300),
    ],
)
def test_bases_of_coverage_units(book, basis, flows, ratio):
    cash = {"premium": 1200, "claim": [60, 90, 150]}
    book.load(groups=group(units=basis), cashflows=estimate(**cash, **flows), actuals=actuals(**cash))
    book.close(YEARS[0])
    assert yearly(book, "csm_release", [2023]) == near([900 * ratio])


@pytest.mark.parametrize(
    ("terms", "flows", "expected"),
    [
        ({"ra_percent": "4%"}, {}, 0.04 * (110 / 1.1 + 121 / 1.21)),
        ({"cost_of_capital": "6%"}, {"capital": [900, 550, 242]}, 0.06 * (550 / 1.1 + 242 / 1.21)),
    ],
)
def test_risk_adjustment_from_a_percentage_or_the_cost_of_capital(book, terms, flows, expected):
    flows = estimate(premium=900, claim=[50, 110, 121], **flows)
    book.load(groups=group(curve="base", **terms), curves=flat({"2023-01-01": 0.1}), cashflows=flows)
    assert balance(book, "ra_remaining", YEARS[0]) == near([expected])


@pytest.mark.parametrize(("currency", "release"), [("JPY", "333"), ("EUR", "333.33"), ("KWD", "333.333")])
def test_amounts_have_their_currencys_decimals(book, currency, release):
    book.load(groups=group(currency=currency), cashflows=estimate(premium=1000), actuals=actuals(premium=1000))
    assert str(book.close(YEARS[0])["insurance_revenue"][0]) == release

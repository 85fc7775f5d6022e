"""Small books that combine inputs in unusual ways, each cut down from a random book and worked by hand."""

import pandas as pd
from support.helpers import YEARS, actuals, balance, estimate, group, lines, notices, paa, table, yearly


def loss_ratio(ratio, **more):
    return pd.DataFrame([{"group": "G", "date": "2023-01-01", "loss_ratio": ratio} | more])


def test_accruing_a_commission_does_not_write_off_a_premium_that_is_overdue(book):
    accrual = estimate(YEARS[0], step="profit commission", ceding_commission={"2024-03-31": 50})
    book.load(groups=paa(side="held"), cashflows=[estimate(premium=1200), accrual], actuals=actuals(premium=900))
    book.close(YEARS[0])
    assert yearly(book, "reinsurance_premiums", [2023]) == [-(1200 - 50)]
    assert balance(book, "lrc", 2023) == [300 - 50]


def test_a_commission_that_is_overdue_outlasts_a_new_premium_and_ends_with_its_own_estimate(book):
    expected = [estimate(premium=1200, ceding_commission=200), estimate("2023-06-30", premium=0)]
    book.load(groups=paa(side="held"), cashflows=expected, actuals=actuals(premium=1200))
    assert "the ceding_commission included" in notices(book.close(YEARS[0], "2024-06-30"))
    book.load(cashflows=estimate(YEARS[1], ceding_commission=0))
    book.close(YEARS[1])
    assert yearly(book, "reinsurance_premiums") == [-1000, -200, 0]


def test_a_quota_share_may_cover_one_group_that_earns_by_time_and_one_with_units(book):
    book.load(
        groups=[paa(), paa("H", recognition_date="2023-02-01"), paa("T", portfolio="R", side="held")],
        cashflows=[
            estimate(premium=1200),
            estimate("2023-02-01", "H", premium=400, coverage_units={"2023-06-30": 1, YEARS[0]: 3}),
        ],
        actuals=[actuals(premium=1200), actuals("H", "2023-02-01", premium=400)],
        reinsurance=table("held_group,underlying_group,share,derive\nT,G,0.5,yes\nT,H,0.5,yes"),
    )
    book.close("2023-06-30")
    assert lines(book, 2023, "2023-06-30")["reinsurance_premiums"] == -0.5 * (1200 / 2 + 400 / 4)


def test_claims_accrued_from_a_loss_ratio_take_the_groups_own_risk_adjustment(book):
    book.load(
        groups=paa(ra_percent=0.1),
        cashflows=estimate(premium=1200),
        assumptions=loss_ratio(0.5, risk_adjustment=0.06, pattern="slow"),
        patterns=table("pattern,month,share\nslow,12,0\nslow,24,1"),
    )
    assert balance(book, "lic", "2023-06-30") == [600 * 0.5 + 30]


def test_a_commission_that_is_given_back_settles_no_overdue_premium(book):
    cash = actuals(premium=600, ceding_commission={"2023-02-01": 200, "2023-09-30": -50})
    book.load(groups=paa(side="held"), cashflows=estimate(premium=1000), actuals=cash)
    book.close(YEARS[0])
    assert yearly(book, "reinsurance_premiums", [2023]) == [-(1000 - 200 + 50)]
    assert balance(book, "lrc", 2023) == [1000 - 600]


def test_a_premium_that_is_expected_net_of_commission_and_paid_gross_is_earned_as_expected(book):
    halves = ("2023-01-01", "2023-07-01")
    book.load(
        groups=paa(side="held"),
        cashflows=estimate(premium=dict.fromkeys(halves, 80)),
        actuals=actuals(premium=dict.fromkeys(halves, 100), ceding_commission=dict.fromkeys(halves, 20)),
    )
    book.close("2023-06-30")
    assert lines(book, 2023, "2023-06-30")["reinsurance_premiums"] == -80


def test_the_premium_of_contracts_to_come_gives_no_loss_once_the_cover_is_over(book):
    book.load(groups=paa(), actuals=actuals(premium=1000), assumptions=loss_ratio(1.2, future_premium=400))
    book.close("2023-06-30", YEARS[0])
    assert balance(book, "loss_component", ["2023-06-30", YEARS[0]]) == [(500 + 400) / 5, 0]


def test_a_quota_share_earns_by_time_if_its_group_has_no_units_to_derive(book):
    book.load(
        groups=[group(), group("T", portfolio="R", side="held", units="reserve")],
        cashflows=estimate(premium=900, claim=[200, 200, 200]),
        actuals=actuals(premium=900, claim=[200]),
        reinsurance=table("held_group,underlying_group,share,derive\nT,G,0.5,yes"),
    )
    assert "its underlying groups give none, so it earns by time" in notices(book.close(YEARS[0]))
    assert balance(book, "csm", 2023, group="T") == [-0.5 * 300 * 2 / 3]


def test_a_paa_estimate_of_claims_that_are_all_due_by_the_close_is_said_to_be_superseded(book):
    revised = estimate("2023-06-30", claim={"2023-09-30": 700})
    book.load(groups=paa(), cashflows=[estimate(premium=1000), revised], actuals=actuals(premium=1000, claim=[500]))
    assert "2023-06-30 that fall before the close are superseded" in notices(book.close(YEARS[0]))
    assert yearly(book, "insurance_service_expenses", [2023]) == [-500]


def test_a_paa_premium_is_said_to_be_superseded_by_a_step_of_another_cause(book):
    lapse = estimate("2023-06-30", step="lapse", premium={"2023-07-01": 400})
    inflation = estimate("2023-06-30", cause="financial", step="inflation", premium={"2023-07-01": 700})
    book.load(groups=paa(), cashflows=[estimate(premium=500), lapse, inflation], actuals=actuals(premium=500))
    assert "'lapse' of 2023-06-30 is superseded by the step 'inflation'" in notices(book.close("2023-06-30"))
    assert lines(book, 2023, "2023-06-30")["insurance_revenue"] == (500 + 700) / 2

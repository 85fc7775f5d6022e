"""An excess of loss of 1,000 above 500, for a premium of 300. docs/reinsurance.md has the same figures."""

import pandas as pd
import pytest
from support.helpers import balance, flat, lines, near, notices, table
from support.treaty_books import PATTERN, PORTFOLIO, cash, held, posted, reserve, terms, two_policies

from ifrs17 import InputError, Refused

LAYER = {"retention": 500, "limit": 1000, "reinstatements": 1, "reinstatement_price": 300, "pattern": "yearly"}
PREMIUM = cash("T", ("2024-07-01", "premium", 300))


def claims(*rows, **columns):
    names = ["reference", "incurred", "date", "paid", "outstanding"]
    return pd.DataFrame(rows, columns=names).assign(portfolio="Motor", **columns)


FIRE = claims(("Fire", "2024-09-10", "2024-09-30", 200, 1000), ("Fire", "2024-09-10", "2024-12-31", 800, 400))


def load(book, large_claims=FIRE, **tables):
    usual = {"groups": held(coverage_end="2025-06-30"), "treaty_terms": terms(**LAYER), "actuals": PREMIUM}
    return book.load(portfolios=PORTFOLIO, patterns=PATTERN, large_claims=large_claims, **usual | tables)


def test_recoveries_fall_due_as_payments_pass_the_retention(book):
    load(book)
    assert not [line for line in notices(book.close("2024-09-30", "2024-12-31")).splitlines() if "T:" in line]
    # 700 is in the layer, and costs 210 to reinstate. By December 300 of it has been paid.
    assert balance(book, "lic", ["2024-09-30", "2024-12-31"]) == [-490, -280]
    assert lines(book, 2024, 2024)["reinsurance_recoveries"] == 490
    assert [abs(posted(book, name)) for name in ("claims_paid", "reinstatement_premium_paid")] == [300, 90]
    assert posted(book, "reinstatement_premium") == 210
    book.close("2026-12-31")
    assert balance(book, "lic", "2026-12-31") == [-280]


def test_an_accrual_sees_large_claims_and_a_forecast_runs_them_off(book):
    load(book, treaty_terms=terms(**LAYER, settlements="yes"))
    book.close("2024-09-30")
    assert book.reinsurers("2024-12-31")["owed_to_reinsurer"].tolist() == [90 - 300]
    book.close("2024-12-31")
    forecast = book.forecast("2027-12-31").set_index("line")["amount"]
    assert (forecast["reinsurance_premiums"], forecast["profit"]) == (-150, -150)


@pytest.mark.parametrize("every", ["quarter", "year"])
def test_a_forecast_follows_later_figures_of_a_claim_whatever_it_has_taken_as_paid(book, every):
    load(book, FIRE[:1])
    book.close("2024-09-30")

    def recoveries(*figures):
        forecast = book.forecast("2027-12-31", every=every, plan={"large_claims": claims(*figures)})
        return float(forecast.loc[forecast["line"] == "reinsurance_recoveries", "amount"].sum())

    assert recoveries(("Fire", "2024-09-10", "2024-12-31", 800, 400)) == 0
    # A further 100 is in the layer, and costs 30 to reinstate.
    assert recoveries(("Fire", "2024-09-10", "2025-09-30", 300, 1000)) == near(70)
    assert recoveries(("Flood", "2025-02-01", "2025-03-31", 800, 0)) == near(300 - 90)


@pytest.mark.parametrize(("reviewed", "times"), [("2024-06-30", 1), ("2024-09-30", 0)])
def test_a_recovery_is_named_if_no_review_can_have_reserved_for_the_claim(book, reviewed, times):
    tables = two_policies(actuals=[PREMIUM], claims=reserve(reviewed, 1500))
    book.load(**tables, groups=held(), treaty_terms=terms(**LAYER), large_claims=FIRE)
    said = notices(book.close("2024-08-31", "2024-09-30", "2024-12-31"))
    assert said.count("T: recovers") == said.count("recovers 700.00 EUR on Fire of `large_claims`") == times


def test_the_cover_ends_with_its_last_reinstatement(book):
    losses = [(name, f"2024-1{month}-01", "2024-12-31", 1400, 0) for month, name in enumerate("ABC")]
    said = notices(load(book, claims(*losses, ("Earlier", "2024-06-30", "2024-12-31", 1400, 0))))
    assert "no excess of loss in `treaty_terms` covers Earlier" in said
    book.close("2024-12-31")
    assert [abs(posted(book, name)) for name in ("claims_paid", "reinstatement_premium_paid")] == [2000, 300]
    assert "no excess" not in notices(book.load(large_claims=claims(("Earlier", "2024-06-30", "2025-01-31", 1500, 0))))


def test_the_layer_is_the_later_part_of_the_payments_and_is_discounted(book):
    treaty = held(coverage_end="2025-06-30", curve="base", ra_percent=0.1)
    unpaid = claims(("Fire", "2025-01-01", "2025-01-01", 0, 1000))
    layer = terms(retention=500, pattern="yearly", share=0.8)
    load(book, unpaid, groups=treaty, treaty_terms=layer, curves=flat({"2024-07-01": 0.1, "2025-01-01": 0.1}))
    book.close("2025-01-01")
    # The first 500 is paid after half a year, and the layer's 500 after a year and a half.
    assert balance(book, "lic", "2025-01-01") == near([-0.8 * 500 / 1.1**1.5 * 1.1], 0.02)


def test_settlements_leave_what_has_fallen_due_in_the_asset(book):
    settled = cash("T", ("2025-02-01", "claim", 300), ("2025-02-01", "reinstatement_premium", 90))
    load(book, treaty_terms=terms(**LAYER, settlements="yes"), actuals=[PREMIUM, settled])
    book.close("2024-12-31", "2025-03-31")
    assert balance(book, "lic", ["2024-12-31", "2025-03-31"]) == [-490, -280]
    assert lines(book, 2024, "2025-03-31")["reinsurance_recoveries"] == 490


def test_the_layer_applies_to_what_a_quota_share_leaves(book):
    load(book, claims(("Fire", "2024-09-10", "2024-12-31", 1200, 0)))
    book.close("2024-12-31")
    quota_share = {"groups": held("Q"), "treaty_terms": terms("Q", share=0.25)}
    with pytest.raises(Refused, match="restate"):
        book.load(**quota_share)
    book.restate(quota_share, reason="The quota share was left out")
    assert abs(posted(book, "claims_paid")) == 1200 * 0.75 - 500
    book.restate({"derecognitions": table("group,date,price\nQ,2024-08-31,0")}, reason="It ended before the fire")
    assert abs(posted(book, "claims_paid")) == 1200 - 500
    book.verify(reperform=True)


def test_a_treaty_that_is_taken_on_opens_with_what_is_still_to_recover(book):
    load(book, groups=held(start="2024-12-31", opening_unearned_premium=150), actuals=[])
    book.close("2025-03-31")
    assert balance(book, "lic", "2025-03-31") == [-280]
    assert lines(book, 2024, "2025-03-31").get("reinsurance_recoveries", 0) == 0


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"actuals": cash("T", ("2024-12-31", "claim", 300))}, "would count twice"),
        ({"treaty_terms": terms(basis="risks_attaching", **LAYER)}, "has no policy_start"),
        ({"large_claims": FIRE.assign(incurred=["2024-09-10", "2024-09-11"])}, "differ in incurred"),
    ],
)
def test_claims_that_cannot_be_recovered_soundly_are_refused(book, tables, message):
    with pytest.raises(InputError, match=message):
        load(book, **tables)

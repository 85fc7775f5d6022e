"""Reinsurance held. CIA: the Canadian Institute of Actuaries' educational note 222092 (June 2022)."""

import pandas as pd
import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, lines, near, notices, table, yearly

from ifrs17 import InputError


def treaty(name="T", **terms):
    return group(name, side="held", portfolio="R", **terms)


def link(share=0.5, held="T", **more):
    return pd.DataFrame([{"held_group": held, "underlying_group": "G", "share": share, **more}])


ONEROUS = {"premium": 200, "claim": [100, 100, 100]}
CEDED = {"premium": 120, "claim": [50, 50, 50]}


@pytest.mark.parametrize(("entered", "recovered"), [("2023-01-01", 50), ("2023-01-02", 0)])
def test_only_a_treaty_entered_by_then_recovers_a_day_one_loss(book, entered, recovered):
    flows = [estimate(**ONEROUS), estimate(name="T", **CEDED)]
    book.load(groups=[group(), treaty(entered_date=entered)], reinsurance=link(), cashflows=flows)
    assert balance(book, "loss_component", "2023-01-01", group="T") == [-recovered]
    assert balance(book, "csm", "2023-01-01", group="T") == [30 - recovered]


def test_a_later_loss_counts_only_as_far_as_the_treaty_gained(book):
    flows = [estimate(premium=300, claim=[0, 0, 300]), estimate(name="T", premium=150, claim=[0, 0, 150])]
    flows += [estimate(YEARS[0], claim=[0, 400]), estimate(YEARS[0], "T", claim=[0, 170])]
    flows += [estimate(YEARS[1], claim=[300]), estimate(YEARS[1], "T", claim=[150])]
    cash = [actuals(premium=300), actuals("T", premium=150)]
    book.load(groups=[group(), treaty()], reinsurance=link(), cashflows=flows, actuals=cash)
    book.close(*YEARS[:2])
    assert yearly(book, "reinsurance_recoveries", [2023, 2024]) == [20, -20]


def test_non_performance_risk_goes_to_profit_and_commission_reduces_premiums(book):
    cash = {"premium": 130, "ceding_commission": 10, "claim": [0, 0, 90]}
    flows = [estimate(name="T", **cash), estimate(YEARS[0], "T", "non_performance", claim=[0, 81])]
    book.load(groups=treaty(), cashflows=flows, actuals=actuals("T", **cash))
    book.close(YEARS[0])
    found = lines(book, 2023, 2023)
    assert (found["reinsurance_premiums"], found["reinsurance_recoveries"]) == (-10, -9)
    assert balance(book, "csm", YEARS[0]) == [-20]


SETTLEMENTS = {2018: [177], 2019: [391, 391], 2020: [419, 210, 210], 2021: [399, 399, 200, 200]}
SETTLEMENTS[2022] = [1978, 1319, 1319, 659, 659]


def adverse_development(book, premium, units):
    flows = [estimate(name="T", claim=paid).assign(incurred=f"{year}-12-31") for year, paid in SETTLEMENTS.items()]
    terms = treaty(retroactive="yes", units=units, coverage_end="2027-12-31")
    book.load(
        groups=terms, cashflows=[estimate(name="T", premium=premium), *flows], actuals=actuals("T", premium=premium)
    )


@pytest.mark.parametrize(
    ("units", "shares"),
    [("outflows", [37.7, 26.0, 19.4, 9.6, 7.4]), ("settlement_period", [26.1, 24.2, 19.8, 16.6, 13.3])],
)
def test_cia_section_6_5_2_units_of_an_adverse_development_cover(book, units, shares):
    adverse_development(book, 8930 - 100, units)
    book.close(every="year", until=2027)
    csm = [100, *balance(book, "csm", range(2023, 2028))]
    assert [before - after for before, after in zip(csm, csm[1:], strict=False)] == near(shares, 0.1)


def test_the_net_cost_of_retroactive_cover_is_an_expense_at_once(book):
    adverse_development(book, 8930 + 100, "outflows")
    assert balance(book, "csm", "2023-01-01") == [0]
    assert lines(book, 2023, "2023-01-01")["profit"] == -100


def test_two_derived_quota_shares_on_one_paa_group(book):
    cash = {"premium": 1000, "claim": {"2023-03-31": 100, YEARS[0]: 700}}
    terms = [
        make(name, model="PAA", coverage_end=YEARS[0]) for make, name in ((group, "G"), (treaty, "T"), (treaty, "U"))
    ]
    links = [link(0.3, derive="yes", commission=0.2), link(0.1, "U", derive="yes")]
    book.load(groups=terms, reinsurance=links, cashflows=estimate(**cash), actuals=actuals(**cash))
    book.close("2023-06-30")
    assert balance(book, "loss_component", "2023-06-30", by="group") == [200, -60, -20]
    found = lines(book, 2023, "2023-06-30", group="T")
    assert (found["reinsurance_premiums"], found["reinsurance_recoveries"]) == (-120, 30 + 60)


def test_a_treaty_in_another_currency_recovers_at_the_average_and_stands_at_the_closing_rate(book):
    book.load(
        settings=table("reporting_currency\nEUR"),
        fx=table("currency,date,rate,average\nUSD,2023-12-31,0.5,0.8"),
        groups=[group(), treaty(currency="USD")],
        reinsurance=link(),
        curves=flat({"2023-01-01": 0}),
        cashflows=[estimate(premium=200, claim=[0, 0, 300]), estimate(name="T", **CEDED)],
        actuals=[actuals(premium=200), actuals("T", premium=120, claim=[50])],
    )
    book.close(YEARS[0])
    assert lines(book, 2023, 2023, group="T")["reinsurance_recoveries"] == 50 + 50 / 0.8
    assert balance(book, "loss_component", YEARS[0], group="T", translate=True) == [-50]


@pytest.mark.parametrize(
    ("groups", "links", "cause"),
    [
        ([treaty(), treaty("U")], [link(0.6), link(0.5, "U")], "add up to 110.0%"),
        ([treaty()], link(1.2), "outside the range"),
        ([treaty(model="VFA")], link(), "B109"),
        ([treaty(coverage_end=YEARS[0])], link(derive="yes"), "coverage_end must be no earlier"),
        ([group("T")], link(), "must have the side held"),
    ],
)
def test_impossible_treaties_are_refused(book, groups, links, cause):
    with pytest.raises(InputError, match=cause):
        book.load(groups=[group(), *groups], reinsurance=links)


def test_a_doubtful_recognition_date_is_only_warned_of(book):
    late = treaty(recognition_date="2023-03-01", coverage_start="2023-02-01", entered_date="2022-12-01")
    said = notices(book.load(groups=[group(), late], reinsurance=link()))
    assert "paragraphs 25 and 62" in said and "62(b)" in said


def test_a_derived_treaty_cannot_outlive_its_group(book):
    book.load(groups=[group(), treaty()], reinsurance=link(derive="yes"))
    with pytest.raises(InputError, match="must be too"):
        book.load(derecognitions=table("group,date,price\nG,2024-05-31,0"))

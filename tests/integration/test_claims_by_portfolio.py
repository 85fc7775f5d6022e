"""Reviews and loss ratios that name a portfolio: rolled forward as a whole, and shared among its groups."""

import pytest
from support.helpers import balance, lines, near, notices, paa, table

from ifrs17 import Book, InputError

PATTERN = table("pattern,month,share\nm,12,0.4\nm,24,0.3\nm,36,0.3")
TERMS = {"recognition_date": "2024-01-01", "coverage_end": "2024-12-31", "claims_accrual": "loss_ratio"}
PREMIUMS = table("group,date,kind,amount\nA,2024-01-01,premium,1200\nB,2024-01-01,premium,2400")
LOSS_RATIO = table("portfolio,date,loss_ratio,pattern\nP,2024-01-01,0.5,m")
MONTHS = ["2024-01-31", "2024-02-29", "2024-03-31"]


def review(day="2024-01-31", year=2024, **columns):
    return table(f"portfolio,valuation_date,accident_period,pattern\nP,{day},{year},m").assign(**columns)


def paid(group, day, amount):
    return table(f"group,date,kind,amount,incurred\n{group},{day},claim,{amount},2024-01-10")


def load_motor(book, *more, **tables):
    """A earns 100 a month, and B 200."""
    usual = {"groups": [paa("A", **TERMS), paa("B", **TERMS)], "actuals": PREMIUMS, "assumptions": LOSS_RATIO}
    return book.load(usual, *more, patterns=PATTERN, **tables)


def lic(book, day):
    frame = book.balances([day], by="group")
    return dict(zip(frame["group"], map(float, frame["lic"]), strict=True))


def test_the_portfolio_is_rolled_forward_as_one_and_shared_to_the_cent_by_premium_earned(book):
    load_motor(book, claims=review(ultimate=200), actuals=paid("A", "2024-02-10", 250))
    closed = book.close(*MONTHS[:2])
    assert lic(book, MONTHS[1]) == {"A": 33.33, "B": 66.67}  # 200 + 150 - 250, though A paid more than its share
    assert notices(closed) == "Closed 2 periods."
    explained = "".join(book.explain("claims_incurred", "2024-02", "2024-02", group="A")["formula"])
    assert "200.00 + accrued 150.00 - paid 250.00 = 100.00 for P, x earned premium 200.00 / 600.00 = 33.33" in explained


def test_a_group_with_rows_of_its_own_is_not_covered_and_its_portfolio_column_is_not_read(book):
    own = review(outstanding=70).assign(group="A", portfolio="Anything")
    load_motor(book, claims=[review(outstanding=200), own], assumptions=LOSS_RATIO.assign(group="A", loss_ratio=0.9))
    book.close(*MONTHS[:2])
    assert lic(book, MONTHS[1]) == {"A": 70 + 90, "B": 200 + 100}


@pytest.mark.parametrize("closes", [MONTHS, MONTHS[2:]])
def test_a_group_shares_its_portfolios_reviews_until_its_own_first(book, closes):
    load_motor(book, claims=[review(ultimate=330, paid=30), review(MONTHS[2], ultimate=400).assign(group="A")])
    book.close(*closes)
    assert lic(book, MONTHS[2]) == near({"A": 400 - 10, "B": 200 + 2 * 100})


@pytest.mark.parametrize("closes", [MONTHS, MONTHS[2:]])
def test_a_review_covers_a_group_that_has_only_earlier_ones_of_its_own(book, closes):
    own = review(ultimate=100, paid=40, risk_adjustment=12).assign(group="A")
    assert "also cover" not in notices(load_motor(book, claims=[review(ultimate=240, risk_adjustment=6), own]))
    loaded = book.load(claims=review(MONTHS[1], ultimate=640), actuals=paid("B", "2024-03-05", 150))
    assert "P: its `claims` of 2024-02-29 also cover A" in notices(loaded)
    book.close(*closes)
    risk = (12 / 60 * (60 + 50) + 6 / 240 * (240 + 100)) / (60 + 50 + 240 + 100)  # as the two stood in February
    assert lic(book, MONTHS[2]) == near({"A": 200 * (1 + risk), "B": 400 * (1 + risk)})  # 640 - 40 + 150 - 150
    assert "also cover" not in notices(book.load(claims=review("2024-04-30", ultimate=9)))


@pytest.mark.parametrize("closes", [["2023-12-31", MONTHS[2]], MONTHS[2:]])
def test_groups_that_were_taken_on_with_reserves_of_their_own_go_on_by_portfolio(book, closes):
    taken_on = {"recognition_date": "2023-12-31", "opening_unearned_premium": 0, "coverage_start": "2023-01-01"}
    claims = [review("2023-12-31", 2023, ultimate=500, paid=200).assign(group=name) for name in "AB"]
    claims.append(review(MONTHS[2], 2023, ultimate=1100))
    book.load(groups=[paa(name, **taken_on) for name in "AB"], patterns=PATTERN, claims=claims)
    book.close(*closes)
    assert lic(book, MONTHS[2]) == {"A": 350, "B": 350}
    assert lines(book, "2023-12-31", MONTHS[2])["insurance_service_expenses"] == -100


@pytest.mark.parametrize("closes", [MONTHS, MONTHS[2:]])
def test_a_group_with_a_loss_ratio_of_its_own_keeps_what_it_accrues(book, closes):
    own = LOSS_RATIO.assign(group="A", date="2024-02-01", loss_ratio=1.2)
    load_motor(book, claims=review(outstanding=150), assumptions=own)
    book.close(*closes)
    assert lic(book, MONTHS[2]) == {"A": 50 + 2 * 120, "B": 3 * 100}
    assert balance(book, "loss_component", MONTHS[2:], group="A") == [9 * 20]
    explained = "".join(book.explain("claims_incurred", 2024, MONTHS[2], group="A")["formula"])
    assert "x expected claims 290.00 / 590.00" in explained


def test_a_first_review_takes_off_what_every_group_paid_in_closed_periods_and_a_later_group_joins(book):
    groups = [paa(name, **TERMS | {"claims_accrual": "none"}) for name in "AB"]
    book.load(groups=groups, patterns=PATTERN, actuals=[PREMIUMS, paid("B", "2024-01-20", 40)])
    book.close("2024-03-31")
    later = paa("C", **TERMS | {"recognition_date": "2024-04-01", "claims_accrual": "none"})
    book.load(groups=later, actuals=table("group,date,kind,amount\nC,2024-04-01,premium,2700"))
    book.load(claims=review("2024-04-30", ultimate=1540))
    book.close("2024-04-30")
    assert lic(book, "2024-04-30") == {"A": 400, "B": 800, "C": 300}


def test_the_review_at_a_take_on_is_the_opening_liability_and_goes_by_days_of_cover(book):
    taken_on = {"recognition_date": "2023-12-31", "opening_unearned_premium": 0}
    groups = [paa("A", coverage_start="2023-01-01", **taken_on), paa("B", coverage_start="2023-10-20", **taken_on)]
    claims = [review("2022-12-31", 2022, ultimate=5), review("2023-12-31", 2023, ultimate=1000, paid=400)]
    book.load(groups=groups, patterns=PATTERN, claims=[*claims, review("2024-03-31", 2023, ultimate=1000)])
    book.close("2024-01-31", "2024-03-31")
    assert lic(book, "2024-03-31") == {"A": 600 * 365 / 438, "B": 600 * 73 / 438}
    assert lines(book, "2023-12-31", "2024-03-31").get("insurance_service_expenses", 0) == 0


def test_a_group_that_leaves_takes_its_share_with_it(book):
    leaving = table("group,date,price\nA,2024-02-29,1100")
    load_motor(book, claims=review(outstanding=150), derecognitions=leaving)
    book.close(MONTHS[0], MONTHS[2])
    assert lic(book, MONTHS[2]).get("A", 0) == 0
    assert lic(book, MONTHS[2])["B"] == (150 + 150) * 2 / 3 + 100
    assert lines(book, 2024, MONTHS[2], group="A")["insurance_service_expenses"] == -100


def test_a_derived_treaty_follows_the_shares_and_a_restatement_of_one_group_reaches_them_all(book, tmp_path):
    treaty = {
        "groups": paa("QS", side="held", **TERMS | {"claims_accrual": "none"}),
        "reinsurance": table("held_group,underlying_group,share,derive\nQS,B,0.5,yes"),
    }
    load_motor(book, treaty, claims=review(outstanding=150))
    book.close(*MONTHS[:2])
    assert lic(book, MONTHS[1]) == {"A": 100, "B": 200, "QS": -100}
    book.restate(actuals=paid("A", "2024-02-10", 60), reason="A payment was left out")
    assert lic(book, MONTHS[1]) == {"A": 80, "B": 160, "QS": -80}
    book.verify(reperform=True)

    again = Book(tmp_path / "again.db")
    again.load(book.inputs())
    again.close(*MONTHS[:2])
    assert lic(again, MONTHS[1]) == lic(book, MONTHS[1])


def test_a_report_on_one_group_between_closes_is_what_the_close_will_give(book):
    load_motor(book, claims=review(outstanding=150), actuals=paid("A", "2024-02-10", 60))
    book.close(MONTHS[0])
    assert balance(book, "lic", MONTHS[1:2], group="B") == [160]


def test_a_forecast_pays_the_shares_as_expected(book):
    load_motor(book, claims=review("2024-12-31", outstanding=900))
    book.close("2024-12-31")
    forecast = book.forecast("2025-12-31", every="month", balances=True, group="B")
    assert float(forecast["lic"].iloc[-1]) == near(300)


def test_a_what_if_shocks_the_share_once(book):
    load_motor(book, claims=review(outstanding=150))
    book.close(*MONTHS[:2])
    changes = book.what_if(claims=0.1, group="B").set_index("line")
    assert float(changes["difference"]["lic"]) == near(0.1 * 200)


def test_a_portfolios_loss_ratio_that_accrues_nothing_warns_before_any_review_too(book):
    book.load(groups=paa("A", **TERMS | {"claims_accrual": "none"}), actuals=PREMIUMS[:1], patterns=PATTERN)
    book.load(assumptions=LOSS_RATIO, claims=review(MONTHS[1], outstanding=90))
    assert "A: has earned 100.00 EUR, and its portfolio's loss ratio accrues no" in notices(book.close(MONTHS[0]))
    assert notices(book.close(MONTHS[1])) == "Closed 1 period."


def test_the_onerous_test_reads_the_loss_ratio_of_the_portfolio(book):
    book.load(groups=paa("A", **TERMS), actuals=PREMIUMS[:1], assumptions=LOSS_RATIO.assign(loss_ratio=1.2, pattern=""))
    book.close(MONTHS[0])
    assert balance(book, "loss_component", MONTHS[:1]) == [220]
    assert lic(book, MONTHS[0]) == {"A": 120}


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        ({"claims": review(outstanding=1).assign(portfolio="Q")}, "'Q' is an unknown portfolio"),
        ({"claims": review(outstanding=1).assign(portfolio="")}, "portfolio.* is blank"),
        ({"claims": review(outstanding=1), "groups": paa("U", **TERMS, currency="USD")}, "has groups in EUR"),
        ({"assumptions": LOSS_RATIO.assign(date="2024-06-01", future_premium=5)}, "would count for each"),
    ],
)
def test_rows_that_a_portfolio_cannot_take_are_refused(book, tables, fault):
    with pytest.raises(InputError, match=fault):
        load_motor(book, **tables)

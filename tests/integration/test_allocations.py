"""Amounts known only by portfolio: who takes a part, and which closes a weight reaches."""

import pytest
from support.helpers import YEARS, actuals, balance, group, lines, notices, paa, table

from ifrs17 import InputError, Refused
from ledger.storage.view import BookView

MOTOR = table("portfolio,currency,curve\nMotor,EUR,none")
PATTERN = table("pattern,month,share\np,12,0.5\np,24,0.5")


def amounts(*rows):
    return table("\n".join(["portfolio,date,kind,amount,driver,released", *rows]))


def weights(*rows):
    return table("\n".join(["group,driver,date,value", *rows]))


def reserves(*rows):
    return table("\n".join(["group,valuation_date,outstanding", *rows])).assign(accident_period="2023", pattern="p")


def motor(*rows):
    return table("\n".join(["contract,issue_date,start_date,end_date,premium", *rows])).assign(portfolio="Motor")


def by_group(book, column, day):
    found = book.balances(day, by="group")
    return dict(zip(found["group"], map(float, found[column]), strict=True))


def parts(book):
    trail = book.trail(event="AmountAllocated")
    return [
        (name, float(text.split(";")[0].split()[-1]))
        for name, text in zip(trail["group"], trail["detail"], strict=True)
    ]


def test_a_share_of_a_risk_adjustment_ends_with_the_claims_that_it_went_by(book):
    """100 is shared equally. Then all of 40 goes to A, since B has paid. At last both have paid, and none is left."""
    days = ["2023-03-31", "2023-06-30", "2023-09-30"]
    outstanding = {"A": (500, 500, 0), "B": (500, 0, 0)}
    book.load(
        groups=[paa("A"), paa("B")],
        patterns=PATTERN,
        claims=reserves(*(f"{name},{day},{outstanding[name][n]}" for name in "AB" for n, day in enumerate(days))),
        allocations=amounts(
            *(
                f"P,{day},risk_adjustment,{amount},outstanding_claims,2024-12-31"
                for day, amount in zip(days, (100, 40, 0), strict=True)
            )
        ),
    )
    for day in days:
        book.close(day)
    assert [by_group(book, "ra_incurred", day) for day in days] == [
        {"A": 50, "B": 50},
        {"A": 40, "B": 0},
        {"A": 0, "B": 0},
    ]


def test_a_group_that_never_had_a_share_keeps_its_own_risk_adjustment(book):
    book.load(
        groups=[paa("A"), paa("B")],
        patterns=PATTERN,
        claims=reserves("B,2023-03-31,500").assign(risk_adjustment=7),
        drivers=weights("A,risk,2023-01-01,1"),
        allocations=amounts("P,2023-03-31,risk_adjustment,100,risk,2024-12-31"),
    )
    book.close("2023-03-31")
    assert by_group(book, "ra_incurred", "2023-03-31") == {"A": 100, "B": 7}


def test_unpaid_claims_that_no_review_gives_are_warned_of(book):
    unpaid = "group,valuation_date,kind,incurred,date,amount\nB,2023-01-01,claim,2023-02-01,2024-02-01,500"
    book.load(
        groups=[paa("A"), paa("B")],
        patterns=PATTERN,
        claims=reserves("A,2023-03-31,500"),
        cashflows=table(unpaid),
        allocations=amounts("P,2023-06-30,expense,40,outstanding_claims,"),
    )
    assert "B: has unpaid claims but no `claims` by 2023-06-30" in notices(book.close("2023-03-31", "2023-06-30"))


def test_acquisition_costs_go_by_what_was_written_since_the_last_of_them(book):
    """The cohort of 2020 has none of the 200. It is all the first quarter's of 2023, and a quarter of it is expense."""
    book.load(
        portfolios=MOTOR,
        contracts=motor(
            "A,,2020-01-01,2020-12-31,1000", "B,,2023-01-01,2023-12-31,1000", "C,,2024-01-01,2024-12-31,500"
        ),
        allocations=amounts(
            "Motor,2023-01-01,acquisition,200,written_premium,", "Motor,2024-01-01,acquisition,80,written_premium,"
        ),
    )
    book.close("2022-12-31", "2023-03-31", "2024-03-31")
    assert lines(book, 2023, "2023-03-31")["insurance_service_expenses"] == -50
    assert parts(book) == [("Motor 2023 remaining", 200), ("Motor 2024 remaining", 80)]


def test_other_amounts_go_by_the_premium_of_the_contracts_that_cover_their_day(book):
    book.load(
        portfolios=MOTOR,
        contracts=motor("A,,2022-01-01,2022-12-31,900", "B,,2022-07-01,2023-06-30,100", "C,,2023-01-01,2023-12-31,300"),
        allocations=amounts("Motor,2023-03-31,expense,40,written_premium,"),
    )
    book.close("2023-03-31")
    assert parts(book) == [("Motor 2022 remaining", 10), ("Motor 2023 remaining", 30)]


def test_an_equal_share_leaves_out_a_cohort_whose_contracts_have_expired(book):
    book.load(
        portfolios=MOTOR,
        contracts=motor("A,,2022-01-01,2022-12-31,900", "B,,2023-01-01,2023-12-31,300"),
        allocations=amounts("Motor,2023-03-31,expense,40,equal,"),
    )
    book.close("2023-03-31")
    assert parts(book) == [("Motor 2023 remaining", 40)]


NEXT = paa("Next", recognition_date="2024-01-01", coverage_end=YEARS[1])


def test_a_group_that_is_still_to_come_takes_no_part_and_is_warned_of(book):
    book.load(
        groups=[paa("Now"), NEXT],
        drivers=weights("Now,sales,2023-01-01,2", "Next,sales,2023-01-01,1"),
        allocations=amounts("P,2023-06-30,acquisition,90,sales,"),
    )
    assert "and Next none, for not being in the book yet" in notices(book.close(YEARS[0]))
    assert parts(book) == [("Now", 90)]


def test_next_years_group_may_be_loaded_after_the_close_with_a_weight_from_before_it(book):
    book.load(
        groups=paa("Now"),
        drivers=weights("Now,sales,2023-01-01,2"),
        allocations=amounts("P,2023-06-30,acquisition,90,sales,"),
    )
    book.close(YEARS[0])
    book.load(groups=NEXT, drivers=weights("Next,sales,2023-01-01,1"))
    book.verify(reperform=True)


def test_so_may_a_renewal_that_was_issued_before_it(book):
    book.load(
        portfolios=MOTOR,
        contracts=motor("A,,2023-01-01,2023-12-31,1000"),
        allocations=amounts("Motor,2023-12-31,acquisition,100,written_premium,"),
    )
    book.close(YEARS[0])
    book.load(contracts=motor("B,2023-12-15,2024-01-01,2024-12-31,1000").assign(profitability="profitable"))
    book.verify(reperform=True)


def test_a_weight_that_others_have_renewed_and_one_group_has_not_is_warned_of(book):
    book.load(
        groups=[paa("A"), paa("B"), paa("New", recognition_date="2023-02-01")],
        drivers=weights(
            "A,staff,2023-01-01,1", "B,staff,2023-01-01,1", "New,staff,2023-02-01,1", "A,staff,2023-06-30,3"
        ),
        allocations=amounts("P,2023-03-31,expense,30,staff,", "P,2023-06-30,expense,50,staff,"),
    )
    assert "staff" not in notices(book.close("2023-03-31"))
    assert "B, New: has no 'staff' of 2023-06-30" in notices(book.close("2023-06-30"))


@pytest.mark.parametrize(("close", "paid_since"), [("2023-03-31", 0), ("2023-06-30", 9)])
def test_claims_that_are_allocated_later_do_not_stop_an_earlier_ultimate(book, close, paid_since):
    book.load(
        groups=paa(),
        patterns=PATTERN,
        claims=table("group,valuation_date,accident_period,ultimate,pattern\nG,2023-03-31,2023,70,p"),
        actuals=actuals(claim={"2023-02-01": 20}),
        allocations=amounts("P,2023-05-31,claim,9,equal,"),
    )
    book.close(close)
    assert balance(book, "lic", close) == [70 - 20 - paid_since]


@pytest.mark.parametrize(
    ("groups", "row", "fault"),
    [
        ([paa("A"), paa("B", currency="USD")], "P,2023-06-30,expense,9,equal,", "differ in currency or side"),
        ([paa(ra_percent=0.1)], "P,2023-06-30,risk_adjustment,9,equal,2024-06-30", "G would take a part, and has ra_p"),
        ([group()], "P,2023-06-30,underlying_return,9,equal,", "is no VFA group"),
        ([paa()], "P,2022-06-30,expense,9,equal,", "none of its groups is in the book"),
    ],
)
def test_an_amount_that_cannot_be_posted_as_the_book_stands_is_warned_of(book, groups, row, fault):
    assert fault in notices(book.load(groups=groups, allocations=amounts(row)))
    book.load(groups=paa("Unrelated", recognition_date="2024-01-01", coverage_end=YEARS[1]))


def test_an_amount_of_an_unknown_portfolio_is_refused_at_its_row(book):
    with pytest.raises(InputError, match="allocations, row 1.*is an unknown portfolio"):
        book.load(groups=paa(), allocations=amounts("Q,2023-06-30,expense,9,equal,"))


def test_an_amount_may_come_before_the_groups_and_weights_that_share_it(book):
    book.load(groups=NEXT, allocations=amounts("P,2023-06-30,expense,9,equal,"))
    assert "differ in currency or side" in notices(book.load(groups=[paa(), paa("Treaty", side="held")]))
    with pytest.raises(Refused, match="differ in currency or side"):
        book.close(YEARS[0])
    assert "cannot be allocated" not in notices(book.load(drivers=weights("Treaty,equal,2023-01-01,0")))
    book.close(YEARS[0])
    assert parts(book) == [("G", 9)]


def test_amounts_that_are_left_without_groups_are_warned_of_until_others_come(book):
    book.load(groups=[paa(), paa("Other", portfolio="Q")], allocations=amounts("P,2023-06-30,expense,9,equal,"))
    assert "P: has `allocations` and no group" in notices(book.load(groups=paa(), withdraw=True))
    assert "the `allocations` of P are not posted" in notices(book.close(YEARS[0], dry_run=True))
    book.load(groups=paa("Renamed"))
    book.close(YEARS[0])
    assert parts(book) == [("Renamed", 9)]


def test_the_amounts_are_read_as_often_for_many_portfolios_as_for_one(new_book, monkeypatch):
    asked = []
    versions = BookView.record_versions

    def counting(view, tables=None, *more):
        asked.append(tables)
        return versions(view, tables, *more)

    def readings(portfolios):
        book = new_book()
        groups = [paa(name, portfolio=name) for name in portfolios]
        asked.clear()
        book.load(groups=groups, allocations=amounts(*(f"{name},2023-06-30,expense,9,equal," for name in portfolios)))
        book.close(YEARS[0])
        return asked.count(["allocations"])

    monkeypatch.setattr(BookView, "record_versions", counting)
    assert 0 < readings("A") == readings("ABCD")


def test_an_amount_of_a_closed_period_is_refused_though_its_groups_begin_later(book):
    book.load(groups=[paa(), paa("Next", portfolio="Q", recognition_date="2024-01-01", coverage_end=YEARS[1])])
    book.close(YEARS[0])
    with pytest.raises(InputError, match="closed period"):
        book.load(allocations=amounts("Q,2023-06-30,expense,9,equal,"))


def test_weights_that_are_missing_misspelt_or_too_early_are_warned_of(book):
    said = notices(book.load(groups=paa(), allocations=amounts("P,2023-06-30,expense,9,staff,")))
    assert "no group has a weight yet for the expense of 2023-06-30 by 'staff'" in said
    assert "the driver 'staf' has no effect" in notices(book.load(drivers=weights("G,staf,2023-01-01,1")))
    late = paa("Late", recognition_date="2023-09-01")
    said = notices(book.load(groups=late, drivers=weights("G,staff,2023-01-01,1", "Late,staff,2023-01-01,1")))
    assert "Late: its driver has no effect on the amounts that are dated before" in said and "no group has" not in said

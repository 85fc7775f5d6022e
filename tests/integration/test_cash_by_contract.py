"""Actuals that name a contract instead of a group, and listings that are loaded again."""

import sqlite3

import pandas as pd
import pytest
from support.helpers import balance, notices, paa, table

from ifrs17 import Book, InputError

PORTFOLIOS = table("portfolio,currency,curve\nMotor,EUR,none\nMarine,USD,none")
OLD, NEW, MARINE = "Motor 2024 remaining", "Motor 2025 remaining", "Marine 2024 remaining"
CONTRACTS = table("""
    contract,portfolio,issue_date,start_date,end_date,premium
    00123,Motor,2024-01-01,2024-01-01,2024-12-31,1200
    P2,Motor,2024-07-01,2024-07-01,2025-06-30,600
    M1,Marine,2024-01-01,2024-01-01,2024-12-31,900
""")
RENEWAL = table("""
    contract,portfolio,issue_date,start_date,end_date,premium
    00123,Motor,2025-01-01,2025-01-01,2025-12-31,1320
""")


def cash(*rows, header="contract,date,kind,amount"):
    return table("\n".join([header, *rows]))


def held(book):
    actuals = book.inputs()["actuals"]
    return sorted(zip(actuals["group"], map(float, actuals["amount"]), strict=True))


@pytest.fixture
def insurer(book):
    book.load(portfolios=PORTFOLIOS, contracts=CONTRACTS)
    return book


def test_a_contract_may_come_in_the_same_load_as_its_cash(book):
    paid = cash("00123,2024-01-01,premium,1200", "M1,2024-01-05,premium,900")
    totals = book.load(portfolios=PORTFOLIOS, contracts=CONTRACTS, actuals=paid)
    assert held(book) == [(MARINE, 900), (OLD, 1200)]
    assert set(totals[totals["table"] == "actuals"]["currency"]) == {"EUR", "USD"}


@pytest.mark.parametrize(
    ("row", "group"),
    [
        ("2023-12-20,premium,1,", OLD),
        ("2024-12-15,premium,1,", OLD),
        ("2024-12-15,premium,1,2025-01-01", NEW),
        ("2025-02-10,claim,1,2024-11-03", OLD),
        ("2025-02-10,premium,1,2024-12-31", OLD),
        ("2025-01-01,claim,1,", NEW),
        ("2026-03-01,premium,1,", NEW),
    ],
)
def test_a_row_goes_to_the_term_in_force_on_incurred_else_to_the_nearest(insurer, row, group):
    insurer.load(contracts=RENEWAL, actuals=cash(f"00123,{row}", header="contract,date,kind,amount,incurred"))
    assert held(insurer) == [(group, 1)]


def test_between_two_terms_a_row_goes_to_the_nearer_or_else_the_earlier(insurer):
    paid = cash("00123,2025-01-15,claim,1", "00123,2025-01-16,claim,2", "00123,2025-01-17,premium,3")
    insurer.load(contracts=RENEWAL.assign(start_date="2025-02-01"), actuals=paid)
    assert held(insurer) == [(OLD, 1), (OLD, 2), (NEW, 3)]


def test_a_row_keeps_its_group_when_a_renewal_arrives_and_in_a_fresh_book(insurer, tmp_path):
    insurer.load(actuals=cash("00123,2025-01-03,premium,70"))
    listing = cash("00123,2025-01-03,premium,70", "00123,2025-01-09,premium,30")
    insurer.load(contracts=RENEWAL, actuals=listing)
    insurer.inputs(output=tmp_path / "inputs")
    fresh = Book(tmp_path / "fresh.db")
    fresh.load(tmp_path / "inputs")
    fresh.load(actuals=listing)
    assert held(insurer) == held(fresh) == [(OLD, 70), (NEW, 30)]
    with pytest.raises(InputError, match=f"in another group already, {OLD}"):
        insurer.load(actuals=listing.assign(group=NEW, by_contract="yes"))


def test_a_renewal_premium_in_advance_recognises_its_group_or_else_is_questioned(insurer):
    early = cash("00123,2024-12-15,premium,1320")
    assert "premium of its renewal" in notices(insurer.load(contracts=RENEWAL, actuals=early, check=True))
    assert "premium of its renewal" not in notices(
        insurer.load(contracts=RENEWAL, actuals=early.assign(incurred="2025-01-01"))
    )
    insurer.close("2024-12-31", "2025-01-31")
    assert balance(insurer, "lrc", ["2024-12-31", "2025-01-31"], group=NEW) == [1320, 1210]


def test_a_premium_waits_for_its_late_contract_and_is_then_booked_with_it(insurer):
    """The first contract of its group began on 1 January, and both come in March. Three months have earned 330."""
    insurer.close("2025-02-28")
    paid = cash("P7,2025-01-05,premium,1320")
    with pytest.raises(InputError, match="is no contract"):
        insurer.load(actuals=paid, late=True)
    insurer.load(contracts=RENEWAL.assign(contract="P7", issue_date="2025-01-01"), actuals=paid, late=True)
    insurer.close("2025-03-31")
    assert balance(insurer, "lrc", "2025-03-31", group=NEW) == [1320 - 330]
    insurer.verify(reperform=True)


def test_some_rows_may_name_a_group_and_others_a_contract(insurer):
    rows = (f"{OLD},,2024-02-01,expense,10", ",M1,2024-02-01,premium,900", "-,P2,2024-07-01,premium,600")
    insurer.load(actuals=cash(*rows, header="group,Policy No.,date,kind,amount"))
    assert held(insurer) == [(MARINE, 900), (OLD, 10), (OLD, 600)]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("contract,date,kind,amount\nP2,2024-07-01,premium,1\nP9,2024-07-01,premium,2", "row 3.*'P9' is no contract"),
        ("contract,date,kind,amount\nP2,2024-07-01,premium,1\n,2024-07-01,premium,2", "row 3.*contract.* is blank"),
        ("group,contract,date,kind,amount\n,P2,2024-07-01,premium,1\n,,2024-07-01,premium,2", "row 3.*group.*blank"),
        ("contract,date,kind,amount,currency\nP2,2024-07-01,premium,1,EUR\nM1,2024-07-01,premium,2,EUR", "row 3.*USD"),
    ],
)
def test_a_row_that_cannot_be_placed_is_refused_with_its_file_and_row(insurer, tmp_path, text, fault):
    (tmp_path / "actuals.csv").write_text(text)
    with pytest.raises(InputError, match=f"actuals.csv.*{fault}"):
        insurer.load(tmp_path / "actuals.csv")
    assert "actuals" not in insurer.inputs()


def test_a_number_that_has_lost_its_zeros_is_still_the_same_contract(insurer):
    as_a_number = pd.DataFrame({"contract": [123], "date": ["2024-01-01"], "kind": ["premium"], "amount": [1200]})
    assert "123 as 00123" in notices(insurer.load(actuals=as_a_number))
    insurer.load(actuals=as_a_number)
    insurer.load(actuals=cash("00123,2024-01-01,premium,1200"))
    assert held(insurer) == [(OLD, 1200)]


def test_beside_a_group_a_contract_is_only_a_detail(book):
    book.load(groups=paa())
    rows = ("G,A,1,2023-01-01,premium,100", "G,#N/A,2,2023-01-01,premium,200")
    loaded = book.load(actuals=cash(*rows, header="group,contract,policy,date,kind,amount"))
    assert "ignored" not in notices(loaded)
    assert book.inputs()["actuals"].columns.tolist() == ["group", "date", "kind", "amount"]
    assert held(book) == [("G", 300)]


def test_cash_that_came_by_group_is_not_counted_again_by_contract_nor_the_other_way(insurer):
    insurer.load(actuals=cash(f"{OLD},2024-07-01,premium,700", header="group,date,kind,amount"))
    again = insurer.load(
        actuals=cash("00123,2024-07-01,premium,100", "P2,2024-07-01,premium,600", "P2,2024-08-01,claim,5")
    )
    assert "2 rows (700.00) are in the book in another form" in notices(again)
    insurer.load(actuals=cash(f"{OLD},P2,2024-08-01,claim,5", header="group,contract,date,kind,amount"))
    assert held(insurer) == [(OLD, 5), (OLD, 700)]


def test_a_correction_in_the_other_form_is_questioned(insurer):
    insurer.load(actuals=cash(f"{OLD},2024-07-01,premium,700", header="group,date,kind,amount"))
    other = cash("P2,2024-07-01,premium,600")
    assert "another form" not in notices(insurer.load(actuals=other, check=True))
    assert "with another sum, and were added" in notices(insurer.load(actuals=other, replace=True))


def test_a_row_is_corrected_and_withdrawn_by_its_contract(insurer):
    insurer.load(actuals=cash("00123,2024-07-01,premium,100", "P2,2024-07-01,premium,600"))
    with pytest.raises(InputError, match="the book has amount 600; the load has amount 500"):
        insurer.load(actuals=cash("P2,2024-07-01,premium,500"))
    insurer.load(actuals=cash("P2,2024-07-01,premium,500"), replace=True)
    insurer.load(actuals=cash("00123,2024-07-01,premium,100"), withdraw=True)
    assert held(insurer) == [(OLD, 500)]


def test_signs_follow_the_side_of_the_contracts_group(book):
    treaty = table("contract,portfolio,group,start_date,end_date,premium\nT1,P,Treaty,2023-01-01,2023-12-31,400")
    book.load(groups=paa("Treaty", side="held"), contracts=treaty)
    book.load(actuals=cash("T1,2023-01-01,premium,-400", "T1,2023-06-01,claim,90"), signs="outflows-negative")
    assert held(book) == [("Treaty", 90), ("Treaty", 400)]


def test_daily_loads_take_little_more_room_than_one(insurer, tmp_path):
    def day(number):
        rows = (f"P2,2024-07-{number:02},premium,1,R{row}" for row in range(300))
        return cash(*rows, header="contract,date,kind,amount,reference")

    def stored_bytes(book):
        with sqlite3.connect(book.location) as database:
            return database.execute("select sum(length(data)) from blobs").fetchone()[0]

    days = [day(number) for number in range(1, 9)]
    at_once = Book(tmp_path / "once.db")
    at_once.load(portfolios=PORTFOLIOS, contracts=CONTRACTS, actuals=pd.concat(days))
    for listing in days:
        insurer.load(actuals=listing)
    assert "2,400 rows unchanged" in notices(insurer.load(actuals=pd.concat(days)))
    assert stored_bytes(insurer) < 1.1 * stored_bytes(at_once)


def test_a_renewal_paid_under_the_old_term_is_earned_once_and_can_be_moved(book):
    paid = cash("00123,2024-01-01,premium,1200", "00123,2024-12-15,premium,1320")
    book.load(portfolios=PORTFOLIOS, contracts=pd.concat([CONTRACTS[:1], RENEWAL]), actuals=paid)
    assert "1,320.00 EUR beyond its contracts, which stays in the LRC" in notices(book.close("2024-12-31"))
    assert balance(book, "lrc", ["2024-12-31"]) == [1320]

    moved = "00123,2025-01-05,premium,-1320,2024-12-15", "00123,2025-01-05,premium,1320,2025-01-01"
    book.load(actuals=cash(*moved, header="contract,date,kind,amount,incurred"))
    assert "beyond" not in notices(book.close("2025-01-31"))
    assert balance(book, "lrc", ["2025-01-31"]) == [1320 - 110]
    assert balance(book, "lrc", ["2025-01-31"], group=NEW) == [1320 - 110]


def test_a_write_off_is_set_off_against_a_refund_on_the_next_term_until_that_is_paid(book):
    terms = table("""
        contract,portfolio,start_date,end_date,premium,cancellation_date
        P,Motor,2024-01-01,2024-06-30,600,
        P,Motor,2024-07-01,2024-12-31,600,2024-09-30
        Q,Motor,2024-01-01,2024-12-31,1200,
    """)
    paid = ["P,2024-01-01,premium,570", "P,2024-06-30,write_off,30", "P,2024-07-01,premium,600"]
    paid += ["Q,2024-01-01,premium,1200", "P,2024-10-05,premium,-300"]
    book.load(portfolios=PORTFOLIOS, contracts=terms, actuals=cash(*paid))
    book.close("2024-06-30", "2024-09-30", "2024-12-31")
    written_off = book.premiums_due(["2024-06-30", "2024-09-30", "2024-12-31"])["written_off"]
    assert list(written_off) == [30, 0, 30]

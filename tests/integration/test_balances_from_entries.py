"""Balances are the sum of the entries: what a close stores as its state plays no part in them."""

import json

from support.helpers import YEARS, actuals, balance, estimate, group, notices, rows
from support.stored_books import database

from ifrs17 import Book
from ledger.domain.events.periods import PeriodClosed


def falsify_stored_balances(location):
    placeholder = "%s" if "://" in location else "?"
    with database(location, unguarded=True) as connection:
        closes = connection.execute(f"SELECT id, state FROM events WHERE topic = '{PeriodClosed.TOPIC}'").fetchall()
        for position, stored in closes:
            event = json.loads(bytes(stored))
            event["state"]["balances"] = {"csm": 1}
            update = f"UPDATE events SET state = {placeholder} WHERE id = {position}"
            connection.execute(update, [json.dumps(event).encode()])
        connection.execute("""UPDATE closings SET summary = '[true, {"csm": 1}, {}, {}, {}]'""")
    assert closes


def reported(book):
    return [rows(report) for report in (book.balances(YEARS[0]), book.statements(), book.disclose("lrc-lic"))]


def test_balances_do_not_depend_on_the_stored_state(location):
    book = Book(location)
    before = reported(book)
    falsify_stored_balances(location)
    assert balance(book, "csm", YEARS[0]) == [200]  # 900 of premiums less 600 of claims, with a third released
    assert reported(book) == before
    with book._store.open_for_writing(create=False, keep=True) as (tables, _):
        tables.rebuild()
    assert reported(book) == before


def test_the_balances_of_many_large_groups_add_up_beyond_64_bits(new_location):
    names = [f"G{number}" for number in range(1200)]
    premium = 8 * 10**13
    book = Book(new_location())
    book.load(
        groups=repeated(group(), names),
        cashflows=repeated(estimate(premium=premium, claim=[0, 0, premium]), names),
        actuals=repeated(actuals(premium=premium), names),
    )
    book.close(YEARS[0])
    assert list(book.balances()["total"]) == [len(names) * premium]  # 9.6e18 cents


def repeated(table, names):
    return table.assign(group=[names] * len(table)).explode("group", ignore_index=True)


def test_costs_paid_before_the_first_group_are_in_the_trial_balance_and_need_no_accrual(book):
    terms = group(recognition_date="2025-01-01")
    paid = actuals(acquisition={"2023-06-01": 100})
    book.load(groups=terms, cashflows=estimate("2025-01-01", premium=900, claim=[200]), actuals=paid)
    assert "accrued" not in notices(book.close("2023-12-31"))
    trial_balance = book.trial_balance()
    assert trial_balance.set_index("account").at["acquisition_asset", "debit"] == trial_balance["credit"].sum() == 100

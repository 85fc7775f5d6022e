"""The estimates of one date keep the order of their files, new business among them."""

import pandas as pd
import pytest
from support.helpers import YEARS, estimate, group, notices

from ifrs17 import InputError
from ledger.inputs import step_places

STEPS = {
    "a": estimate(YEARS[0], step="a", claim=[310]),
    "b": estimate(YEARS[0], step="b", expense=[5]),
    "new": estimate(YEARS[0], cause="new_business", step="new", premium=500, claim=[200]),
}


def steps(*names):
    return pd.concat([STEPS[name] for name in names])


def stored_order(book):
    return list(dict.fromkeys(book.inputs()["cashflows"]["step"]))


@pytest.mark.parametrize("order", [("a", "b", "new"), ("a", "new", "b"), ("new", "b", "a")])
def test_the_order_is_that_of_the_rows_the_files_and_the_loads(new_book, tmp_path, order):
    one_file, files, loads, wide, fresh = (new_book() for _ in range(5))
    one_file.load(groups=group(), cashflows=steps(*order))
    files.load(groups=group(), cashflows=[STEPS[name] for name in order])
    for name in order:
        loads.load(groups=group(), cashflows=STEPS[name])
    kinds = ["premium", "expense", "claim"]
    rows = steps(*order)
    columns = {kind: rows["amount"].where(rows["kind"] == kind) for kind in kinds}
    wide.load(groups=group(), cashflows=rows.drop(columns=["kind", "amount"]).assign(**columns))
    loads.inputs(output=tmp_path / "stored")
    fresh.load(tmp_path / "stored")
    assert [stored_order(book) for book in (one_file, files, loads, wide, fresh)] == [list(order)] * 5


def test_new_business_changes_its_place_only_when_it_is_replaced(book):
    book.load(groups=group(), cashflows=steps("a", "new"))
    assert "keep the order that the book has" in notices(book.load(cashflows=steps("new", "a")))
    assert stored_order(book) == ["a", "new"]
    book.load(cashflows=steps("new", "a"), replace=True)
    assert stored_order(book) == ["new", "a"]


def test_in_a_closed_period_only_a_restatement_moves_it(book):
    book.load(groups=group(), cashflows=[estimate(premium=900, claim=[200] * 3), steps("a", "new")])
    book.close(YEARS[0])
    assert "keep the order that the book has" in notices(book.load(cashflows=steps("new", "a"), replace=True))
    book.restate(cashflows=steps("new", "a"), reason="The step holds the new business")
    assert stored_order(book) == ["", "new", "a"]


@pytest.mark.parametrize(
    ("first", "second", "order"),
    [
        ("a", "new a", "new a"),
        ("new", "a new", "a new"),
        ("a b", "a new b", "a new b"),
        ("a b", "new a", "new a b"),
        ("new a", "b", "new a b"),
    ],
)
def test_a_further_estimate_goes_where_the_file_has_it_if_no_step_need_change_its_order(book, first, second, order):
    book.load(groups=group(), cashflows=steps(*first.split()))
    book.load(cashflows=steps(*second.split()))
    assert stored_order(book) == order.split()
    book.verify()


@pytest.mark.parametrize("loaded", ["b a", "b new a"])
def test_the_other_steps_change_their_order_only_when_they_are_replaced(book, loaded):
    book.load(groups=group(), cashflows=steps("a", "new", "b"))
    with pytest.raises(InputError, match="step 3 of its date; the load, as step 1"):
        book.load(cashflows=steps(*loaded.split()))
    book.load(cashflows=steps(*loaded.split()), replace=True)
    assert stored_order(book) == ["b", "new", "a"]


def store_as_the_first_release(book, monkeypatch, order):
    """It gave places to the other steps alone."""
    by_date = step_places._by_date
    with monkeypatch.context() as patch:
        patch.setattr(step_places, "_by_date", lambda found: by_date([each for each in found if each[1][2] != "new"]))
        book.load(groups=group(), cashflows=steps(*order))
        book.load(cashflows=STEPS["new"].assign(amount=9), replace=True)
        book.load(cashflows=STEPS["new"], replace=True)


@pytest.mark.parametrize("order", [("a", "b", "new"), ("a", "new", "b"), ("new", "b", "a")])
def test_new_business_that_the_first_release_stored_has_the_place_that_it_had_in_its_file(book, monkeypatch, order):
    store_as_the_first_release(book, monkeypatch, order)
    assert stored_order(book) == list(order)
    assert "cashflows: 4 rows unchanged and skipped" in notices(book.load(cashflows=steps(*order)))
    book.load(cashflows=steps(*order[::-1]), replace=True)
    assert stored_order(book) == list(order[::-1])


def test_it_keeps_that_place_when_the_first_step_is_withdrawn(book, monkeypatch):
    store_as_the_first_release(book, monkeypatch, ("a", "b", "new"))
    book.load(cashflows=STEPS["a"], withdraw=True)
    assert stored_order(book) == ["b", "new"]
    counts, proof = notices(book.load(cashflows=steps("b", "new"))).splitlines()
    assert counts == "cashflows: 3 rows unchanged and skipped." and "3 already held" in proof

"""The estimates of one date keep the order of their files, new business among them."""

import pandas as pd
import pytest
from support.helpers import YEARS, estimate, group, notices

from ifrs17 import InputError
from ledger.inputs.tables import estimates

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
    with pytest.raises(InputError, match="step 2 of its date; the load, as step 1"):
        book.load(cashflows=steps("new", "a"))
    book.load(cashflows=steps("new", "a"), replace=True)
    assert stored_order(book) == ["new", "a"]


@pytest.mark.parametrize("order", [("a", "b", "new"), ("a", "new", "b"), ("new", "b", "a")])
def test_new_business_that_the_first_release_stored_has_the_place_that_it_had_in_its_file(book, monkeypatch, order):
    by_date = estimates._steps_by_date
    with monkeypatch.context() as first_release:  # which gave places to the other steps alone
        first_release.setattr(
            estimates, "_steps_by_date", lambda found: by_date([each for each in found if each[1][2] != "new"])
        )
        book.load(groups=group(), cashflows=steps(*order))
        book.load(cashflows=STEPS["new"].assign(amount=9), replace=True)
        book.load(cashflows=STEPS["new"], replace=True)
    assert stored_order(book) == list(order)
    assert "cashflows: 4 rows unchanged and skipped" in notices(book.load(cashflows=steps(*order)))
    book.load(cashflows=steps(*order[::-1]), replace=True)
    assert stored_order(book) == list(order[::-1])

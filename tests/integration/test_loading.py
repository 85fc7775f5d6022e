"""Loading again, loading late, and closing again."""

import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, notices, rows, run

from ifrs17 import InputError, Refused


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "in"
    path.mkdir()
    tables = {"groups": group(), "cashflows": estimate(premium=900, claim=[200] * 3), "actuals": actuals(premium=900)}
    for name, frame in tables.items():
        frame.to_csv(path / f"{name}.csv", index=False)
    return path


def test_loading_again_stores_only_what_is_new(book, folder):
    book.load(folder)
    before = len(book.trail())
    assert "4 rows unchanged and skipped" in notices(book.load(folder))
    book.load(groups=group(side="issued", premium_variance_to_csm=1, model="BBA"))
    assert len(book.trail()) == before
    actuals(premium={"2023-01-01": 900, "2023-02-01": 5}).to_csv(folder / "actuals.csv", index=False)
    said = notices(book.load(folder))
    assert "actuals: 1 row new, 1 row unchanged" in said and "second payments" not in said


def test_each_input_remembers_its_file_digest_and_rows(book, folder):
    import hashlib

    book.load(folder)
    digest = hashlib.sha256((folder / "cashflows.csv").read_bytes()).hexdigest()
    assert f"cashflows.csv, rows 2-5 (SHA-256 {digest})" in "".join(book.trail("G")["detail"])


def test_an_actual_repeated_by_a_new_file_is_warned_of(book, folder):
    book.load(folder)
    (folder / "actuals.csv").rename(folder / "actuals_march.csv")
    assert "second payments" in notices(book.load(folder))


def test_what_differs_is_refused_with_both_values_unless_replaced_while_open(book, folder):
    book.load(folder)
    changed = estimate(premium=900, claim=[200, 260, 200])
    with pytest.raises(InputError, match="claim 2024-12-31: the book has amount 200; the load has amount 260"):
        book.load(cashflows=changed)
    book.load(cashflows=changed, replace=True)
    book.close(YEARS[0])
    assert balance(book, "pv_remaining", YEARS[0]) == [460]
    for late in ({"cashflows": estimate(premium=1)}, {"actuals": actuals(claim=[5])}, {"groups": group("New")}):
        with pytest.raises(InputError, match="closed period.*ifrs17 restate"):
            book.load(late, replace=True)


def test_a_curve_that_no_closed_group_used_may_be_loaded_late(book):
    book.load(groups=group(curve="base"), cashflows=estimate(premium=9), curves=flat({"2022-12-31": 0.01}))
    book.close(YEARS[0])
    book.load(curves=[flat({"2015-12-31": 0.04}), flat({"2023-06-30": 0.02}, "other")])
    with pytest.raises(InputError, match="closed period for G"):
        book.load(curves=flat({"2023-06-30": 0.02}))


def test_steps_keep_their_file_order_across_loads(book):
    steps = {name: estimate(YEARS[0], step=name, claim=[amount]) for name, amount in (("a", 10), ("b", 20), ("c", 30))}
    book.load(groups=group(), cashflows=[estimate(premium=100), steps["c"], steps["a"]])
    book.load(cashflows=steps["c"].assign(amount=35), replace=True)
    assert balance(book, "pv_remaining", YEARS[0]) == [10]
    with pytest.raises(InputError, match="step 2 of its date; the load, as step 3"):
        book.load(cashflows=[steps["c"].assign(amount=35), steps["b"], steps["a"]])


def test_inputs_loaded_early_wait_for_their_period(book, folder):
    book.load(folder, cashflows=estimate(YEARS[1], claim=[999]))
    book.close(YEARS[0])
    assert balance(book, "pv_remaining", YEARS[0]) == [400]


def test_closing_again_a_dry_run_and_an_earlier_date(book, folder):
    book.load(folder)
    before = len(book.trail())
    dry = book.close(every="quarter", until=2023, dry_run=True)
    assert len(book.trail()) == before and len(dry) == 4
    assert rows(book.close(every="quarter", until=2023)) == rows(dry)
    before = len(book.trail())
    for words in (["2023-06-30"], ["--every", "quarter", "--until", "2023-12-31"]):
        assert run(book, "close", *words).exit_code == 0
    assert len(book.trail()) == before
    with pytest.raises(Refused, match="2023-05-31 is before the last close.*not itself a close"):
        book.close("2023-05-31")


def test_filters_and_dimensions(sample):
    life = sample.balances(tags={"line": "Life"})["total"][0]
    assert life == sample.balances(portfolio=["Term life", "Disability", "Annuities"], by="group")["total"].sum()
    assert list(sample.balances(by="group", profitability="onerous")["group"]) == ["Property 2024"]
    trial = sample.trial_balance(2024)
    assert trial["debit"].sum() == trial["credit"].sum() > 0


def test_an_actual_whose_date_was_corrected_is_warned_of_until_withdrawn(book, folder):
    book.load(folder)
    actuals(premium={"2023-01-02": 900}).to_csv(folder / "actuals.csv", index=False)
    assert "take the old row out" in notices(book.load(folder))
    book.load(actuals=actuals(premium=900), withdraw=True)
    assert balance(book, "csm", YEARS[0]) == [200]


def test_a_paa_policy_on_another_model_is_warned_of(book):
    assert "acquisition applies only to PAA groups" in notices(book.load(groups=group(acquisition="expense")))

"""Correcting the past without changing it."""

import pandas as pd
import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, notices, rows, table

from ifrs17 import Book, InputError, Refused


@pytest.fixture
def closed(book):
    names = ("G", "Other", "T")
    book.load(
        groups=[group(curve="base"), group("Other", portfolio="Q"), group("T", side="held", portfolio="R")],
        curves=flat({"2023-01-01": 0}),
        reinsurance=table("held_group,underlying_group,share\nT,G,0.5"),
        cashflows=[estimate(name=name, premium=900, claim=[200] * 3) for name in names],
        actuals=[actuals(name, premium=900, claim=[200] * 3) for name in names],
    )
    book.close(*YEARS[:2])
    return book


def reclosed(book):
    return sorted({(row["group"], str(row["date"])) for row in rows(book.trail(event="PeriodReopened"))})


def test_only_the_groups_and_closes_affected_are_reclosed(closed):
    moved = closed.restate(actuals=actuals(claim={YEARS[1]: 260}), reason="late invoice")
    assert reclosed(closed) == [("G", YEARS[1]), ("T", YEARS[1])]
    assert rows(moved[moved["line"] == "profit"].iloc[:, 1:]) == [
        {"group": "G", "currency": "EUR", "line": "profit", "before": 100, "after": 40, "difference": -60}
    ]


def test_a_curve_recloses_its_users_and_their_treaties(closed):
    closed.restate(curves=flat({"2023-06-30": 0.02}), reason="missing curve")
    assert reclosed(closed) == [(name, date) for name in "GT" for date in YEARS[:2]]


def test_a_driver_recloses_its_whole_portfolio(book):
    drivers = pd.DataFrame({"group": ["A", "B"], "driver": "staff", "date": "2023-01-01", "value": 1})
    allocations = table("portfolio,date,kind,amount,driver\nP,2023-06-30,expense,90,staff")
    book.load(groups=[group(name, model="PAA") for name in "AB"], drivers=drivers, allocations=allocations)
    book.close(YEARS[0])
    moved = book.restate(drivers=drivers[:1].assign(value=2), reason="head count")
    assert list(moved[moved["line"] == "profit"]["after"]) == [-60, -30]


def test_a_dry_run_and_a_refused_restatement_store_nothing(closed):
    before = rows(closed.verify())
    assert len(closed.restate(cashflows=estimate(premium=900), reason="test", dry_run=True))
    with pytest.raises(Refused, match="no new_business estimate"):
        closed.restate(cashflows=estimate(premium=900), reason="test", withdraw=True)
    with pytest.raises(Refused, match="Give a reason"):
        closed.restate(cashflows=estimate(premium=900), reason=" ")
    assert rows(closed.verify()) == before


def test_a_withdrawn_group_leaves_the_figures_but_not_the_journal(closed):
    position = closed.label("before")
    closed.restate(groups=group("Other"), withdraw=True, reason="not ours")
    assert list(closed.balances(by="group")["group"]) == ["G", "T"]
    assert balance(closed, "total", YEARS[1], group="Other", known_at=position) == [300]
    journal = closed.journal(2023, 2024)
    net = journal[journal["group"] == "Other"].groupby("account")[["debit", "credit"]].sum()
    assert net["debit"].any() and (net["debit"] == net["credit"]).all()
    assert set(closed.diff("before", group="Other")["after"]) == {0}
    with pytest.raises(InputError, match="T cannot cover G"):
        closed.restate(groups=group(), withdraw=True, reason="not ours")


def test_entries_keep_the_currency_that_they_were_made_in(closed):
    closed.restate(groups=group("Other", portfolio="Q", currency="JPY"), reason="wrong currency")
    journal = closed.journal(2023, 2023, group="Other")
    cash = journal[journal["description"].str.endswith("Premiums") & (journal["account"] == "cash")]
    assert cash[["debit", "credit", "currency"]].to_numpy().tolist() == [
        [900, 0, "EUR"],
        [0, 900, "EUR"],
        [900, 0, "JPY"],
    ]


def test_known_at_takes_a_label_a_position_or_a_time_and_diff_says_who_and_why(closed):
    reported, last = rows(closed.income(2023, 2024)), rows(closed.history())[-1]
    closed.label("2024-annual-report")
    Book(closed.location, actor="actuary").restate(
        cashflows=estimate(premium=900, claim=[200, 200, 290]), reason="lapses"
    )
    assert rows(closed.income(2023, 2024)) != reported
    for point in ("2024-annual-report", last["position"], last["recorded_at"], last["position"] + 4):
        assert rows(closed.income(2023, 2024, known_at=point)) == reported
    changed = closed.diff("2024-annual-report")
    assert set(zip(changed["recorded_by"], changed["reason"], strict=True)) == {("actuary", "lapses")}
    assert set(closed.trail(actor="actuary")["change"]) == set(closed.trail(load=last["position"] + 4)["change"])
    for point, cause in (
        ("2024-anual-report", "Did you mean"),
        ("2001-01-01", "Nothing was known"),
        (10**6, "log ends"),
    ):
        with pytest.raises(Refused, match=cause):
            closed.balances(known_at=point)
    with pytest.raises(Refused, match="never moves"):
        closed.label("2024-annual-report")


def test_a_locked_close_needs_an_unlock(closed):
    closed.lock(YEARS[0])
    closed.restate(actuals=actuals(claim={YEARS[1]: 1}), reason="open period")
    correction = {"actuals": actuals(claim=[1]), "reason": "signed period"}
    with pytest.raises(Refused, match="2023-12-31 is locked"):
        closed.restate(**correction)
    closed.reopen()
    with pytest.raises(Refused, match="is locked"):
        closed.reopen()
    closed.unlock(reason="approved by the audit committee")
    assert "reclosed G, T" in notices(closed.restate(**correction))
    assert len(closed.trail(event="BookUnlocked")) == 1


def test_every_reported_figure_is_the_sum_of_its_explanation(sample):
    for line, amount in sample.balances(2024).iloc[0, 2:].items():
        assert sample.explain(line, at=2024)["amount"].sum() == amount
    for row in rows(sample.income(2024, 2024)):
        assert sample.explain(row["line"], 2024, 2024)["amount"].sum() == row["amount"]


def test_the_inputs_behind_a_close_reproduce_it(sample, book, tmp_path):
    sample.inputs("2023-12-31", output=tmp_path / "again")
    book.load(tmp_path / "again")
    book.close(every="quarter", until=2023)
    assert rows(book.income(2023, 2023, by="group")) == rows(sample.income(2023, 2023, by="group"))
    assert "2024" not in "".join(map(str, book.inputs()["cashflows"]["valuation_date"]))


def test_a_full_retrospective_transition_reverses_the_close_that_held_an_acquisition_asset(book):
    """The 30 paid in advance becomes history. It takes the CSM from 300 to 270, and each year earns a third."""
    paid = pd.concat([actuals(start="2022-06-30", acquisition=30), actuals(premium=900, claim=[200, 200, 200])])
    book.load(groups=group(), cashflows=estimate(premium=900, claim=[200, 200, 200]), actuals=paid)
    book.close(2022, 2023, 2024)
    book.restate(transition=table("group,approach,date\nG,full_retrospective,2024-01-01"), reason="transition")
    assert book.balances(2022).empty
    assert balance(book, "csm", [2024]) == [90]
    assert set(book.verify(reperform=True)["result"]) == {"ok"}

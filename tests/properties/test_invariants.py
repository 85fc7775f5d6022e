"""What always holds (docs/method.md), over seeded random books of every model.

That the liability equals a fresh valuation is checked before each close is stored, and against an independent
calculation in test_simple_model.py.
"""

import random
from collections import Counter

import pandas as pd
import pytest
from support import input_facts
from support.dice import DAY
from support.helpers import near, rows
from support.random_books import END, START, RandomBook
from support.roll_forwards import as_rows, roll_forwards

SEEDS = range(12)


def by_group(frame, column, **where):
    totals = Counter()
    for row in rows(frame):
        if all(row[name] in values for name, values in where.items()):
            totals[row["group"]] += row[column]
    return totals


@pytest.mark.parametrize("seed", SEEDS)
def test_entries_balance_and_explain_the_result(seed, book):
    random_book = RandomBook(seed, runs_off=True)
    random_book.into(book)
    journal = book.journal(START, END)
    assert (journal.groupby("entry")["debit"].sum() == journal.groupby("entry")["credit"].sum()).all()
    cash = journal[journal["account"] == "cash"].assign(net=lambda frame: frame["debit"] - frame["credit"])
    for close in random_book.closes:
        balances, income = book.balances(close, by="group"), book.income(START, close, by="group")
        result = by_group(income, "amount", line=["comprehensive_income"])
        elsewhere = by_group(income, "amount", line=["investment_income", "other_expenses"])
        received = by_group(cash[cash["date"] <= close], "net")
        for row in rows(balances):
            name = row["group"]
            assert received[name] - row["total"] == result[name] - elsewhere[name]
            if not name.startswith("Held"):
                assert min(row["csm"], row["loss_component"]) == 0
    assert not balances.iloc[:, 3:].to_numpy().any(), "a group that has run off stands at exactly zero"
    oci = by_group(income, "amount", line=["oci"])
    for terms in random_book.rows["groups"]:
        assert float(oci[terms["group"]]) == near(input_facts.oci_that_stays(random_book.rows, terms), 0.001)


@pytest.mark.parametrize("seed", SEEDS)
def test_without_finance_lifetime_revenue_is_premiums_less_investment_components(seed, book):
    random_book = RandomBook(seed, models=("GMM", "GMM", "PAA"), held=False, discounted=False, runs_off=True)
    random_book.without("guarantee_value").into(book)  # its running off is finance
    cash = random_book.tables["actuals"]
    premiums, repaid = (by_group(cash, "amount", kind=[kind]) for kind in ("premium", "investment_component"))
    revenue = by_group(book.income(START, END, by="group"), "amount", line=["insurance_revenue"])
    assert len(revenue) == 3
    for name, amount in revenue.items():
        assert float(amount) == near(premiums[name] - repaid[name], 0.001)


@pytest.mark.parametrize("seed", range(5))
def test_monthly_and_yearly_closes_agree_when_all_goes_as_expected(seed, new_book):
    found = []
    for every in ("month", "year"):
        book = new_book()
        book.load(RandomBook(seed, models=("GMM",) * 3, held=False, calm=True, runs_off=True).tables)
        book.close(every=every, until="2025-12-31")
        found.append(book.balances([2023, 2024, 2025], by="group")[["lrc", "lic"]].astype(float).to_numpy())
    assert found[0] == near(found[1], 0.1)


@pytest.mark.parametrize("seed", range(5))
def test_income_adds_up_between_any_dates(seed, book):
    random_book = RandomBook(seed, runs_off=True)
    random_book.into(book)
    first, middle, last = sorted(random_book.dice.day(START, END - 2 * DAY) for _ in range(3))

    def income(start, end):
        return {(r["group"], r["line"]): r["amount"] for r in rows(book.income(start, end, by="group")) if r["amount"]}

    whole, parts = income(first, last + DAY), Counter(income(first, middle))
    parts.update(income(middle + DAY, last + DAY))
    assert whole and whole == {key: amount for key, amount in parts.items() if amount}


@pytest.mark.parametrize("seed", range(5))
def test_an_accrual_is_what_a_close_on_that_day_would_book(seed, book):
    random_book = RandomBook(seed, runs_off=True)
    day = random_book.closes[0]
    for terms in random_book.rows["groups"]:
        if terms["recognition_date"] <= day:  # a group without any cash would accrue as expected
            random_book.add_actual(terms, day, "premium", 0, reference="Nil return")
    book.load(random_book.tables)
    accrued = rows(book.balances(day, by="group")), rows(book.income(START, day, by="group"))
    book.close(day)
    assert accrued == (rows(book.balances(day, by="group")), rows(book.income(START, day, by="group")))


@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_rows_files_and_loads_changes_no_figure(seed, new_book):
    random_book = RandomBook(seed, runs_off=True)
    plain, shuffled = random_book.into(new_book()), new_book()
    tables = {name: frame.sample(frac=1, random_state=seed) for name, frame in random_book.tables.items()}
    flows, cash = tables.pop("cashflows").fillna({"step": ""}), tables.pop("actuals")
    # The steps of one date apply in the order in which they first appear, so that order alone is kept.
    place_of_step = flows.sort_index().groupby(["group", "valuation_date", "step"], sort=False).ngroup()
    flows = flows.assign(place=place_of_step).sort_values("place", kind="stable").drop(columns="place")
    shuffled.load(tables)
    for name in random.Random(seed).sample(sorted(set(flows["group"])), 6):
        own = flows[flows["group"] == name]
        first_step = own[own["step"] == ""]
        shuffled.load(cashflows=[first_step[::2], first_step[1::2], own[own["step"] != ""]])
    for _, quarter in cash.groupby("kind"):
        shuffled.load(actuals=quarter)
    shuffled.close(*random_book.closes)
    columns = ["date", "group", "account", "debit", "credit", "description"]
    assert rows(plain.journal(START, END)[columns]) == rows(shuffled.journal(START, END)[columns])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_roll_forward_fed_back_as_valuations_gives_the_same_postings(seed, new_book):
    random_book = RandomBook(seed, models=("GMM", "GMM", "VFA"), held=False, runs_off=True)
    for row in random_book.rows["cashflows"]:
        if row["step"]:  # a valuation has one step of each name
            row["step"] += f" {row['valuation_date']}"
    from_flows, from_values, found = random_book.into(new_book()), new_book(), []
    with_oci = {terms["group"]: terms["oci"] != "no" for terms in random_book.rows["groups"]}
    for close in random_book.closes:
        for group, roll in roll_forwards(from_flows, close, list(with_oci)).items():
            found += [{"group": group, "date": close, **row} for row in as_rows(roll, with_oci[group])]
    from_values.load(random_book.tables | {"cashflows": [], "valuations": pd.DataFrame(found)})
    from_values.close(*random_book.closes)
    columns = ["date", "group", "account", "debit", "credit", "description"]
    assert rows(from_flows.journal(START, END)[columns]) == rows(from_values.journal(START, END)[columns])


def ceded_costs_keep_step(terms, kinds):
    """What a reinsurer pays towards acquisition is part of its premium (86(b)), and comes under its policies."""
    if "acquisition" not in kinds:
        return True
    if terms["model"] == "GMM":
        return terms["premium_variance_to_csm"] == 1
    return terms["paa_interest"] == "no" and terms["acquisition"] == "defer"


@pytest.mark.parametrize("model", ["GMM", "PAA"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_full_quota_share_leaves_nothing(seed, model, book):
    random_book = RandomBook(seed, models=(model,), held=False, runs_off=True)
    random_book.without("investment_income", "other_expense")  # which no treaty shares
    terms = random_book.rows["groups"][0]
    random_book.rows["groups"].append(terms | {"group": "Treaty", "side": "held"})
    link = {"held_group": "Treaty", "underlying_group": "G0", "share": 1, "derive": "yes", "costs": "yes"}
    random_book.rows["reinsurance"].append(link)
    random_book.into(book)
    assert book.income(START, END, side="issued")["amount"].any()
    is_in_step = ceded_costs_keep_step(terms, {row["kind"] for row in random_book.rows["cashflows"]})
    net = book.income(START, END, every="close" if is_in_step else None)
    results = ["insurance_service_result", "profit", "oci"] if is_in_step else ["profit", "oci"]
    assert not net[net["line"].isin(results)]["amount"].any()
    assert not book.balances(random_book.closes if is_in_step else END).iloc[:, 2:].to_numpy().any()

"""A forecast is the closes that would follow, on seeded random books."""

import pandas as pd
import pytest
from support.helpers import YEARS, actuals, estimate, rows
from support.random_books import CASH, END, RandomBook
from support.roll_forwards import roll_forwards


def amounts(frame, line, column="amount"):
    return [float(x) for x in frame[frame["line"] == line][column]]


@pytest.mark.parametrize("seed", range(8))
def test_a_forecast_equals_the_closes_that_follow_when_all_goes_as_it_assumed(seed, book):
    source = RandomBook(seed, calm=True).without("guarantee_value")
    terms, guarantee = source.rows["groups"][2], 12.5
    recognised = terms["recognition_date"]
    source.add_estimate(
        terms, recognised, "new_business", None, [{"kind": "guarantee_value", "date": recognised, "amount": guarantee}]
    )
    flows, ends = source.tables["cashflows"], pd.date_range("2024-12-31", END, freq="YE").date
    cash = flows[flows["kind"].isin(CASH)][["group", "date", "kind", "incurred", "amount"]]
    first = cash["date"] <= pd.Timestamp(YEARS[0]).date()
    book.load(source.tables | {"actuals": cash[first]})
    book.close(YEARS[0])
    before = len(book.trail())
    income, balances = (book.forecast(END, every="year", by="group", balances=x) for x in (False, True))
    assert len(book.trail()) == before

    # What it assumed of the VFA group: its finance, but for incurred claims, is the underlying return,
    # and the guarantee runs off with the units.
    finance = {r["to"]: -r["amount"] for r in rows(income) if (r["group"], r["line"]) == ("G2", "insurance_finance")}
    book.load(actuals=cash[~first])
    for day in ends:
        guarantee *= 1 - roll_forwards(book, day, ["G2"])["G2"].units.ratio
        book.load(actuals=actuals("G2", str(day), premium=0).assign(reference="Nil"))  # or it would accrue a return
        on_claims = sum(amounts(book.income(day.year, day, group="G2"), "insurance_finance"))
        book.load(
            cashflows=estimate(str(day), "G2", "financial", guarantee_value=guarantee),
            actuals=actuals("G2", str(day), underlying_return=float(finance.get(day, 0)) + on_claims),
        )
        book.close(day)
    assert rows(book.income("2024-01-01", END, every="year", by="group")) == rows(income)
    assert rows(book.balances(ends, by="group")) == rows(balances)

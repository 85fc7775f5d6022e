"""However a book was corrected, it gives the figures of a fresh one, and still gives those that it reported before."""

import copy
import random

import pandas as pd
import pytest
from support.helpers import rows
from support.random_books import END, START, RandomBook


def figures(book, closes, **options):
    if not closes:
        return None
    income = book.income(START, closes[-1], every="close", by="group", **options)
    return rows(book.balances(closes, by="group", **options)), [row for row in rows(income) if row["amount"]]


def correct(choose, held):
    """Change or withdraw one input of a random book. Returns the arguments of `restate`."""
    name = choose(["cashflows", "cashflows", "actuals", "curves", "groups", "reinsurance"])
    row = choose(held[name])
    identity = {"cashflows": ("group", "valuation_date", "cause", "step"), "curves": ("date",)}.get(name)
    identity = identity or (("group", "date", "kind", "incurred") if name == "actuals" else tuple(row))
    record = [other for other in held[name] if all(other.get(key) == row.get(key) for key in identity)]
    if (name == "actuals" or row.get("step") or name == "reinsurance") and choose([True, False]):
        held[name] = [other for other in held[name] if other not in record]
        return {name: pd.DataFrame(record), "withdraw": True}
    changes = {"groups": {"ra_interest": choose(["yes", "no"])}, "reinsurance": {"share": choose([0.1, 0.45])}}
    changes["curves"] = {"rate": choose([0.01, 0.02])}
    row |= changes.get(name) or {"amount": round(row["amount"] * 1.25, 2)}
    return {name: pd.DataFrame(record)}


@pytest.mark.parametrize("seed", range(4))
def test_any_history_equals_a_fresh_book_and_keeps_every_earlier_point(seed, new_book):
    source, choose = RandomBook(seed, models=("GMM", "VFA", "PAA")), random.Random(seed).choice
    held, book, closes, points = copy.deepcopy(source.rows), new_book(), [], {}
    waiting = [row for row in held["actuals"] if row["date"] > source.closes[0]]
    held["actuals"] = [row for row in held["actuals"] if row["date"] <= source.closes[0]]
    book.load({name: pd.DataFrame(found) for name, found in held.items()})
    for action in ["close", *(choose(["close", "close", "restate", "restate", "reopen", "rebuild"]) for _ in range(9))]:
        if action == "close" and closes[-1:] != [END]:
            closes.append(source.closes[len(closes)])
            if arriving := [row for row in waiting if row["date"] <= closes[-1]]:
                waiting = [row for row in waiting if row["date"] > closes[-1]]
                held["actuals"] += arriving
                book.load(actuals=pd.DataFrame(arriving))
            book.close(closes[-1])
        elif action == "reopen" and closes:
            book.reopen()
            closes.pop()
        elif action == "rebuild":
            book.rebuild()
        else:
            book.restate(**correct(choose, held), reason="correction")
        fresh = new_book()
        fresh.load({name: pd.DataFrame(found) for name, found in held.items() if found})
        if closes:
            fresh.close(*closes)
        assert figures(book, closes) == figures(fresh, closes)
        points[book.history()["position"].iloc[-1]] = list(closes), figures(book, closes)
        for position, (then, reported) in points.items():
            assert figures(book, then, known_at=position) == reported
    book.verify(reperform=True)

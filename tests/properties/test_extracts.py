"""Whatever a policy system does from month to month, and however its extracts are loaded, the book keeps up with it."""

from datetime import date

import pandas as pd
import pytest
from support.dice import DAY, Dice
from support.helpers import notices, rows
from support.simulation import assert_same, postings, seeds

CLOSES = [day.date() for day in pd.date_range("2023-01-31", periods=5, freq="ME")]
RUN_OFF = date(2039, 12, 31)
COLUMNS = ["contract", "portfolio", "issue_date", "start_date", "end_date", "premium", "commission"]
COLUMNS += ["effective_date", "cancellation_date", "combined_ratio"]


class PolicySystem:
    """Each term is a list of parts, which end together."""

    def __init__(self, dice):
        self.dice, self.terms = dice, []

    def write(self, today, number=None, start=None):
        start = start or max(today + self.dice.whole(-70, 30) * DAY, date(2023, 1, 1))
        first = {"contract": number or f"P{len(self.terms)}", "portfolio": self.dice.one_of(["Motor", "Home"])}
        first |= {"start_date": start, "end_date": start + self.dice.one_of([89, 364]) * DAY}
        first |= {"premium": self.dice.amount(900), "commission": self.dice.amount(90)}
        first |= {"issue_date": self.dice.one_of([None, start]), "combined_ratio": self.dice.one_of([None, 1.2])}
        self.terms.append([first])

    def change(self, today):
        dice = self.dice
        parts = dice.one_of(self.terms)
        first = parts[0]
        day = dice.day(first["start_date"], first["end_date"])
        is_latest = [term for term in self.terms if term[0]["contract"] == first["contract"]][-1] is parts
        match dice.one_of(
            ["total", "dated total", "line", "vehicle", "cancel", "lift", "end", "start", "renew", "drift"]
        ):
            case "total":
                first["premium"] = round(first["premium"] + dice.amount(100), 2)
            case "dated total":
                first |= {"premium": round(first["premium"] + dice.amount(100), 2), "effective_date": day}
            case "line":
                parts.append(first | {"premium": dice.one_of([1, -1]) * dice.amount(50), "effective_date": day})
            case "vehicle":
                parts.append(first | {"premium": dice.amount(300), "start_date": day, "effective_date": None})
            case "cancel":
                self._set(parts, cancellation_date=day)
            case "lift":
                self._set(parts, cancellation_date=None)
            case "end" if is_latest:
                self._set(parts, end_date=first["end_date"] + dice.whole(1, 40) * DAY)
            case "start" if len(parts) == 1 and "cancellation_date" not in first:  # or it is written again
                first["start_date"] += dice.whole(1, 10) * DAY
            case "renew" if is_latest:
                self.write(today, first["contract"], first["end_date"] + DAY)
            case "drift":
                self._set(parts, combined_ratio=round(dice.between(0.5, 1.5), 2))

    def _set(self, parts, **cells):
        for part in parts:
            part |= cells

    def snapshot(self):
        parts = [part for term in self.terms for part in term]
        return pd.DataFrame(self.dice.some_of(parts, len(parts)), columns=COLUMNS)


@pytest.mark.parametrize("seed", seeds([0]))
def test_closed_months_stand_and_every_premium_is_earned_in_the_end(new_book, seed):
    dice, book, fresh = Dice(seed), new_book(), new_book()
    policies = {"currency": "EUR", "curve": "none", "earning": dice.one_of(["days", "months"])}
    book.load(settings=pd.DataFrame([{"entity": "Mutual"}]))
    book.load(portfolios=pd.DataFrame([{"portfolio": name} | policies for name in ("Motor", "Home")]))
    system = PolicySystem(dice)
    system.write(CLOSES[0], start=date(2023, 1, 1))
    for close in CLOSES:
        for _ in range(dice.one_of([1, 1, 2])):
            system.write(close)
            for _ in range(5):
                system.change(close)
            book.load(contracts=system.snapshot())
        assert " 0 stored" in notices(book.load(contracts=system.snapshot()))
        book.close(close)
        if dice.chance(0.2):
            book.reopen()
            book.close(close)

    for parts in system.terms:
        for part in parts:
            part["cancellation_date"] = None
    book.load(contracts=system.snapshot())
    book.close(RUN_OFF)
    book.verify(reperform=True)
    income = {row["line"]: float(row["amount"]) for row in rows(book.income("2023", RUN_OFF))}
    assert income["insurance_revenue"] == pytest.approx(system.snapshot()["premium"].sum(), abs=0.05)

    assert "new" not in notices(book.load(book.inputs()))
    fresh.load(book.inputs())
    assert rows(fresh.inputs()["contracts"]) == rows(book.inputs()["contracts"])
    fresh.close(*CLOSES, RUN_OFF)
    assert_same(postings(fresh), postings(book))

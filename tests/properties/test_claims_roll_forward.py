"""On any calendar of closes, a portfolio's claims are its latest review - paid since + accrued since."""

from datetime import date

import pandas as pd
import pytest
from support.dice import DAY, Dice, month_end
from support.helpers import balance, near, paa
from support.simulation import seeds

FIRST_DAY, LAST_DAY = date(2023, 1, 1), date(2024, 12, 31)
CLOSES = [month_end(date(2023 + month // 12, month % 12 + 1, 1)) for month in range(27)]
PATTERN = pd.DataFrame({"pattern": "p", "month": [12, 24], "share": 0.5})


class Portfolio:
    """Two groups that earn by days, with the sum worked out day by day."""

    def __init__(self, seed):
        dice = self.dice = Dice(seed)
        self.year_end = dice.one_of([12, 6, 3])
        self.starts = {"A": FIRST_DAY, "B": dice.day(FIRST_DAY, date(2024, 3, 31))}
        self.premiums = {group: dice.amount(9000) for group in self.starts}
        self.ratios = {FIRST_DAY: 0.6, dice.day(FIRST_DAY + DAY, LAST_DAY): 0.9}
        self.payments = [self._payment(dice.one_of(list(self.starts))) for _ in range(12)]
        self.reviews = {
            day: {year: dice.amount(900) for year in range(self.year_of(FIRST_DAY), self.year_of(day) + 1)}
            for day in sorted({dice.day(FIRST_DAY, LAST_DAY) for _ in range(dice.whole(0, 3))})
        }

    def _payment(self, group):
        incurred = self.dice.day(self.starts[group], LAST_DAY)
        paid = incurred + self.dice.whole(0, 200) * DAY
        return {"group": group, "date": paid, "kind": "claim", "amount": self.dice.amount(900), "incurred": incurred}

    def year_of(self, day):
        return day.year + (day.month > self.year_end)

    def tables(self):
        policies = {"coverage_end": LAST_DAY, "earning": "days", "claims_accrual": "loss_ratio"}
        received = [
            {"group": group, "date": start, "kind": "premium", "amount": self.premiums[group]}
            for group, start in self.starts.items()
        ]
        reviews = [
            {"valuation_date": day, "accident_period": year, "outstanding": amount, "portfolio": "P", "pattern": "p"}
            for day, by_year in self.reviews.items()
            for year, amount in by_year.items()
        ]
        return {
            "settings": pd.DataFrame({"year_end": [self.year_end]}),
            "groups": [paa(group, recognition_date=start, **policies) for group, start in self.starts.items()],
            "patterns": PATTERN,
            "assumptions": pd.DataFrame({"portfolio": "P", "date": [*self.ratios], "loss_ratio": self.ratios.values()}),
            "actuals": pd.DataFrame(received + self.payments),
        } | ({"claims": pd.DataFrame(reviews)} if reviews else {})

    def outstanding(self, close):
        reviewed = max((day for day in self.reviews if day <= close), default=FIRST_DAY - DAY)
        by_year = dict.fromkeys(range(2023, 2026), 0.0) | self.reviews.get(reviewed, {})
        for day in pd.date_range(reviewed + DAY, min(close, LAST_DAY)).date:
            ratio = self.ratios[max(since for since in self.ratios if since <= day)]
            for group, start in self.starts.items():
                by_year[self.year_of(day)] += (
                    (start <= day) * ratio * self.premiums[group] / ((LAST_DAY - start).days + 1)
                )
        for payment in self.payments:
            by_year[self.year_of(payment["incurred"])] -= payment["amount"] * (reviewed < payment["date"] <= close)
        return sum(max(amount, 0.0) for amount in by_year.values())


@pytest.mark.parametrize("seed", seeds(range(3)))
def test_the_liability_is_the_sum_on_any_calendar(seed, book):
    portfolio = Portfolio(seed)
    closes = sorted(portfolio.dice.some_of(CLOSES, 5))
    book.load(portfolio.tables(), signs="natural")
    book.close(*closes)
    assert balance(book, "lic", closes) == near([portfolio.outstanding(close) for close in closes], 0.05)

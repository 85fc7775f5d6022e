"""The ledger against simple_model.py, a second implementation of docs/method.md, on seeded random books."""

import calendar
import random
from datetime import date, timedelta

import pandas as pd
import pytest
import simple_model

from ifrs17 import Book

TOLERANCE = 0.10
FIRST_DAY, LAST_DAY = date(2023, 1, 1), date(2027, 12, 31)
CASH = ("premium", "claim", "expense", "acquisition", "investment_component")
BALANCES = (
    *("pv_remaining", "ra_remaining", "csm", "lrc", "loss_component"),
    *("pv_incurred", "ra_incurred", "lic", "total"),
)
LINES = (
    *("insurance_revenue", "csm_release", "insurance_service_expenses", "onerous_losses"),
    *("reinsurance_premiums", "reinsurance_recoveries", "insurance_service_result"),
    *("insurance_finance", "reinsurance_finance", "investment_income", "other_expenses", "profit", "oci"),
)
DAY = timedelta(1)


class RandomBook:
    """A few groups of every model, with their estimates, actuals, curves, treaties and close dates."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.tables = {name: [] for name in ("groups", "cashflows", "actuals", "curves", "reinsurance")}
        days = {self.day(FIRST_DAY, date(2026, 6, 30)) for _ in range(self.random.randint(3, 8))}
        days |= {day + DAY for day in sorted(days) if self.chance(0.1)}
        self.closes = sorted({*days, LAST_DAY})
        self.add_curves()
        issued = [self.add_group(model, model) for model in ("GMM", "VFA", "PAA")]
        issued.append(self.add_group("GMM 2", "GMM"))
        for model in ("GMM", "PAA"):
            # The rules do not say how much of a PAA group's loss is a day-one loss. That makes no difference to a
            # PAA treaty that was entered into first, so only such a treaty covers one.
            candidates = [terms for terms in issued if model == "PAA" or terms["model"] != "PAA"]
            self.add_group(f"Held {model}", model, self.random.sample(candidates, self.random.randint(1, 2)))
        first = min(terms["recognition_date"] for terms in self.tables["groups"])
        self.closes = [day for day in self.closes if day >= first]

    def chance(self, probability):
        return self.random.random() < probability

    def day(self, first, last):
        """Any day in the range; half of them are the first or last of a month."""
        day = first + timedelta(self.random.randint(0, max(0, (last - first).days)))
        if self.chance(0.5):
            day = day.replace(day=self.random.choice([1, *[calendar.monthrange(day.year, day.month)[1]] * 2]))
        return max(first, min(day, last))

    def day_or_close(self, first, last):
        closes = [day for day in self.closes if first <= day <= last]
        return self.random.choice(closes) if closes and self.chance(0.5) else self.day(first, last)

    def amount(self, size):
        return round(size * self.random.uniform(0.5, 1.5), 2)

    def add_curves(self):
        for day in sorted(
            {date(2020, 1, 1), date(2022, 6, 30), *(self.day_or_close(FIRST_DAY, LAST_DAY) for _ in range(8))}
        ):
            level, slope = self.random.uniform(-0.015, 0.07), self.random.uniform(-0.004, 0.006)
            for term in sorted(self.random.sample([0.25, 0.5, 1, 2, 3, 5], self.random.randint(1, 4))):
                rate = round(level + slope * term, 5)
                self.tables["curves"].append({"curve": "base", "date": day, "term": term, "rate": rate})

    def add_group(self, name, model, covered=()):
        start = self.day(FIRST_DAY, date(2023, 12, 31))
        if self.chance(0.2):
            start = self.day_or_close(FIRST_DAY, date(2023, 12, 31))
        if covered and self.chance(0.7):
            start = min(terms["recognition_date"] for terms in covered)
        terms = {"group": name, "portfolio": name, "model": model, "side": "held" if covered else "issued"}
        terms |= {"currency": "EUR", "recognition_date": start, "curve": "base" if self.chance(0.9) else "none"}
        terms["coverage_end"] = self.day(start + 400 * DAY, date(2026, 12, 31))
        if self.chance(0.2):
            terms["coverage_start"] = self.day(start, start + 60 * DAY)
        options = {"GMM": ("discount_units", "oci"), "VFA": ("discount_units",), "PAA": ("paa_interest", "oci")}[model]
        terms |= {option: "yes" for option in ("ra_interest", *options) if self.chance(0.35)}
        if model == "PAA":
            terms["acquisition"] = self.random.choice(["defer", "defer", "expense"])
        elif self.chance(0.4):
            terms["premium_variance_to_csm"] = self.random.choice([0.0, 0.3, 1.0])
        taken_on = model != "PAA" and not covered and self.chance(0.2)
        if taken_on:
            terms[self.random.choice(["opening_csm", "opening_loss_component"])] = self.amount(1500)
            if model == "GMM" and self.chance(0.7):
                terms["locked_in_date"] = self.day(date(2020, 1, 1), start)
        if covered and self.chance(0.3):
            terms["entered_date"] = start - self.random.choice([30, 200]) * DAY
        if any(underlying["model"] == "PAA" for underlying in covered):
            terms["entered_date"] = FIRST_DAY
        self.tables["groups"].append(terms)
        for underlying in covered:
            link = {"held_group": name, "underlying_group": underlying["group"]}
            self.tables["reinsurance"].append(link | {"share": self.random.choice([0.1, 0.3, 0.5])})
        self.add_estimates(terms, taken_on)
        return terms

    def add_estimates(self, terms, taken_on):
        start, end, issued = terms["recognition_date"], terms["coverage_end"], terms["side"] == "issued"
        odds = {"expense": 0.6, "risk_adjustment": 0.8, "investment_component": 0.35, "coverage_units": 0.65}
        odds |= {"acquisition": 0.6 * issued, "guarantee_value": 0.3 * (issued and terms["model"] != "PAA")}
        kinds = ["premium", "claim", *(kind for kind in odds if self.chance(odds[kind]))]

        later = {self.day_or_close(start + DAY, start + 300 * DAY) for _ in range(self.random.choice([0, 0, 1, 2]))}
        for day in sorted({start, *later}):
            rows = [row for kind in kinds for row in self.future_rows(terms, kind, day, day)]
            outgo = sum(row["amount"] for row in rows if row["kind"] not in ("premium", "coverage_units"))
            premiums = [row for row in rows if row["kind"] == "premium"]
            scale = outgo * self.random.uniform(0.75, 1.35) / sum(row["amount"] for row in premiums)
            for row in premiums:
                row["amount"] = round(row["amount"] * scale, 2)
            self.add_actuals(terms, rows)
            if taken_on and day == start and self.chance(0.5):
                rows += self.incurred_rows("claim", start - 200 * DAY, start - DAY, start)
            self.add_estimate(terms, day, "new_business", None, rows)

        for day in sorted({self.day_or_close(start + DAY, end + 150 * DAY) for _ in range(self.random.randint(0, 5))}):
            for step in self.random.sample(["lapse", "mortality", "inflation"], self.random.randint(1, 3)):
                cause, rows = "financial" if self.chance(0.3) else "non_financial", []
                for kind in kinds:
                    if day < end - 5 * DAY and self.chance(0.4):
                        rows += self.future_rows(terms, kind, day, day + DAY)
                    if kind in simple_model.OUTFLOWS and self.chance(0.25):
                        rows += self.incurred_rows(kind, start, min(day, end), day)
                self.add_estimate(terms, day, cause, step, rows)

        for kind, count in {
            "underlying_return": 5 * (terms["model"] == "VFA"),
            "investment_income": self.chance(0.2),
            "other_expense": self.chance(0.2),
            "coverage_units": 2 * ("coverage_units" in kinds and self.chance(0.3)),
        }.items():
            for _ in range(count):
                size = {"underlying_return": self.random.uniform(-1000, 1500)}.get(kind, 100)
                row = {"group": terms["group"], "date": self.day(start + 70 * DAY, end), "kind": kind}
                self.tables["actuals"].append(row | {"amount": self.amount(size)})

    def future_rows(self, terms, kind, valued, first):
        end = terms["coverage_end"]
        if kind == "guarantee_value":
            return [{"kind": kind, "date": valued, "amount": self.amount(300)}]
        if kind not in ("premium", "acquisition"):
            first = max(first, terms.get("coverage_start", first))
        if kind == "coverage_units":
            days = {end, *(self.day(first + 3 * DAY, end) for _ in range(self.random.randint(0, 4)))}
            return [{"kind": kind, "date": day, "amount": self.amount(100)} for day in sorted(days)]
        if first > valued and self.chance(0.05) and valued > terms["recognition_date"] and kind != "premium":
            return [{"kind": kind, "date": end, "amount": 0.0}]
        size = {"premium": 3000, "claim": 2000, "investment_component": 700}.get(kind, 250)
        days = {self.day_or_close(first, end) for _ in range(self.random.randint(2, 5))}
        if kind in ("premium", "acquisition") and self.chance(0.7):
            days.add(first)
        rows = [{"kind": kind, "date": day, "amount": self.amount(size)} for day in sorted(days)]
        for row in rows:
            if kind == "claim" and self.chance(0.05):
                row["amount"] = -self.amount(200)  # salvage
            if kind in simple_model.OUTFLOWS and self.chance(0.4):
                row |= {"incurred": row["date"], "date": self.day(row["date"], row["date"] + 360 * DAY)}
        return rows

    def incurred_rows(self, kind, first, last, valued):
        return [
            {
                "kind": kind,
                "incurred": self.day(first, last),
                "date": self.day(valued + DAY, min(valued + 400 * DAY, LAST_DAY)),
                "amount": self.amount(800 if kind == "claim" else 100),
            }
            for _ in range(self.random.randint(1, 2))
        ]

    def add_estimate(self, terms, day, cause, step, rows):
        head = {"group": terms["group"], "valuation_date": day, "cause": cause, "step": step}
        self.tables["cashflows"] += [head | row for row in rows]

    def add_actuals(self, terms, rows):
        """Most of what was first expected is paid: some of it late, some at another amount."""
        for row in rows:
            if row["kind"] in CASH and self.chance(0.93):
                paid = row | {"group": terms["group"]}
                if self.chance(0.4):
                    paid["amount"] = self.amount(row["amount"])
                if self.chance(0.15):
                    paid["date"] = self.day(row["date"], min(row["date"] + 60 * DAY, LAST_DAY))
                self.tables["actuals"].append(paid)


def ledger_figures(path, tables, closes):
    book = Book(path)
    book.load(**{name: pd.DataFrame(rows) for name, rows in tables.items() if rows})
    book.close(*closes)
    figures = {}
    for row in book.balances(closes, by="group").to_dict("records"):
        figures |= {(pd.Timestamp(row["date"]).date(), row["group"], name): float(row[name]) for name in BALANCES}
    for row in book.income(FIRST_DAY, closes[-1], every="close", by="group").to_dict("records"):
        if row["line"] in LINES:
            figures[pd.Timestamp(row["to"]).date(), row["group"], row["line"]] = float(row["amount"])
    return figures


def differences(ledger, model):
    pairs = {key: (ledger.get(key, 0.0), model.get(key, 0.0)) for key in sorted({*ledger, *model})}
    return {key: pair for key, pair in pairs.items() if abs(pair[0] - pair[1]) > TOLERANCE}


def assert_agree(folder, tables, closes):
    found = differences(ledger_figures(folder / "book.db", tables, closes), simple_model.measure(tables, closes))
    assert not found, "\n".join(
        f"{day} {group} {name}: ledger {ours:.2f}, model {theirs:.2f}"
        for (day, group, name), (ours, theirs) in found.items()
    )


def table(header, *rows):
    """Rows as dicts. Text that starts with a year is a date."""

    def cell(value):
        return date.fromisoformat(value) if isinstance(value, str) and value[:4].isdigit() else value

    return [dict(zip(header.split(), map(cell, row), strict=True)) for row in rows]


@pytest.mark.parametrize("seed", range(30))
def test_every_figure_agrees_with_the_simple_model(tmp_path, seed):
    book = RandomBook(seed)
    assert_agree(tmp_path, book.tables, book.closes)


@pytest.mark.parametrize("earlier", [[], [date(2023, 6, 30)]], ids=["first close", "second close"])
@pytest.mark.parametrize(("model", "entered"), [("PAA", "2023-02-01"), ("GMM", "2023-01-01")])
def test_a_paa_group_that_a_later_estimate_makes_onerous_has_no_day_one_loss(tmp_path, model, entered, earlier):
    """So a PAA treaty entered into since recovers its share, and a general one whose flows are unchanged does not."""
    tables = {
        "groups": table(
            "group portfolio model side currency recognition_date coverage_end curve",
            ("Motor", "Motor", "PAA", "issued", "EUR", "2023-01-01", "2024-12-31", "none"),
            ("Treaty", "Treaty", model, "held", "EUR", entered, "2024-12-31", "none"),
        ),
        "cashflows": table(
            "group valuation_date cause kind date amount",
            ("Motor", "2023-01-01", "new_business", "premium", "2023-01-01", 1000),
            ("Motor", "2023-01-01", "new_business", "claim", "2024-12-31", 400),
            ("Motor", "2023-12-31", "non_financial", "claim", "2024-12-31", 900),
            ("Treaty", entered, "new_business", "premium", entered, 300),
            ("Treaty", entered, "new_business", "claim", "2024-12-31", 200),
        ),
        "actuals": table(
            "group date kind amount", ("Motor", "2023-01-01", "premium", 1000), ("Treaty", entered, "premium", 300)
        ),
        "curves": [],
        "reinsurance": table("held_group underlying_group share", ("Treaty", "Motor", 0.5)),
    }
    assert_agree(tmp_path, tables, [*earlier, date(2023, 12, 31)])


@pytest.mark.parametrize("earlier", [[], [date(2023, 3, 31)]], ids=["first period", "second period"])
def test_the_oci_taken_on_does_not_depend_on_a_later_tranche(tmp_path, earlier):
    tables = {
        "groups": table(
            "group portfolio model currency recognition_date coverage_end curve oci opening_csm locked_in_date",
            ("Life", "Life", "GMM", "EUR", "2023-01-01", "2027-12-31", "base", "yes", 100, "2020-01-01"),
        ),
        "cashflows": table(
            "group valuation_date cause kind date amount",
            ("Life", "2023-01-01", "new_business", "claim", "2027-12-31", 1000),
            ("Life", "2023-07-01", "new_business", "premium", "2023-07-01", 1000),
            ("Life", "2023-07-01", "new_business", "claim", "2027-12-31", 1000),
        ),
        "actuals": table("group date kind amount", ("Life", "2023-07-01", "premium", 1000)),
        "curves": table("curve date term rate", ("base", "2020-01-01", 1, 0.01), ("base", "2023-01-01", 1, 0.05)),
        "reinsurance": [],
    }
    assert_agree(tmp_path, tables, [*earlier, date(2023, 12, 31)])

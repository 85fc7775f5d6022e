"""Seeded random books: sloped and negative curves, tranches, shocks, and irregular closes."""

import datetime as dt
import random
from collections import defaultdict

import pandas as pd

START, END = dt.date(2023, 1, 1), dt.date(2027, 12, 31)
CASH = ("premium", "claim", "expense", "acquisition", "investment_component")


def days(count):
    return dt.timedelta(days=count)


class RandomBook:
    """Every group has run off by the last close."""

    def __init__(
        self, seed, models=("GMM", "GMM", "VFA", "PAA"), held=True, discounted=True, calm=False, currencies=("EUR",)
    ):
        self.random, self.calm, self.discounted = random.Random(seed), calm, discounted
        self.rows = defaultdict(list)
        self.closes = sorted({self.date(START + days(40), END) for _ in range(self.random.randint(2, 6))} | {END})
        for date in [START] + [self.date(START, END) for _ in range(0 if calm else 4)]:
            level, slope = self.random.uniform(-0.01, 0.06), self.random.uniform(-0.002, 0.004)
            if all(row["date"] != date for row in self.rows["curves"]):
                self.rows["curves"] += [
                    {"curve": "base", "date": date, "term": t, "rate": level + slope * t} for t in (0.5, 1, 3)
                ]
        issued = [self.group(f"G{number}", model, currencies) for number, model in enumerate(models)]
        for model in ("GMM", "PAA") if held else ():
            name = self.group(f"Held {model}", model, currencies, side="held")
            for underlying in self.random.sample(issued, 2):
                self.rows["reinsurance"].append({"held_group": name, "underlying_group": underlying, "share": 0.35})
        if len(currencies) > 1:
            self.rows["settings"].append({"reporting_currency": "EUR"})
            for currency in currencies[1:]:
                for date in [START, *self.closes]:
                    rates = {name: self.random.uniform(0.5, 2) for name in ("rate", "average")}
                    self.rows["fx"].append({"currency": currency, "date": date, **rates})

    @property
    def tables(self):
        return {name: pd.DataFrame(rows) for name, rows in self.rows.items() if rows}

    def into(self, book):
        book.load(self.tables)
        book.close(*self.closes)
        return book

    def date(self, first, last):
        return first + days(self.random.randint(0, (last - first).days))

    def group(self, name, model, currencies, side="issued"):
        choose = self.random.choice
        start = START if side == "held" or self.calm else self.date(START, START + days(30))
        end = self.date(start + days(500), start + days(1100))
        terms = {"group": name, "portfolio": f"{side} {choose('AB')}", "model": model, "side": side}
        terms |= {"currency": choose(currencies), "recognition_date": start, "coverage_end": end}
        terms |= {"curve": "base" if self.discounted else "none", "ra_interest": choose(["yes", "no"])}
        if not self.calm:
            bases = {"GMM": ["yes", "effective_yield"], "VFA": ["yes", "effective_yield"], "PAA": ["yes"]}[model]
            terms |= {"discount_units": choose(["yes", "no"]), "oci": choose(["no", *bases])}
            terms |= {"premium_variance_to_csm": choose([1, 0.4, 0]), "tag.region": choose(["North", "South"])}
        if model == "PAA":
            terms |= {"paa_interest": choose(["yes", "no"]), "acquisition": choose(["defer", "expense"])}
        self.rows["groups"].append(terms)
        units, size = choose([True, False]), choose([60, 150, 260])
        tranches = [start] + [
            self.date(start + days(1), start + days(300)) for _ in range(0 if self.calm else choose([0, 1]))
        ]
        for date in tranches:
            flows = self.flows(date, end, size, units) + [("premium", date, date, 900), ("acquisition", date, date, 70)]
            if model == "VFA":
                flows.append(("guarantee_value", date, date, 12.5))
            self.estimate(name, date, "new_business", "", flows)
            for kind, paid, incurred, amount in flows:
                if kind in CASH:
                    amount *= 1 if self.calm else choose([1, 1, self.random.uniform(0.7, 1.3)])
                    self.rows["actuals"].append(
                        {"group": name, "date": paid, "kind": kind, "amount": round(amount, 2), "incurred": incurred}
                    )
        # No constant yield can absorb a financial shock that multiplies the claims.
        financial = self.discounted and terms.get("oci") != "effective_yield"
        for number in range(0 if self.calm else self.random.randint(1, 4)):
            date = choose(
                [self.date(start, end - days(40)), *(day for day in self.closes if start < day < end - days(40))]
            )
            named = self.random.sample([*CASH, "risk_adjustment", "coverage_units"], 3)
            flows = [flow for flow in self.flows(date, end, choose([20, 150, 400]), units) if flow[0] in named]
            flows += [("claim", date + days(200), date - days(number), 80)] * choose([0, 1])
            self.estimate(
                name, date, choose(["non_financial"] * 2 + ["financial"] * financial), f"step {number}", flows
            )
        if model == "PAA":  # a premium that never came stays expected until an estimate drops it
            self.estimate(name, END, "non_financial", "", [("premium", END, END, 0), ("acquisition", END, END, 0)])
        for date in self.closes if model == "VFA" and self.discounted else ():
            for kind in ("underlying_return", "investment_income"):
                self.rows["actuals"].append(
                    {"group": name, "date": date, "kind": kind, "amount": self.random.randint(-60, 90)}
                )
        return name

    def flows(self, after, end, size, units):
        flows = []
        for incurred in sorted({self.date(after + days(1), end) for _ in range(3)} | {end}):
            paid = incurred + days(self.random.choice([0, 0, 45, 400]))
            scales = {"claim": 1, "expense": 0.1, "investment_component": 0.3, "risk_adjustment": 0.08}
            flows += [
                (kind, paid, incurred, round(size * x * self.random.uniform(0.5, 1.5), 2)) for kind, x in scales.items()
            ]
            flows += [("premium", incurred, incurred, 25), ("acquisition", incurred, incurred, 3)]
            flows += [("coverage_units", incurred, incurred, self.random.randint(5, 50))] * units
        return flows

    def estimate(self, name, date, cause, step, flows):
        labels = {"group": name, "valuation_date": date, "cause": cause, "step": step}
        self.rows["cashflows"] += [
            labels | dict(zip(("kind", "date", "incurred", "amount"), flow, strict=True)) for flow in flows
        ]

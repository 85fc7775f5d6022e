"""The random-book generator: groups of every model, with sloped and negative curves, tranches, revised estimates,
late payments and irregular closes. A seed always gives the same book.

A `rich` book adds the rarer policies (rich_policies.py), cash that nobody expected (rich_cash.py) and the remaining
input tables (rich_tables.py), and is closed until long after it has run off. random_stages.py loads it in stages and
with mistakes, and random_histories.py gives it a past of corrections, locks and exports.
"""

from collections import defaultdict
from datetime import date

import pandas as pd

from support import rich_cash, rich_policies, rich_tables
from support.dice import DAY, END, FIRST_YEAR_END, LAST_COVER, START, Dice, month_end

LONG_AFTER = date(2029, 12, 31)  # a rich book's last close, by which any balance that is left has grown old
CASH = ("premium", "claim", "expense", "acquisition", "investment_component", "ceding_commission")
INCURRABLE = ("claim", "expense", "investment_component", "risk_adjustment")
SIZES = {"premium": 3000, "claim": 2000, "investment_component": 700}
LEVELS = ("coverage_units", "contracts", "reserve", "capital")


class RandomBook:
    """`rows` holds each input table as a list of dictionaries, and `closes` the dates to close.

    models      one group of contracts issued for each
    held        adds a treaty under the general model and one under the PAA
    calm        everything happens as first expected, under one curve
    runs_off    no group is taken on, and nothing is left of any at the last close
    simple      keeps to the policies that simple_model knows
    rich        reaches every policy and table, some of them in each book
    """

    def __init__(
        self,
        seed,
        *,
        models=("GMM", "GMM", "VFA", "PAA"),
        held=True,
        discounted=True,
        currencies=("EUR",),
        calm=False,
        runs_off=False,
        simple=False,
        rich=False,
    ):
        self.seed, self.dice = seed, Dice(seed)
        self.discounted, self.currencies = discounted, currencies
        self.calm, self.runs_off, self.simple, self.rich = calm, runs_off, simple, rich
        self.rows = defaultdict(list)
        self.closes = self._draw_closes()
        self.add_curves("base")
        issued = [self.add_group(f"G{number}", model) for number, model in enumerate(models)]
        for model in ("GMM", "PAA") if held else ():
            self._add_treaty(model, issued)
        first_day = min(terms["recognition_date"] for terms in self.rows["groups"])
        self.closes = [day for day in self.closes if day >= first_day]
        if rich:
            rich_tables.add_to(self)
        if len(currencies) > 1:
            self.add_exchange_rates()

    @property
    def tables(self):
        return {name: pd.DataFrame(rows) for name, rows in self.rows.items() if rows}

    def into(self, book):
        book.load(self.tables, signs="natural")
        book.close(*self.closes)
        return book

    def terms_of(self, name):
        return next(terms for terms in self.rows["groups"] if terms["group"] == name)

    def rows_of(self, table, name):
        return [row for row in self.rows[table] if row.get("group") == name]

    def without(self, *kinds):
        """Drop the estimates and actuals of some kinds."""
        for table in ("cashflows", "actuals"):
            self.rows[table] = [row for row in self.rows[table] if row["kind"] not in kinds]
        return self

    def day_or_close(self, first, last):
        closes = [day for day in self.closes if first <= day <= last]
        if closes and self.dice.chance(0.5):
            return self.dice.one_of(closes)
        return self.dice.day(first, last)

    def _draw_closes(self):
        days = {self.dice.day(START, date(2026, 6, 30)) for _ in range(self.dice.whole(3, 6))}
        days |= {day + DAY for day in sorted(days) if self.dice.chance(0.1)}
        if self.rich:
            days = self._regular_closes(days) | {FIRST_YEAR_END, date(2024, 12, 31), LONG_AFTER}
        return sorted({*days, END})

    def _regular_closes(self, odd_days):
        """A run of months, quarters or years, or else the odd days."""
        months = self.dice.one_of([1, 3, 12, None])
        if months is None:
            return odd_days
        first = self.dice.whole(1, {1: 14, 3: 4, 12: 1}[months])
        counts = [months * step - 1 for step in range(first, first + (4 if months == 12 else 6))]
        return {month_end(date(START.year + count // 12, count % 12 + 1, 1)) for count in counts}

    def add_curves(self, name, **columns):
        days = {date(2020, 1, 1)}
        if not self.calm:
            days |= {date(2022, 6, 30), *(self.day_or_close(START, END) for _ in range(6))}
        for day in sorted(days):
            level, slope = self.dice.between(-0.015, 0.07), self.dice.between(-0.004, 0.006)
            for term in sorted(self.dice.some_of([0.25, 0.5, 1, 2, 3, 5], self.dice.whole(1, 4))):
                rate = round(level + slope * term, 5)
                self.rows["curves"].append({"curve": name, "date": day, "term": term, "rate": rate} | columns)

    def add_exchange_rates(self):
        if not self.rows["settings"]:
            self.rows["settings"].append({})
        self.rows["settings"][0]["reporting_currency"] = self.currencies[0]
        period_ends = {*self.closes, *(row["date"] for row in self.rows["derecognitions"])}
        days = {date(2020, 1, 1), *period_ends}
        if self.rich:
            days |= rich_tables.transaction_days(self)
        for currency in self.currencies[1:]:
            for day in sorted(days):
                row = {"currency": currency, "date": day, "rate": round(self.dice.between(0.5, 2), 6)}
                if day in period_ends or self.dice.chance(0.1):
                    row["average"] = round(self.dice.between(0.5, 2), 6)
                self.rows["fx"].append(row)

    # Groups

    def _add_treaty(self, model, issued):
        if self.simple and model != "PAA":
            # The rules do not say how much of a PAA group's loss is a day-one loss. That makes no difference to a
            # PAA treaty that was entered into first, so only such a treaty covers one.
            issued = [terms for terms in issued if terms["model"] != "PAA"]
        covered = self.dice.some_of(issued, self.dice.whole(1, 2))
        given = {"side": "held"}
        if self.dice.chance(0.7):
            given["recognition_date"] = min(terms["recognition_date"] for terms in covered)
        if self.simple and any(terms["model"] == "PAA" for terms in covered):
            given["entered_date"] = START
        treaty = self.add_group(f"Held {model}", model, **given)
        for terms in covered:
            link = {"held_group": treaty["group"], "underlying_group": terms["group"]}
            self.rows["reinsurance"].append(link | {"share": self.dice.one_of([0.1, 0.3, 0.5])})

    def add_group(self, name, model, may_be_taken_on=True, **given):
        """A group with its estimates and actuals. `given` overrides the terms that are drawn."""
        terms = self.add_terms(name, model, **given)
        taken_on = may_be_taken_on and self._perhaps_take_on(terms)
        self.add_flows(terms, taken_on)
        return terms

    def add_terms(self, name, model, **given):
        side = given.get("side", "issued")
        start = given.get("recognition_date") or self.day_or_close(START, FIRST_YEAR_END)
        terms = {"group": name, "portfolio": f"{side} {self.dice.one_of('AB')}", "model": model, "side": side}
        terms["currency"] = self.dice.one_of(self.currencies)
        terms["recognition_date"] = start
        terms["coverage_end"] = self.dice.day(start + 400 * DAY, LAST_COVER)
        terms["curve"] = "base" if self.discounted and self.dice.chance(0.9) else "none"
        terms["ra_interest"] = self.dice.one_of(["yes", "no"])
        if model == "PAA":
            terms["paa_interest"] = self.dice.one_of(["yes", "no"])
            terms["acquisition"] = self.dice.one_of(["defer", "defer", "expense"])
        if not self.calm:
            self._draw_policies(terms)
        if self.rich:
            rich_policies.vary_terms(self, terms, given)
        terms |= given
        self.rows["groups"].append(terms)
        return terms

    def _draw_policies(self, terms):
        start, model = terms["recognition_date"], terms["model"]
        terms["tag.region"] = self.dice.one_of(["North", "South"])
        if self.dice.chance(0.2):
            terms["coverage_start"] = self.dice.day(start, start + 60 * DAY)
        if terms["side"] == "held" and self.dice.chance(0.3):
            terms["entered_date"] = start - self.dice.one_of([30, 200]) * DAY
        bases = ["no"]
        if not (self.simple and model == "VFA"):
            bases.append("yes")
        if not self.simple and model != "PAA":
            bases.append("effective_yield")
        terms["oci"] = self.dice.one_of(bases)
        if model != "PAA":
            terms["discount_units"] = self.dice.one_of(["yes", "no"])
            terms["premium_variance_to_csm"] = self.dice.one_of([1, 1, 0.3, 0])

    def _perhaps_take_on(self, terms):
        if self.runs_off or self.calm or terms["model"] == "PAA" or terms["side"] == "held":
            return False
        if not self.dice.chance(0.2):
            return False
        terms[self.dice.one_of(["opening_csm", "opening_loss_component"])] = self.dice.amount(1500)
        if terms["model"] == "GMM" and self.dice.chance(0.7):
            terms["locked_in_date"] = self.dice.day(date(2020, 1, 1), terms["recognition_date"])
        return True

    # Estimates and actuals

    def add_flows(self, terms, taken_on=False):
        kinds = self._draw_kinds(terms)
        self._add_new_business(terms, kinds, taken_on)
        if not self.calm:
            self._add_revisions(terms, kinds)
        self._add_other_actuals(terms, kinds)
        if self.runs_off and terms["model"] == "PAA" and not self.rich:
            # A premium that never came stays expected until an estimate drops it.
            dropped = [{"kind": kind, "date": END, "amount": 0} for kind in ("premium", "acquisition")]
            self.add_estimate(terms, END, "non_financial", None, dropped)
        if self.rich:
            rich_policies.add_actuals(self, terms)
            rich_cash.add_surprises(self, terms)

    def _draw_kinds(self, terms):
        odds = {"expense": 0.6, "risk_adjustment": 0.8, "investment_component": 0.35, "coverage_units": 0.65}
        if terms["side"] == "issued":
            odds["acquisition"] = 0.6
            odds["guarantee_value"] = {"VFA": 0.6, "GMM": 0.2, "PAA": 0}[terms["model"]]
        if self.rich:
            odds |= rich_policies.odds_of_kinds(terms)
        return ["premium", "claim", *(kind for kind in odds if self.dice.chance(odds[kind]))]

    def _add_new_business(self, terms, kinds, taken_on):
        start = terms["recognition_date"]
        later_tranches = 0 if self.calm else self.dice.one_of([0, 0, 1, 2])
        last = min(start + (700 if terms.get("cohort_exemption") else 300) * DAY, terms["coverage_end"] - 30 * DAY)
        days = {start, *(self.day_or_close(start + DAY, last) for _ in range(later_tranches) if last > start)}
        for day in sorted(days):
            rows = [row for kind in kinds for row in self._future_rows(terms, kind, day, day)]
            self._price(rows)
            self._pay(terms, rows)
            if taken_on and day == start and self.dice.chance(0.5):
                rows += self._incurred_rows("claim", start - 200 * DAY, start - DAY, start)
            self.add_estimate(terms, day, "new_business", None, rows)

    def _price(self, rows):
        """Scale the premiums to about the outgo, so that some tranches are onerous and some are not."""
        premiums = [row for row in rows if row["kind"] == "premium"]
        outgo = sum(round(row["amount"]) for row in rows if row["kind"] not in ("premium", *LEVELS))
        scale = outgo * self.dice.between(0.8, 1.5) / sum(round(row["amount"]) for row in premiums)
        for row in premiums:
            row["amount"] = round(row["amount"] * scale, 2)

    def _pay(self, terms, rows):
        """Most of what was first expected is paid: some of it late, some at another amount."""
        for row in rows:
            if row["kind"] not in CASH or not (self.calm or self.dice.chance(0.93)):
                continue
            paid = {"group": terms["group"]} | row
            if not self.calm and self.dice.chance(0.4):
                paid["amount"] = self.dice.amount(row["amount"])
            if not self.calm and self.dice.chance(0.15):
                paid["date"] = self.dice.day(row["date"], min(row["date"] + 60 * DAY, END))
            if self.rich:
                paid = rich_cash.perhaps_moved(self, terms, paid)
            self.rows["actuals"].append(paid)

    def _add_revisions(self, terms, kinds):
        start, end = terms["recognition_date"], terms["coverage_end"]
        causes = ["non_financial", "non_financial"]
        # A financial shock that multiplies the claims is beyond any constant yield, which only a rich book tries.
        if self.discounted and (self.rich or terms.get("oci") not in rich_policies.AT_A_CONSTANT_RATE):
            causes.append("financial")
        if self.rich and terms["side"] == "held":
            causes.append("non_performance")
        for day in sorted({self.day_or_close(start + DAY, end + 150 * DAY) for _ in range(self.dice.whole(0, 4))}):
            for step in self.dice.some_of(["lapse", "mortality", "inflation"], self.dice.whole(1, 3)):
                rows = []
                for kind in kinds:
                    if day < end - 5 * DAY and self.dice.chance(0.4):
                        rows += self._future_rows(terms, kind, day, day + DAY)
                    if kind in INCURRABLE and self.dice.chance(0.25):
                        rows += self._incurred_rows(kind, start, min(day, end), day)
                self.add_estimate(terms, day, self.dice.one_of(causes), step, rows)

    def _add_other_actuals(self, terms, kinds):
        def add(kind, amount):
            day = self.dice.day(min(terms["recognition_date"] + 70 * DAY, terms["coverage_end"]), terms["coverage_end"])
            self.add_actual(terms, day, kind, amount)

        if terms["model"] == "VFA" and self.discounted:
            for _ in range(5):
                add("underlying_return", self.dice.amount(self.dice.between(-1000, 1500)))
                add("investment_income", self.dice.amount(self.dice.between(-1000, 1500)))
        if self.calm:
            return
        for kind in ("investment_income", "other_expense"):
            if self.dice.chance(0.2):
                add(kind, self.dice.amount(100))
        if "coverage_units" in kinds and terms.get("units") != "time" and self.dice.chance(0.3):
            for _ in range(2):
                add("coverage_units", self.dice.amount(100))

    def _future_rows(self, terms, kind, valued, first):
        end = terms["coverage_end"]
        if kind == "guarantee_value":
            return [{"kind": kind, "date": valued, "amount": self.dice.amount(300)}]
        if kind not in ("premium", "acquisition", "ceding_commission"):
            first = max(first, terms.get("coverage_start") or first)
        if kind in LEVELS:
            days = {end, *(self.dice.day(min(first + 3 * DAY, end), end) for _ in range(self.dice.whole(0, 4)))}
            return [{"kind": kind, "date": day, "amount": self.dice.amount(100)} for day in sorted(days)]
        is_revision = first > valued > terms["recognition_date"]
        if is_revision and kind != "premium" and self.dice.chance(0.05):
            return [{"kind": kind, "date": end, "amount": 0.0}]
        days = {self.day_or_close(first, end) for _ in range(self.dice.whole(2, 5))}
        if kind in ("premium", "acquisition") and self.dice.chance(0.7):
            days.add(first)
        rows = [{"kind": kind, "date": day, "amount": self.dice.amount(SIZES.get(kind, 250))} for day in sorted(days)]
        for row in rows:
            if kind == "claim" and len(rows) > 2 and self.dice.chance(0.05):
                row["amount"] = -self.dice.amount(200)  # salvage
            if kind in INCURRABLE and self.dice.chance(0.4):
                row |= {"incurred": row["date"], "date": self.dice.day(row["date"], row["date"] + 360 * DAY)}
        if self.rich:
            rows += rich_cash.expected_after_cover(self, terms, kind)
        return rows

    def _incurred_rows(self, kind, first, last, valued):
        return [
            {
                "kind": kind,
                "incurred": self.dice.day(first, last),
                "date": self.dice.day(valued + DAY, min(valued + 400 * DAY, END)),
                "amount": self.dice.amount(800 if kind == "claim" else 100),
            }
            for _ in range(self.dice.whole(1, 2))
        ]

    def add_estimate(self, terms, day, cause, step, rows):
        labels = {"group": terms["group"], "valuation_date": day, "cause": cause, "step": step}
        self.rows["cashflows"] += [labels | row for row in rows]

    def add_actual(self, terms, day, kind, amount, **columns):
        self.rows["actuals"].append({"group": terms["group"], "date": day, "kind": kind, "amount": amount} | columns)

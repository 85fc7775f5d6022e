"""An insurer's figures at each month end, worked from its extracts by the rules that the manual states.

A policy is a table of what each day earns. A change in the extract rewrites that table, and revenue to date is its sum
as it then stands, so a catch-up needs no rule of its own.
"""

from collections import Counter, defaultdict
from datetime import date
from typing import NamedTuple

from support.dice import DAY
from support.insurer.systems import TREATY_TERM


def _days(first, last):
    return [first + number * DAY for number in range((last - first).days + 1)]


class Schedule(Counter):
    """An amount for each day."""

    def spread(self, amount, first, last):
        days = _days(first, last)
        for day in days:
            self[day] += amount / len(days)

    def spread_again(self, first, last):
        """What was to be earned from a day on, over another stretch."""
        self.spread(sum(self.pop(day) for day in list(self) if day >= first), first, last)

    def up_to(self, last):
        return sum(amount for day, amount in self.items() if day <= last)


class Term:
    def __init__(self, row):
        self.row = row
        self.group = row["portfolio"], row["issue_date"].year
        self.attaches = TREATY_TERM[0] <= row["start_date"] <= TREATY_TERM[1]
        self.written_off = 0.0
        self.schedules = {"premium": Schedule(), "commission": Schedule()}
        for name, schedule in self.schedules.items():
            schedule.spread(row[name], row["start_date"], row["end_date"])

    def follow(self, row, month):
        end = row["end_date"]
        from_now = max(month.first_day, row["start_date"])
        for name, schedule in self.schedules.items():
            if end != self.row["end_date"]:
                schedule.spread_again(from_now, end)
            schedule.spread(row[name] - self.row[name], min(row["effective_date"] or from_now, end), end)
        self.row = row

    def last_day(self, close):
        cancelled = self.row["cancellation_date"] or date.max
        return min(self.row["end_date"], cancelled if cancelled <= close else date.max)

    def written(self, close):
        return self.schedules["premium"].up_to(self.last_day(close))

    def earned(self, close):
        return self.schedules["premium"].up_to(min(close, self.last_day(close)))

    def amortised(self, close):
        """Commission is not given back, so a cancellation expenses the rest."""
        return self.row["commission"] if self.last_day(close) <= close else self.schedules["commission"].up_to(close)


class Figures(NamedTuple):
    """Of one portfolio at one close. Income is since inception, and claims are undiscounted."""

    revenue: float
    amortised: float
    lrc_without_loss: float
    claims_paid: float
    outstanding: dict  # by the first day of the accident year
    risk_adjustment: float
    earned_under_treaty: float  # before the treaty's share
    unearned: dict  # by cohort: the premium, and the commission that is deferred


def work_out(insurer):
    """By close and portfolio."""
    terms = {}
    portfolio_of = {}
    cash = Counter()
    paid = Counter()
    outstanding = defaultdict(Counter)
    risk = Counter()  # as a share of what is outstanding
    revenue_before = Counter()
    found = {}
    for month in insurer.months:
        close = month.last_day
        for key, row in _added_up(month.tables["contracts"]).items():
            portfolio_of[row["contract"]] = row["portfolio"]
            if key in terms:
                terms[key].follow(row, month)
            else:
                terms[key] = Term(row)
        for row in month.tables["actuals"]:
            portfolio = portfolio_of[row["contract"]] if "contract" in row else row["group"].split()[0]
            cash[portfolio, row["kind"]] += row["amount"]
            if row["kind"] == "write_off":
                _in_force(terms, row["contract"], row["date"]).written_off += row["amount"]
            if row["kind"] == "claim":
                paid[portfolio, insurer.accident_year(row["incurred"])] += row["amount"]
                outstanding[portfolio][insurer.accident_year(row["incurred"])] -= row["amount"]

        for portfolio, loss_ratio in insurer.loss_ratios.items():
            own = [term for term in terms.values() if term.row["portfolio"] == portfolio]
            revenue = sum(term.earned(close) for term in own) - cash[portfolio, "write_off"]
            amortised = sum(term.amortised(close) for term in own)
            accrued = (revenue - revenue_before[portfolio]) * loss_ratio * (1 + insurer.adjustment_expenses)
            revenue_before[portfolio] = revenue
            outstanding[portfolio][insurer.accident_year(close)] += accrued
            for row in month.tables.get("claims", ()):
                if row["portfolio"] == portfolio:
                    year = row["accident_period"]
                    outstanding[portfolio][year] = row["ultimate"] - paid[portfolio, year]
                    risk[portfolio, year] = row.get("risk_adjustment", 0.0) / outstanding[portfolio][year]
            found[close, portfolio] = Figures(
                revenue=revenue,
                amortised=amortised,
                lrc_without_loss=cash[portfolio, "premium"] - revenue - cash[portfolio, "acquisition"] + amortised,
                claims_paid=cash[portfolio, "claim"],
                outstanding=dict(+outstanding[portfolio]),  # what was paid beyond it has been an expense
                risk_adjustment=sum(
                    amount * risk[portfolio, year] for year, amount in (+outstanding[portfolio]).items()
                ),
                earned_under_treaty=sum(term.earned(close) - term.written_off for term in own if term.attaches),
                unearned=_unearned_by_cohort(own, close),
            )
    return found


def _in_force(terms, contract, day):
    return terms[max(key for key in terms if key[0] == contract and key[1] <= day)]


def _added_up(rows):
    terms = {}
    for row in rows:
        key = row["contract"], row["start_date"]
        earlier = terms.get(key, {"premium": 0, "commission": 0})
        terms[key] = row | {name: round(earlier[name] + row[name], 2) for name in ("premium", "commission")}
    return terms


def _unearned_by_cohort(terms, close):
    found = defaultdict(lambda: (0.0, 0.0))
    for term in terms:
        premium, commission = found[term.group]
        premium += term.written(close) - term.earned(close)
        commission += term.row["commission"] - term.amortised(close)
        found[term.group] = premium, commission
    return dict(found)


def present_value(outstanding, accident_year, close, rate, pattern):
    """The rest of the pattern, each step paid in the middle of what is left of it."""
    age = (close.year - accident_year.year) * 12 + close.month - accident_year.month + 1
    shares, discounted = 0.0, 0.0
    for end, share in pattern.items():
        start = max(end - 12, age)
        if start < end:
            shares += share * (end - start) / 12
            discounted += share * (end - start) / 12 * (1 + rate) ** (-((start + end) / 2 - age) / 12)
    return outstanding * discounted / shares

"""A made-up insurer: two years of life, savings and non-life business, as the files that its teams would send."""

import math
import random
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from ledger.domain.dates import Day, add_months, iso, parse_day, period_ends, years

START, END = parse_day("2023-01-01"), parse_day("2024-12-31")
QUARTERS = period_ends(START, END, "quarter")
Flow = tuple[str, Day, float]  # kind, date and amount


class Sample:
    def __init__(self) -> None:
        self.tables: defaultdict[str, list[dict[str, Any]]] = defaultdict(list)
        self.random = random.Random(17)
        self.add("settings", entity="Sample Mutual", reporting_currency="EUR")
        self._curves()
        self._protection("Term life 2023", "Term life", 2023, loss_ratio=0.62, worsens=1.03)
        self._protection("Term life 2024", "Term life", 2024, loss_ratio=0.65, worsens=1.02)
        self._protection("Disability 2023", "Disability", 2023, loss_ratio=0.76, worsens=1.22)
        self._annuities()
        self._savings()
        self._non_life()

    def add(self, table: str, **row: Any) -> None:
        for name, value in row.items():
            if "date" in name or name == "coverage_end":
                row[name] = iso(int(value))
            elif name in ("amount", "premium", "commission", "ultimate", "risk_adjustment"):
                row[name] = round(value, 2)
        self.tables[table].append(row)

    def _group(self, group: str, portfolio: str, model: str, start: Day, months: int, **policies: Any) -> None:
        end = add_months(start - 1, months)
        terms = {"model": model, "currency": "EUR", "recognition_date": start, "coverage_end": end, "curve": "EUR"}
        self.add("groups", group=group, portfolio=portfolio, **terms, **policies)

    def _estimate(self, group: str, day: Day, flows: list[Flow], cause: str = "new_business", step: str = "") -> None:
        for kind, date, amount in flows:
            if date > day or cause == "new_business" or kind == "guarantee_value":
                labels = {"cause": cause, "step": step, "kind": kind}
                self.add("cashflows", group=group, valuation_date=day, **labels, date=date, amount=amount)

    def _actuals(self, group: str, flows: list[Flow], after: Day, until: Day) -> None:
        """Cash is as expected, but for a little noise in claims and expenses."""
        for kind, date, amount in flows:
            if after < date <= until and kind in ("premium", "acquisition", "investment_component", "claim", "expense"):
                noise = self.random.uniform(0.94, 1.05) if kind in ("claim", "expense") else 1
                self.add("actuals", group=group, date=date, kind=kind, amount=amount * noise)

    def _curves(self) -> None:
        levels = (0.028, 0.029, 0.031, 0.033, 0.027, 0.028, 0.029, 0.026, 0.025)
        for day, level in zip([START, *QUARTERS], levels, strict=True):
            for term in (1, 2, 3, 5, 10, 20, 30):
                self.add("curves", curve="EUR", date=day, term=term, rate=round(level + 0.002 * math.log(term), 5))

    def _run(self, group: str, start: Day, flows: list[Flow], revise: Callable[[Day, str], float], step: str) -> None:
        """Quarter by quarter: the cash, then a fresh estimate in which each kind may be revised."""
        before = start - 1
        for day in (day for day in QUARTERS if day >= start):
            self._actuals(group, flows, before, day)
            flows = [(kind, date, amount * revise(day, kind)) for kind, date, amount in flows if date > day]
            self._estimate(group, day, flows, "non_financial", step)
            before = day

    def _protection(self, group: str, portfolio: str, year: int, loss_ratio: float, worsens: float) -> None:
        start = parse_day(year, start=True)
        self._group(group, portfolio, "GMM", start, 120, **{"tag.line": "Life"})
        flows: list[Flow] = [("acquisition", start, 900_000)]
        for quarter in range(40):
            begins, ends = int(add_months(start, 3 * quarter)), int(add_months(start - 1, 3 * quarter + 3))
            premium = 420_000 * 0.985**quarter
            flows += [
                ("premium", begins, premium),
                ("claim", ends, premium * loss_ratio),
                ("expense", ends, premium * 0.08),
            ]
            flows += [("risk_adjustment", ends, premium * 0.03), ("coverage_units", ends, 1000 * 0.985**quarter)]
        self._estimate(group, start, flows)
        review = parse_day("2024-06-30")
        self._run(
            group, start, flows, lambda day, kind: worsens if (day, kind) == (review, "claim") else 1, "claims review"
        )

    def _annuities(self) -> None:
        opening = {"opening_csm": 1_800_000, "opening_loss_component": 0, "oci": "yes", "tag.line": "Life"}
        self._group("Annuities in force", "Annuities", "GMM", START, 300, **opening)
        flows: list[Flow] = []
        for quarter in range(100):
            ends, paid = int(add_months(START - 1, 3 * quarter + 3)), 500_000 * math.exp(-((quarter / 55) ** 2))
            flows += [("claim", ends, paid), ("expense", ends, paid * 0.02), ("risk_adjustment", ends, paid * 0.015)]
            flows.append(("coverage_units", ends, paid))
        self._estimate("Annuities in force", START, flows)
        self._run("Annuities in force", START, flows, lambda day, _: 1.01 if day == QUARTERS[3] else 1, "longevity")
        for day in QUARTERS:
            self.add("actuals", group="Annuities in force", date=day, kind="investment_income", amount=190_000)

    def _savings(self) -> None:
        group, fund, credited = "Euro savings 2023", 30_000_000.0, 0.0058
        self._group(
            group, "Euro savings", "VFA", START, 180, units="reserve", ra_percent=0.004, **{"tag.line": "Savings"}
        )
        flows: list[Flow] = [("premium", START, fund), ("acquisition", START, 300_000)]
        for quarter in range(60):
            ends = int(add_months(START - 1, 3 * quarter + 3))
            flows += [("reserve", ends, fund), ("expense", ends, fund * 0.0006)]
            leaving = fund * (1 + credited) * (1 if quarter == 59 else 0.018)
            fund = fund * (1 + credited) - leaving
            flows.append(("investment_component", ends, leaving))
        self._estimate(group, START, [*flows, ("guarantee_value", START, 260_000)])
        self._run(group, START, flows, lambda day, kind: 1, "model run")
        reserves = [amount for kind, _, amount in flows if kind == "reserve"]
        for index, (day, earned) in enumerate(zip(QUARTERS, (6, 1, 0, 36, 5, 2, 24, 14), strict=True)):
            self._estimate(group, day, [("guarantee_value", day, 255_000 - 6_000 * index)], "financial", "markets")
            for kind in ("underlying_return", "investment_income"):
                self.add("actuals", group=group, date=day, kind=kind, amount=reserves[index] * earned / 1000)
            margins = {"pvfp_risk_neutral": 0.03, "pvfp_real_world": 0.075, "local_gaap_result": 0.0019}
            for kind, share in margins.items():
                self.add("actuals", group=group, date=day, kind=kind, amount=reserves[index] * share)

    def _non_life(self) -> None:
        for month, share in ((12, 0.55), (24, 0.28), (36, 0.12), (48, 0.05)):
            self.add("patterns", pattern="short tail", month=month, share=share)
        self.add(
            "portfolios", portfolio="Motor", currency="EUR", curve="EUR", earning="days", **{"tag.line": "Non-life"}
        )
        for year, loss_ratio in ((2023, 0.68), (2024, 0.71)):
            start, motor = parse_day(year, start=True), f"Motor {year} remaining"
            written = []
            for number in range(365):
                day, premium = start + number, round(self.random.uniform(9_000, 15_000))
                cover = {"start_date": day, "end_date": add_months(day, 12) - 1, "premium": premium}
                self.add(
                    "contracts", contract=f"M{year}-{number:03}", portfolio="Motor", **cover, commission=premium / 8
                )
                written.append((day, premium))
            for before, day in zip([START - 1, *QUARTERS], QUARTERS, strict=False):
                if cash := sum(premium for begins, premium in written if before < begins <= day):
                    self.add("actuals", group=motor, date=day, kind="premium", amount=cash)
                    self.add("actuals", group=motor, date=day, kind="acquisition", amount=cash / 8)
            self._claims(motor, start, written, loss_ratio)
            self._property(year, start, 0.66 if year == 2023 else 0.93)

    def _property(self, year: int, start: Day, loss_ratio: float) -> None:
        group, treaty, premium = f"Property {year}", f"Property quota share {year}", 3_600_000
        self._group(group, "Property", "PAA", start, 12, **{"tag.line": "Non-life"})
        flows = [("premium", start, premium * 1.0), ("acquisition", start, premium * 0.1)]
        self._estimate(group, start, flows)
        self._actuals(group, flows, start - 1, start)
        self._claims(group, start, [(start, premium)], loss_ratio)
        self._group(treaty, "Property reinsurance", "PAA", start, 12, side="held", **{"tag.line": "Non-life"})
        self.tables["reinsurance"].append(
            {"held_group": treaty, "underlying_group": group, "share": 0.3, "derive": "yes", "commission": 0.12}
        )

    def _claims(self, group: str, start: Day, written: list[tuple[Day, int]], loss_ratio: float) -> None:
        ratios = {"loss_ratio": loss_ratio, "risk_adjustment": 0.05, "pattern": "short tail"}
        self.add("assumptions", group=group, date=start, **ratios)
        begins, premiums = years(np.array([day for day, _ in written])), np.array([x for _, x in written])
        for year in (2023, 2024):
            paid_before = 0.0
            for day in (day for day in QUARTERS if years(day) > year and day > start):
                exposure = np.clip(np.minimum(begins + 1, min(years(day), year + 1)) - np.maximum(begins, year), 0, 1)
                if ultimate := float(exposure @ premiums) * loss_ratio * self.random.uniform(0.98, 1.02):
                    paid = ultimate * float(np.interp(years(day) - year, (0, 1, 2), (0.25, 0.55, 0.83)))
                    amounts = {
                        "ultimate": ultimate,
                        "risk_adjustment": (ultimate - paid) * 0.05,
                        "pattern": "short tail",
                    }
                    self.add("claims", group=group, valuation_date=day, accident_period=year, **amounts)
                    paid_before = max(paid, paid_before)
                    self.add(
                        "triangles", group=group, accident_period=year, date=day, basis="cumulative", amount=paid_before
                    )

"""Small non-life books with treaties on their portfolio, for the tests of `treaty_terms`."""

import pandas as pd

from support.helpers import group, table

QUARTERS = [f"{year}-{day}" for year in (2024, 2025) for day in ("03-31", "06-30", "09-30", "12-31")]
TERM = {"start_date": "2024-07-01", "end_date": "2025-06-30"}
PORTFOLIO = pd.DataFrame([{"portfolio": "Motor", "currency": "EUR", "curve": "none"}])
PATTERN = table("pattern,month,share\nyearly,12,0.5\nyearly,24,0.5")
MOTOR = "Motor 2024 remaining"


def held(name="T", start="2024-07-01", **terms):
    dates = {"recognition_date": start, "coverage_end": "2026-06-30"}
    return group(name, **{"side": "held", "portfolio": "Ceded", "model": "PAA"} | dates | terms)


def terms(name="T", basis="losses_occurring", **columns):
    return pd.DataFrame([{"held_group": name, "portfolio": "Motor", "basis": basis} | TERM | columns])


def policy(number, start, premium, **columns):
    """For a year."""
    end = pd.Timestamp(start) + pd.DateOffset(years=1, days=-1)
    row = {"contract": number, "portfolio": "Motor", "start_date": start, "end_date": f"{end:%Y-%m-%d}"}
    return pd.DataFrame([row | {"premium": premium} | columns])


def cash(name, *rows):
    """Each row is a date, a kind, an amount and perhaps a date of loss."""
    return pd.DataFrame(
        [dict(zip(("date", "kind", "amount", "incurred"), row, strict=False), group=name) for row in rows]
    )


def reserve(day, outstanding, year=2024, name=MOTOR, **columns):
    row = {"group": name, "valuation_date": day, "accident_period": year, "outstanding": outstanding}
    return pd.DataFrame([row | {"pattern": "yearly"} | columns])


def two_policies(**changes):
    """1,200 from January and 2,400 from July, each paid on its first day."""
    tables = {
        "portfolios": PORTFOLIO,
        "patterns": PATTERN,
        "contracts": [policy("A", "2024-01-01", 1200), policy("B", "2024-07-01", 2400)],
        "actuals": [cash(MOTOR, ("2024-01-01", "premium", 1200), ("2024-07-01", "premium", 2400))],
    }
    return tables | changes | {"actuals": tables["actuals"] + changes.get("actuals", [])}


def posted(book, movement, start="2024-01-01", end="2026-12-31", name="T"):
    return float(book.explain(movement, start, end, group=name)["amount"].sum())

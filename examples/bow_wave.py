"""From a euro savings model point to booked VFA closes: the bow wave, and its correction by the over-return.

Each year the fund earns 1.5% more than the risk-neutral projection assumed. Plain coverage units push that excess
ahead of them, so the result climbs year after year; the over-return releases it as the local accounts do.

    python examples/bow_wave.py
"""

import tempfile
from pathlib import Path

import pandas as pd

from ifrs17 import Book, project_savings

GROUP, FIRST_YEAR, TERM, RATE = "Euro savings", 2023, 10, 0.02
WORLD = {"risk_premium": 0.015, "volatility": 0.01}
POINT = {
    "group": GROUP,
    "profit_share": 0.85,
    "charges": 0.006,
    "expenses": 0.002,
    "lapse_rate": 0.04,
    "death_rate": 0.01,
}


def keep_book(path: Path, shift: float) -> Book:
    """Ten yearly closes. From the first of them on, rates are `shift` basis points higher."""
    book, start, rate = Book(path), f"{FIRST_YEAR}-01-01", RATE + shift / 10_000
    terms = {"group": GROUP, "portfolio": "Savings", "model": "VFA", "currency": "EUR", "curve": "EUR"}
    terms |= {
        "recognition_date": start,
        "coverage_end": f"{FIRST_YEAR + TERM - 1}-12-31",
        "release": "over_return_long",
    }
    ends = [f"{FIRST_YEAR + year}-12-31" for year in range(TERM)]
    curves = pd.DataFrame({"curve": "EUR", "date": [start, *ends], "term": 1, "rate": [RATE] + [rate] * TERM})
    run = project_savings(pd.DataFrame([POINT | {"term": TERM, "initial_premium": 1_000_000}]), start, RATE, **WORLD)
    book.load(groups=pd.DataFrame([terms]), curves=curves, cashflows=run["cashflows"])
    for year, end in enumerate(ends):
        happened = run["real_world"].iloc[0]
        kinds = {"investment_component": "benefits", "expense": "expenses", "underlying_return": "income"}
        kinds |= {"investment_income": "income", "local_gaap_result": "profits"}
        actuals = [(end, kind, happened[column]) for kind, column in kinds.items()]
        actuals.append((f"{FIRST_YEAR + year}-01-01", "premium", happened["premiums"]))
        book.load(actuals=pd.DataFrame(actuals, columns=["date", "kind", "amount"]).assign(group=GROUP))
        if year < TERM - 1:
            point = POINT | {"term": TERM - year - 1, "reserve": run["real_world"]["reserves"].iloc[1]}
            run = project_savings(pd.DataFrame([point]), end, rate, **WORLD)
            book.load(cashflows=run["cashflows"].assign(cause="financial"), actuals=run["actuals"])
        else:
            book.load(actuals=run["actuals"].assign(date=end, amount=0))
        book.close(end)
    return book


def comparisons() -> dict[int, pd.DataFrame]:
    with tempfile.TemporaryDirectory() as folder:
        return {shift: keep_book(Path(folder) / f"{shift}.db", shift).bow_wave() for shift in (0, 20, 50, -20)}


if __name__ == "__main__":
    for shift, table in comparisons().items():
        print(f"\nRates {shift:+} basis points\n{table.drop(columns='currency').to_string(index=False)}")

"""Synthetic inputs: groups x months x six kinds of cash flow, with a curve and actuals."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv, parquet

KINDS = ["premium", "claim", "expense", "investment_component", "risk_adjustment", "coverage_units"]
SIZES = np.array([1000, 550, 80, 150, 30, 100.0])
START = np.datetime64("2023-01-01")


def month_ends(months: int) -> np.ndarray:
    return (START.astype("M8[M]") + np.arange(1, months + 1)).astype("M8[D]") - 1


def names(groups: int) -> list[str]:
    return [f"G{number:05}" for number in range(groups)]


def write_estimates(path: Path, groups: int, months: int, elapsed: int = 0) -> None:
    """New business, or after `elapsed` months a fresh estimate of the rest."""
    dates, random = month_ends(months)[elapsed:], np.random.default_rng(elapsed)
    valued, writer = month_ends(elapsed)[-1] if elapsed else START, None
    for first in range(0, groups, 250):
        chunk = names(groups)[first : first + 250]
        shape = len(chunk), len(KINDS), len(dates)
        amounts = SIZES[:, None] * 0.995 ** np.arange(elapsed, months) * random.uniform(0.8, 1.2, shape)
        group, kind, date = np.indices(shape).reshape(3, -1)
        columns = {"group": pa.array(chunk).take(group), "valuation_date": np.full(len(date), valued)}
        table = pa.table(
            columns | {"kind": pa.array(KINDS).take(kind), "date": dates[date], "amount": amounts.ravel().round(2)}
        )
        if path.suffix == ".csv":
            writer = writer or csv.CSVWriter(path, table.schema, write_options=csv.WriteOptions(quoting_style="none"))
        writer = writer or parquet.ParquetWriter(path, table.schema)
        writer.write_table(table)
    writer.close()


def write_book(folder: Path, groups: int, months: int, quarters: int = 1, suffix: str = "parquet") -> Path:
    folder.mkdir(parents=True)
    terms = {"group": names(groups), "portfolio": [f"P{number % 20}" for number in range(groups)], "model": "GMM"}
    terms |= {"currency": "EUR", "recognition_date": START, "coverage_end": month_ends(months)[-1], "curve": "base"}
    pd.DataFrame(terms).to_csv(folder / "groups.csv", index=False)
    closes = month_ends(3 * quarters)[2::3]
    curves = [
        ("base", day, term, 0.02 + 0.0002 * term + 0.001 * (n % 3))
        for n, day in enumerate([START, *closes])
        for term in range(1, 51)
    ]
    pd.DataFrame(curves, columns=["curve", "date", "term", "rate"]).to_csv(folder / "curves.csv", index=False)
    cash = [
        (name, day, KINDS[k], 3 * SIZES[k]) for name in names(groups) for day in closes.astype(str) for k in range(4)
    ]
    pd.DataFrame(cash, columns=["group", "date", "kind", "amount"]).to_csv(folder / "actuals.csv", index=False)
    write_estimates(folder / f"cashflows.{suffix}", groups, months)
    return folder


def write_contracts(folder: Path, count: int) -> Path:
    folder.mkdir(parents=True)
    random, portfolios = np.random.default_rng(0), np.array([f"P{number}" for number in range(10)])
    pd.DataFrame({"portfolio": portfolios, "currency": "EUR", "curve": "none"}).to_csv(
        folder / "portfolios.csv", index=False
    )
    starts, premiums = START + random.integers(0, 365, count), random.uniform(200, 900, count).round(2)
    cover = {
        "start_date": starts,
        "end_date": starts + 364,
        "premium": premiums,
        "commission": (premiums / 10).round(2),
    }
    labels = {"contract": [f"C{number:08}" for number in range(count)], "portfolio": random.choice(portfolios, count)}
    parquet.write_table(pa.table(labels | cover), folder / "contracts.parquet")
    return folder

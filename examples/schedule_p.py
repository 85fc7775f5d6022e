"""Reshape one insurer's Schedule P triangle into the tables `triangles` and `claims`, with a group for each year.

The data is the Casualty Actuarial Society's, with a row for each insurer, line of business, accident year and
development year. Each year's premium is taken to be received on its first day, and the payment pattern is that of
the chain ladder.

    python examples/schedule_p.py schedule_p.csv 7080 wkcomp inputs/
    ifrs17 load inputs/
    ifrs17 close --every year --until 1997
"""

import argparse
from pathlib import Path

import pandas as pd

THOUSANDS = 1000  # Schedule P is in thousands of dollars
PATTERN = "chain ladder"


def payment_pattern(cells: pd.DataFrame) -> pd.DataFrame:
    """The share paid in each development year, taking the oldest accident year as fully paid."""
    paid = cells.pivot(index="AccidentYear", columns="DevelopmentLag", values="CumPaidLoss")
    year_before = paid.shift(axis=1)
    factors = paid.where(year_before.notna()).sum() / year_before.where(paid.notna()).sum()
    developed = factors.fillna(1).cumprod().cummax()  # a pattern has no recoveries
    shares = developed.diff().fillna(1) / developed.iloc[-1]
    return pd.DataFrame({"pattern": PATTERN, "month": 12 * shares.index, "share": shares.to_numpy()})


def reshape(cells: pd.DataFrame, line: str) -> dict[str, pd.DataFrame]:
    year = cells["AccidentYear"].astype(str)
    cells = cells.assign(group=f"{line} " + year, first_day=year + "-01-01", last_day=year + "-12-31")
    years = cells.drop_duplicates("group")
    labels = {"group": cells["group"], "accident_period": year}
    groups = {
        "group": years["group"],
        "portfolio": line,
        "model": "PAA",
        "currency": "USD",
        "recognition_date": years["first_day"],
        "coverage_end": years["last_day"],
        "curve": "none",
    }
    premiums = {
        "group": years["group"],
        "date": years["first_day"],
        "kind": "premium",
        "amount": years["EarnedPremNet"] * THOUSANDS,
    }
    paid = {"date": cells["DevelopmentYear"], "basis": "cumulative", "amount": cells["CumPaidLoss"] * THOUSANDS}
    ultimate = {"valuation_date": cells["DevelopmentYear"], "ultimate": cells["IncurLoss"] * THOUSANDS}
    return {
        "groups": pd.DataFrame(groups),
        "actuals": pd.DataFrame(premiums),
        "triangles": pd.DataFrame(labels | paid),
        "claims": pd.DataFrame(labels | ultimate | {"pattern": PATTERN}),
        "patterns": payment_pattern(cells),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("insurer", type=int, help="its GRCODE")
    parser.add_argument("line", help="its LOB")
    parser.add_argument("folder", type=Path)
    given = parser.parse_args()
    data = pd.read_csv(given.data)
    cells = data[(data["GRCODE"] == given.insurer) & (data["LOB"] == given.line)]
    if cells.empty:
        parser.error(f"{given.data} has no rows with GRCODE {given.insurer} and LOB {given.line}.")
    given.folder.mkdir(parents=True, exist_ok=True)
    for name, table in reshape(cells, given.line).items():
        table.to_csv(given.folder / f"{name}.csv", index=False)


if __name__ == "__main__":
    main()

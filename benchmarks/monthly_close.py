"""The monthly close from policy snapshots, as ratios within one run: `python benchmarks/monthly_close.py --policies N`.

Each month brings a full snapshot in which 2% of the policies are endorsed, cancelled, renewed or new. By contract
number it brings a payment for every fifth policy, and a write-off for one in a thousand. Times and peak memory are
those of whole processes. The files are written by a process of their own, since a child's peak memory would otherwise
start from this one's.
"""

import argparse
import multiprocessing
import shutil
from pathlib import Path

from run import FOLDER, Cost, ifrs17, median, ratio, say

PORTFOLIOS = 10
YEARS_OF_COVER = 3  # so that the last month has as many policies in force as the second
ENDORSED, CANCELLED, RENEWED, NEW = 0.008, 0.003, 0.006, 0.003  # of the policies, each month
PAYING, WRITTEN_OFF = 0.2, 0.001
FIRST_MONTH = "2023-12"
MEGABYTE = 2**20


def write_months(folder: Path, policies: int, months: int, suffix: str) -> None:
    import numpy as np
    import pyarrow as pa
    from pyarrow import csv, parquet

    random = np.random.default_rng(0)
    names = np.array([f"P{number}" for number in range(PORTFOLIOS)])
    blank = np.datetime64("NaT", "D")

    def write(month: int, name: str, columns: dict) -> None:
        table = pa.table({column: pa.array(values, from_pandas=True) for column, values in columns.items()})
        (folder / str(month)).mkdir(exist_ok=True)
        (csv.write_csv if suffix == "csv" else parquet.write_table)(table, folder / str(month) / f"{name}.{suffix}")

    def issue(first_number: int, starts: np.ndarray) -> dict:
        count = len(starts)
        premiums = random.uniform(600, 2700, count).round(2)
        return {
            "contract": np.char.mod("C%08d", first_number + np.arange(count)),
            "portfolio": random.choice(names, count),
            "start_date": starts,
            "end_date": starts + YEARS_OF_COVER * 365 - 1,
            "premium": premiums,
            "commission": (premiums / 10).round(2),
            "effective_date": np.full(count, blank),
            "cancellation_date": np.full(count, blank),
        }

    snapshot = issue(0, np.datetime64("2023-01-01") + random.integers(0, 365, policies))
    expiring = np.arange(min(int(RENEWED * policies) * (months - 1), policies))
    months_of_expiry = np.datetime64(FIRST_MONTH) + 1 + expiring % (months - 1)
    snapshot["end_date"][expiring] = months_of_expiry.astype("M8[D]") + random.integers(0, 27, len(expiring))
    write(1, "portfolios", {"portfolio": names, "currency": ["EUR"] * PORTFOLIOS, "curve": ["none"] * PORTFOLIOS})
    write(1, "contracts", snapshot)
    for month in range(2, months + 1):
        first_day = (np.datetime64(FIRST_MONTH) + month - 1).astype("M8[D]")
        in_force = np.isnat(snapshot["cancellation_date"])
        snapshot = {name: values[in_force] for name, values in snapshot.items()}
        renewed = np.flatnonzero(snapshot["end_date"] < first_day + 28)
        renewals = issue(0, snapshot["end_date"][renewed] + 1)
        for name in renewals.keys() - {"contract", "portfolio"}:
            snapshot[name][renewed] = renewals[name]
        chosen = random.permutation(int(in_force.sum()))
        endorsed, cancelled = np.split(chosen[: int((ENDORSED + CANCELLED) * policies)], [int(ENDORSED * policies)])
        snapshot["premium"][endorsed] = (snapshot["premium"][endorsed] + random.uniform(5, 90, len(endorsed))).round(2)
        for name, rows in (("effective_date", endorsed), ("cancellation_date", cancelled)):
            snapshot[name][rows] = np.maximum(
                first_day + random.integers(-20, 28, len(rows)), snapshot["start_date"][rows]
            )
        count = int(NEW * policies)
        new = issue(policies + month * count, first_day + random.integers(-20, 28, count))
        snapshot = {name: np.concatenate([values, new[name]]) for name, values in snapshot.items()}
        write(month, "contracts", snapshot)

        payers = random.permutation(len(chosen))[: int((PAYING + WRITTEN_OFF) * policies)]
        payments = {
            "contract": snapshot["contract"][payers],
            "date": first_day + random.integers(0, 28, len(payers)),
            "kind": np.where(np.arange(len(payers)) < WRITTEN_OFF * policies, "write_off", "premium"),
            "amount": (snapshot["premium"][payers] / 8).round(2),
            "reference": np.char.mod(f"T{month:02}-%07d", np.arange(len(payers))),
        }
        write(month, "actuals", payments)


def month_end(month: int) -> str:
    years, months = divmod(int(FIRST_MONTH[5:]) + month - 2, 12)
    return f"{int(FIRST_MONTH[:4]) + years}-{months + 1:02}"


def load_and_close(book: Path, month: int) -> Cost:
    parts = ifrs17(book, "load", FOLDER / str(month)), ifrs17(book, "close", month_end(month))
    return Cost(sum(part.seconds for part in parts), max(part.megabytes for part in parts))


def on_copies(book: Path, month: int) -> Cost:
    return median(lambda: load_and_close(shutil.copy(book, FOLDER / "copy.db"), month))


def first_load() -> Cost:
    (FOLDER / "first.db").unlink(missing_ok=True)
    return ifrs17(FOLDER / "first.db", "load", FOLDER / "1")


def measure(policies: int, months: int) -> None:
    book = FOLDER / "book.db"
    load_and_close(book, 1)
    after_the_first = Path(shutil.copy(book, FOLDER / "after the first.db"))
    sizes = [book.stat().st_size / MEGABYTE]
    for month in range(2, months + 1):
        if month == months:
            before_the_last = Path(shutil.copy(book, FOLDER / "before the last.db"))
        load_and_close(book, month)
        sizes.append(book.stat().st_size / MEGABYTE)

    first = median(first_load)
    second = on_copies(after_the_first, 2)
    last = on_copies(before_the_last, months)
    ratio(f"`load` + `close` of the 2nd month / the first `load`, {policies:,} policies", second, first, "at most 3")
    say(
        "Peak memory, the 2nd month and the last",
        f"**{second.megabytes:,.0f} MB** and **{last.megabytes:,.0f} MB**",
        "under 2 GB",
    )
    ratio(f"Month {months} / the 2nd", last, second, "at most 1.5")
    early, late = sizes[1] - sizes[0], sizes[-1] - sizes[-2]
    say(
        f"The book's growth in month {months} / in the 2nd",
        f"{late:.1f} MB / {early:.1f} MB = **{late / early:.2f}**",
        "about 1",
    )

    without_payments = Path(shutil.copy(after_the_first, FOLDER / "copy.db"))
    ifrs17(without_payments, "load", next((FOLDER / "2").glob("contracts.*")))
    growth = without_payments.stat().st_size / MEGABYTE - sizes[0]
    say(
        "Its growth by a snapshot alone / by the first",
        f"{growth:.1f} MB / {sizes[0]:.1f} MB = **{growth / sizes[0]:.3f}**",
        "about 0.03",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--policies", type=int, default=1_000_000)
    parser.add_argument("--months", type=int, default=24)
    parser.add_argument("--format", choices=("csv", "parquet"), default="csv")
    options = parser.parse_args()
    try:
        writer = multiprocessing.Process(
            target=write_months, args=(FOLDER, options.policies, options.months, options.format)
        )
        writer.start()
        writer.join()
        print("| what | measured | target |\n|---|---|---|")
        measure(options.policies, options.months)
    finally:
        shutil.rmtree(FOLDER)


if __name__ == "__main__":
    main()

"""The least that a ledger must do: read the cash flows, discount them on three curves, and store them by group."""

import hashlib
import sqlite3
import sys

import numpy as np
import pandas as pd

flows = pd.read_parquet(sys.argv[1], read_dictionary=["group", "kind"], to_pandas_kwargs={"date_as_object": False})
group, kind = flows["group"].cat.codes.to_numpy(), flows["kind"].cat.codes.to_numpy()
dates, amounts = flows["date"].to_numpy().view(np.int64), flows["amount"].to_numpy()
first, day = dates.min(), 86_400_000
curves = [(1 + rate) ** -(np.arange((dates.max() - first) // day + 1) / 365.25) for rate in (0.02, 0.025, 0.03)]

edges = [0, *(np.flatnonzero(group[1:] != group[:-1]) + 1), len(group)]
with sqlite3.connect(sys.argv[2]) as book:
    book.executescript(
        "CREATE TABLE blobs (digest TEXT PRIMARY KEY, data BLOB); CREATE TABLE rows (owner, line, amount)"
    )
    for number, rows in enumerate(map(slice, edges, edges[1:])):
        elapsed, data = (dates[rows] - first) // day, amounts[rows].tobytes()
        values = np.concatenate([np.bincount(kind[rows], amounts[rows] * curve[elapsed]) for curve in curves])
        book.execute("INSERT INTO blobs VALUES (?, ?)", (hashlib.sha256(data).hexdigest(), data))
        book.executemany("INSERT INTO rows VALUES (?, ?, ?)", [(number, line, values[line]) for line in range(10)])

"""Small books written inline, and figures read back from them."""

import io
import os
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pandas as pd
import pytest
from typer.testing import CliRunner

from ifrs17 import Book
from ifrs17.cli import app

YEARS = ["2023-12-31", "2024-12-31", "2025-12-31"]
TESTS = Path(__file__).parents[1]
ROOT = TESTS.parent
COMMAND = [sys.executable, "-m", "ifrs17"]


def table(text):
    return pd.read_csv(io.StringIO(dedent(text).strip()), dtype=str, keep_default_na=False)


def group(name="G", **terms):
    defaults = {"portfolio": "P", "model": "GMM", "currency": "EUR", "curve": "none"}
    dates = {"recognition_date": "2023-01-01", "coverage_end": "2025-12-31"}
    return pd.DataFrame([{"group": name} | defaults | dates | terms])


def paa(name="G", **terms):
    return group(name, **{"model": "PAA", "coverage_end": YEARS[0]} | terms)


def estimate(valuation_date="2023-01-01", name="G", cause="", step="", **kinds):
    """A list of amounts falls on the year ends from the valuation date; one amount, on that date itself."""
    first = int(valuation_date[:4]) + valuation_date.endswith("12-31")
    rows = []
    for kind, amounts in kinds.items():
        if isinstance(amounts, list):
            amounts = {f"{first + index}-12-31": amount for index, amount in enumerate(amounts)}
        for date, amount in amounts.items() if isinstance(amounts, dict) else [(valuation_date, amounts)]:
            rows.append((name, valuation_date, cause, step, kind, date, amount))
    return pd.DataFrame(rows, columns=["group", "valuation_date", "cause", "step", "kind", "date", "amount"])


def actuals(name="G", start="2023-01-01", **kinds):
    return estimate(start, name, **kinds)[["group", "date", "kind", "amount"]]


def flat(rates, name="base"):
    return pd.DataFrame(
        [(name, date, 1, rate) for date, rate in rates.items()], columns=["curve", "date", "term", "rate"]
    )


def balance(book, column, dates, **options):
    return [float(value) for value in book.balances(dates, **options)[column]]


def lines(book, start, end, **options):
    frame = book.income(start, end, **options)
    found = dict.fromkeys(("insurance_revenue", "insurance_finance", "oci", "csm_release", "onerous_losses"), 0.0)
    return found | dict(zip(frame["line"], map(float, frame["amount"]), strict=True))


def yearly(book, line, years=(2023, 2024, 2025), **options):
    return [lines(book, year, year, **options).get(line, 0.0) for year in years]


def near(expected, tolerance=0.011):
    return pytest.approx(expected, abs=tolerance)


def rows(frame):
    return frame.to_dict("records")


def notices(frame):
    return "\n".join(frame.attrs["notices"])


def run(book, *words):
    """The command line, in this process. An exception other than an exit would be a traceback for the user."""
    location = str(book.location if isinstance(book, Book) else book)
    return CliRunner().invoke(app, [str(word) for word in words], env={"IFRS17_BOOK": location}, catch_exceptions=False)


def spawn(location, *words, **options):
    return subprocess.Popen(
        [*COMMAND, "--book", str(location), *map(str, words)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def python_path(*folders):
    """The environment of a new interpreter that imports from these folders."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(map(str, folders))}


def missing(what):
    """CI installs everything, so there a missing tool is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not available")

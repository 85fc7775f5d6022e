"""Published examples, through the command line. Each case's source.txt names where its figures come from."""

import csv
import io
from pathlib import Path

import pytest
from helpers import near, run

CASES = sorted((Path(__file__).parent / "cases").iterdir())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case, book):
    expected = list(csv.DictReader((case / "expected.csv").read_text().splitlines()))
    closes = sorted({row["close"] for row in expected})
    assert run(book, "load", case / "input").exit_code == run(book, "close", *closes).exit_code == 0

    def report(*words):
        return csv.DictReader(io.StringIO(run(book, *words, "--by", "group", "--format", "csv").stdout))

    found = {}
    for row in report("balances", *(word for close in closes for word in ("--at", close))):
        found |= {(row["date"], row["group"], line): value for line, value in row.items()}
    for row in report("income", "--from", "2023-01-01", "--to", closes[-1], "--every", "close"):
        found[row["to"], row["group"], row["line"]] = row["amount"]
    for row in expected:
        figure = float(found.get((row["close"], row["group"], row["line"]), 0))
        assert figure == near(float(row["reference"]), float(row["tolerance"]) + 0.02), row
        assert figure == near(float(row["recomputed"]), 0.05), row

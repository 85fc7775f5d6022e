"""Published examples, through the command line. Each case's source.txt names where its figures come from.

A case is a folder with `input/` and `expected.csv`. Each row of that file gives one line of the balances or of the
income statement, for one group at one close: as published (`reference`, within `tolerance`), and as worked out again
to the cent without the product (`recomputed`).
"""

import csv
import io
import shutil

import pytest
from support.helpers import TESTS, near, run

CASES = sorted(path.parent for path in (TESTS / "cases").glob("*/expected.csv"))
BALANCE_LINES = (
    *("pv_remaining", "ra_remaining", "csm", "lrc", "loss_component"),
    *("pv_incurred", "ra_incurred", "lic", "total"),
)
# The income statement leaves out a line that is nil, so only these may be missing from it.
INCOME_LINES = (
    *("insurance_revenue", "csm_release", "insurance_service_expenses", "onerous_losses"),
    *("reinsurance_premiums", "reinsurance_recoveries", "insurance_service_result"),
    *("insurance_finance", "reinsurance_finance", "other_expenses", "profit", "oci"),
)
ROUNDING_OF_POSTINGS = 0.02  # a published figure is rounded once, and ours is a sum of rounded postings
RECOMPUTED_WITHIN = 0.05


def reported_figures(book, closes):
    """By close, group and line."""

    def report(*words):
        result = run(book, *words, "--by", "group", "--format", "csv")
        assert result.exit_code == 0, result.stderr
        return csv.DictReader(io.StringIO(result.stdout))

    figures = {}
    for row in report("balances", *(word for close in closes for word in ("--at", close))):
        figures |= {(row["date"], row["group"], line): 0.0 for line in INCOME_LINES}
        figures |= {(row["date"], row["group"], line): float(row[line]) for line in BALANCE_LINES}
    for row in report("income", "--from", "2023-01-01", "--to", closes[-1], "--every", "close"):
        figures[row["to"], row["group"], row["line"]] = float(row["amount"])
    return figures


def check(case, book):
    expected = list(csv.DictReader((case / "expected.csv").read_text().splitlines()))
    closes = sorted({row["close"] for row in expected})
    assert run(book, "load", case / "input").exit_code == run(book, "close", *closes).exit_code == 0
    figures = reported_figures(book, closes)
    for row in expected:
        key = row["close"], row["group"], row["line"]
        assert key in figures, f"No such figure is known: {key}"
        assert figures[key] == near(float(row["reference"]), float(row["tolerance"]) + ROUNDING_OF_POSTINGS), row
        assert figures[key] == near(float(row["recomputed"]), RECOMPUTED_WITHIN), row


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case, book):
    check(case, book)


@pytest.mark.parametrize("row", ["2023-12-31,G,loss_componnet,0,0,0", "2023-12-31,Nobody,csm,0,0,0"])
def test_a_case_fails_on_a_line_or_group_that_it_does_not_know_even_if_it_expects_nil(row, book, tmp_path):
    case = shutil.copytree(CASES[0], tmp_path / "case")
    with (case / "expected.csv").open("a") as expected:
        expected.write(row + "\n")
    with pytest.raises(AssertionError, match="No such figure is known"):
        check(case, book)

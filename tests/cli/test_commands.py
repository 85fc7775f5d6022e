"""What the commands print, where they print it, and how they exit."""

from pathlib import Path

import pytest
from support.helpers import estimate, flat, group, run


def test_status_says_what_the_next_close_lacks(book):
    book.load(groups=group(curve="base"), cashflows=estimate(premium=900))
    assert "G: the curve 'base' is not in the book" in run(book, "status").stdout
    book.load(curves=flat({"2023-01-01": 0}))
    assert "has no actuals" in run(book, "status").stdout


@pytest.mark.parametrize("words", [["status"], ["close", "2023"], ["balances"], ["rebuild"], ["trail"], ["verify"]])
def test_only_load_creates_a_book(book, words):
    result = run(book, *words)
    assert result.exit_code == 1 and "There is no book" in result.stderr and not Path(book.location).exists()


def test_exit_statuses_and_streams(sample):
    assert run(sample, "balances", "--at", "31/12/2024").exit_code == run(sample, "close").exit_code == 2
    refused = run(sample, "income", "--group", "Term life 2032")
    assert (refused.exit_code, refused.stdout) == (1, "") and "Did you mean 'Term life 202" in refused.stderr
    accrued = run(sample, "balances", "--at", "2024-08-15", "--by", "line", "--format", "csv")
    assert accrued.stdout.startswith("date,tag.line,currency,pv_remaining") and "accrued" in accrued.stderr


def test_the_demo_can_be_run_twice_and_leaves_other_books_alone(tmp_path, book):
    for _ in range(2):
        result = run(tmp_path / "demo.db", "demo", tmp_path / "demo")
        assert result.exit_code == 0 and "Insurance service result" in result.stdout
        assert "Combined ratio" in result.stdout and "Warning" not in result.stderr.partition("Sample General")[2]
    assert (tmp_path / "demo/output/journal.csv").read_text().startswith("entry,date,group,account,debit,credit")
    book.load(groups=group())
    assert "not the sample's book" in run(book, "demo", tmp_path / "demo").stderr

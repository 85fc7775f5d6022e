"""The check of readability that CI runs fails on each thing that it is there to stop."""

import subprocess
import sys

import pytest
from support.helpers import ROOT

OPENING = '"""A concept."""\n'
BRANCH = "    if number == 1:\n        return 1\n"
FUNCTION = OPENING + "def choose(number):\n"


def check(tmp_path, path, source):
    (tmp_path / path).parent.mkdir(parents=True)
    (tmp_path / path).write_text(source)
    return subprocess.run([sys.executable, ROOT / ".ci/readability.py", tmp_path], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("path", "source", "breach"),
    [
        ("ledger/rule.py", FUNCTION + BRANCH * 20, "rule.py:2: choose ranks D"),  # D begins at 21 paths
        ("reports/note.py", OPENING + "a = 1 if b else max(2 if c else 3, 4)\n", "note.py:2: a conditional"),
        ("projections/sums.py", OPENING + "import typing\na: typing.Any\n", "sums.py:3: Any is only for"),
        ("ifrs17/book.py", "a = 1\n", "book.py:1: the module does not open"),
        ("ledger/inputs/files/cells.py", OPENING + "a: Any\n" * 100, "Any is on 100 lines"),
    ],
    ids=["complexity", "nesting", "any", "opening", "too much any"],
)
def test_a_breach_fails_and_is_named(tmp_path, path, source, breach):
    result = check(tmp_path, path, source)
    assert result.returncode == 1 and breach in result.stdout


def test_code_at_each_limit_passes(tmp_path):
    source = FUNCTION + BRANCH * 19 + "a = 1 if b else 2\n" + "a: Any\n" * 99
    assert check(tmp_path, "ledger/inputs/files/cells.py", source).returncode == 0

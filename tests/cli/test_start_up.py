"""Importing counts in the time of every command, so each waits only for the libraries that it uses."""

import subprocess
import sys

import pytest


def imported_by(*words):
    command = [sys.executable, "-X", "importtime", "-m", "ifrs17", *map(str, words)]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    return {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}


def test_help_does_not_wait_for_the_ledger():
    imported = imported_by("balances", "--help")
    assert "typer" in imported
    assert not imported & {"numpy", "sqlalchemy", "ifrs17.services"}


@pytest.mark.parametrize("command", ["balances", "income", "close 2025Q1 --dry-run"])
def test_the_everyday_commands_print_without_pandas(own_sample, command):
    imported = imported_by("--book", own_sample.location, *command.split())
    assert "sqlalchemy" in imported
    assert not imported & {"pandas", "pyarrow", "xlsxwriter"}

"""A user's own module named like one of our packages. Each test starts a Python of its own in the user's folder."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import ifrs17
from ifrs17.name_clashes import PACKAGES

INSTALLED_IN = Path(ifrs17.__file__).parent.parent
THEIR_CODE = "print('their code ran')\n"


def python(folder, *arguments):
    environment = {**os.environ, "PYTHONPATH": str(INSTALLED_IN)}
    environment.pop("PYTHONSAFEPATH", None)
    return subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)


def assert_names_the_cause(result, path):
    last_line = result.stderr.splitlines()[-1]
    assert last_line.startswith("ImportError: ")
    assert f"{path} hides" in last_line
    assert f"Rename yours, for example to my_{path.name}," in last_line


@pytest.mark.parametrize("name", PACKAGES)
def test_a_module_beside_the_script_is_named_and_not_run(tmp_path, name):
    (tmp_path / f"{name}.py").write_text(THEIR_CODE)
    (tmp_path / "close.py").write_text("import ifrs17")
    result = python(tmp_path.parent, tmp_path / "close.py")
    assert_names_the_cause(result, tmp_path / f"{name}.py")
    assert result.stdout == ""


def test_a_package_in_the_current_directory_is_named(tmp_path):
    (tmp_path / "ledger").mkdir()
    (tmp_path / "ledger" / "__init__.py").write_text(THEIR_CODE)
    result = python(tmp_path, "-c", "from ifrs17 import Book")
    assert_names_the_cause(result, tmp_path / "ledger")
    assert result.stdout == ""


def test_the_script_itself_is_named_and_runs_only_once(tmp_path):
    (tmp_path / "reports.py").write_text(THEIR_CODE + "import ifrs17")
    result = python(tmp_path, "reports.py")
    assert_names_the_cause(result, tmp_path / "reports.py")
    assert result.stdout == "their code ran\n"


def test_a_module_that_was_imported_first_is_named(tmp_path):
    (tmp_path / "projections.py").write_text("")
    result = python(tmp_path, "-c", "import projections, sys; del sys.path[0]; import ifrs17")
    assert_names_the_cause(result, tmp_path / "projections.py")


def test_a_module_met_after_a_change_of_directory_is_named(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work" / "reports.py").write_text(THEIR_CODE)
    result = python(tmp_path, "-c", "import os, ifrs17; os.chdir('work'); ifrs17.Book")
    assert_names_the_cause(result, tmp_path / "work" / "reports.py")


def test_the_user_still_gets_their_own_module(tmp_path):
    (tmp_path / "reports.py").write_text(THEIR_CODE)
    script = "import contextlib\nwith contextlib.suppress(ImportError): import ifrs17\nimport reports"
    assert python(tmp_path, "-c", script).stdout == "their code ran\n"


def test_the_users_own_package_run_as_a_module_keeps_its_directory(tmp_path):
    (tmp_path / "reports.py").write_text(THEIR_CODE)
    (tmp_path / "closing").mkdir()
    (tmp_path / "closing" / "__init__.py").write_text("import ifrs17")
    assert_names_the_cause(python(tmp_path, "-m", "closing.run", "ifrs17"), tmp_path / "reports.py")


def test_folders_of_data_are_no_obstacle(tmp_path):
    for name in PACKAGES:
        (tmp_path / name).mkdir()
        (tmp_path / name / "2024.csv").write_text("")
    result = python(tmp_path, "-c", "from ifrs17 import Book")
    assert (result.returncode, result.stderr) == (0, "")


def test_the_command_line_works_among_the_users_modules(tmp_path):
    for name in PACKAGES:
        (tmp_path / f"{name}.py").write_text(THEIR_CODE)
    result = python(tmp_path, "-m", "ifrs17", "surplus-funds", "100", "--method", "flat-2019", "--format", "csv")
    assert result.stdout.splitlines()[-1] == "surplus_funds,70.00"
    assert "their code ran" not in result.stdout

"""The documentation says what the product does. Running this file rewrites the pages that are generated."""

import re
import shlex

import pytest
import typer
from support.helpers import ROOT, actuals, estimate, group, run
from support.reference_pages import PAGES

from ifrs17.cli import app
from ifrs17.demo.sample import MONTHS_FOLDER, write_months


def follow(page):
    """Run a page's commands in turn. Yields each result, with the lines that the page shows under the command."""
    steps = re.findall(r"^\$ ifrs17 (.*)\n((?:[^$`].*\n)*)", page, re.M)
    assert len(steps) > 10
    for command, shown in steps:
        result = run("book.db", *shlex.split(command))
        assert result.exit_code == 0, result.stderr
        yield result, shown.splitlines()


def assert_shown(shown, output):
    printed = [line.split() for line in output.splitlines()]
    assert [line for line in shown if line.split() not in printed] == [], output


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "tutorial.md").read_text()
    for name, body in re.findall(r"`([\w/]+\.csv)`\n\n```csv\n(.*?)```", text, re.S):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(body)
    for result, shown in follow(text):
        assert_shown(shown, result.stdout)


def test_the_monthly_routine_draws_no_warning(tmp_path, monkeypatch):
    write_months(tmp_path)
    monkeypatch.chdir(tmp_path / MONTHS_FOLDER)
    for result, shown in follow((ROOT / "docs" / "monthly-close.md").read_text()):
        assert_shown(shown, result.stdout + result.stderr)
        assert "Warning" not in result.stderr


def test_the_quarter_end_routine(book, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    book.load(groups=group(), cashflows=estimate(premium=900), actuals=actuals(premium=900))
    book.close("2024-12-31")
    (tmp_path / "inputs").mkdir()
    (tmp_path / "inputs" / "actuals.csv").write_text("group,date,kind,amount\nG,2025-02-01,claim,10\n")
    commands = re.findall(r"^ +ifrs17 (.*)", (ROOT / "docs" / "quarter-end.md").read_text(), re.M)
    assert len(commands) > 10
    for command in commands:
        result = run(book.location, *shlex.split(command))
        assert result.exit_code == 0, f"{command}: {result.stderr}"


def test_the_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.S)[1], {})


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda page: page.name
)
def test_links_commands_and_options_exist(page):
    text, commands = page.read_text(), typer.main.get_command(app).commands
    for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", text):
        assert (page.parent / target).exists()
        headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text(), re.M) if anchor else []
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings]
    for name, rest in re.findall(r"(?:^|`)ifrs17 ([a-z][\w-]*)([^`\n]*)", text, re.M):
        options = {option for parameter in commands[name].params for option in parameter.opts}
        assert set(re.findall(r"--[\w-]+", rest)) <= options, name


@pytest.mark.parametrize("name", PAGES)
def test_a_generated_page_is_current(name):
    assert (ROOT / "docs" / name).read_text() == PAGES[name]()


def test_the_files_that_the_architecture_names_exist():
    named = re.findall(r"`([\w./]+(?:/\w+|\.py|\.txt))`", (ROOT / "docs" / "architecture.md").read_text())
    folders = ("ifrs17", "ledger", "projections", "reports", "tests", ".ci")
    paths = [f"/{path.relative_to(ROOT).as_posix()}" for folder in folders for path in (ROOT / folder).rglob("*")]
    assert len(named) > 20
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in paths)] == []


if __name__ == "__main__":
    for name, page in PAGES.items():
        (ROOT / "docs" / name).write_text(page())

"""The documentation says what the product does. Running this file rewrites docs/tables.md and extends the pins."""

import inspect
import re
import shlex
from pathlib import Path

import pytest
import typer
from helpers import run

import ifrs17
from ifrs17.actuarial import prudential, savings_run
from ifrs17.cli import app
from ifrs17.web import create_app
from ifrs17.web.query import Query
from ledger.inputs.tables import TABLES
from reports.journal.exports import TRIAL_BALANCE

ROOT = Path(__file__).parents[1]
SURFACE = ROOT / "tests" / "public_surface.txt"
NOT_STORED = (
    *(TRIAL_BALANCE, savings_run.MODEL_POINTS, savings_run.SCENARIOS),
    *(prudential.SCHEDULE, prudential.GUARANTEES, prudential.RATES),
)


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "tutorial.md").read_text()
    for name, body in re.findall(r"`([\w/]+\.csv)`\n\n```csv\n(.*?)```", text, re.S):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(body)
    steps = re.findall(r"^\$ ifrs17 (.*)\n((?:[^$`].*\n)*)", text, re.M)
    assert len(steps) > 10
    for command, shown in steps:
        result = run("book.db", *shlex.split(command))
        assert result.exit_code == 0, result.stderr
        printed = [line.split() for line in result.stdout.splitlines()]
        assert [line for line in shown.splitlines() if line.split() not in printed] == [], result.stdout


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


def tables_page():
    lines = [
        "# Tables",
        "",
        "Required columns are in **bold**. [Inputs](inputs.md) says how files are read. `groups`, `portfolios`",
    ]
    lines += ["and `accounts` also take `tag.NAME` columns, for further reporting dimensions. The tables from"]
    lines += ["`trial_balance` on are given to one command and not stored."]
    for table in (*TABLES.values(), *NOT_STORED):
        lines += ["", f"## {table.name}", "", f"{table.note}.", "", "| column | type | meaning |", "|---|---|---|"]
        for column in table.columns:
            default = "" if column.default is None else f". Default: `{column.default}`"
            kind = ", ".join(f"`{choice}`" for choice in column.choices) or column.type
            lines.append(
                f"| {f'**{column.name}**' if column.required else column.name} | {kind} | {column.note}{default} |"
            )
    return "\n".join(lines) + "\n"


def test_the_tables_page_is_current():
    assert (ROOT / "docs" / "tables.md").read_text() == tables_page()


def surface():
    found = {f"name {name}" for name in ifrs17.__all__}
    functions = {name: value for name in ifrs17.__all__ if inspect.isfunction(value := getattr(ifrs17, name))}
    methods = inspect.getmembers(ifrs17.Book, inspect.isfunction)
    for name, function in (functions | {f"Book.{n}": f for n, f in methods if n[0] != "_" or n == "__init__"}).items():
        for place, parameter in enumerate(inspect.signature(function).parameters.values()):
            how = place if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else parameter.kind.name.lower()
            found.add(f"argument {name} {parameter.name} {how}")
    for name, command in typer.main.get_command(app).commands.items():
        found |= {f"command {name} {option}" for parameter in command.params for option in parameter.opts}
    for table in (*TABLES.values(), *NOT_STORED):
        found |= {
            f"column {table.name} {c.name} {choice}".strip() for c in table.columns for choice in c.choices or [""]
        }
    found |= {f"route {path}" for path in create_app(ifrs17.Book()).openapi()["paths"]}
    return found | {f"query {field.alias or name}" for name, field in Query.model_fields.items()}


def test_the_public_surface_is_pinned():
    pinned = set(SURFACE.read_text().splitlines())
    assert pinned - surface() == set(), "a program written against a release must keep working"
    assert surface() - pinned == set(), "what is added is promised for good: pin it deliberately"


if __name__ == "__main__":
    (ROOT / "docs" / "tables.md").write_text(tables_page())
    SURFACE.write_text("\n".join(sorted(surface() | set(SURFACE.read_text().splitlines()))) + "\n")

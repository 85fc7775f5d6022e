"""The documentation says what the product does. Running this file rewrites docs/tables.md."""

import re
import shlex

import pytest
import typer
from support.helpers import ROOT, run
from support.input_tables import EVERY_TABLE

from ifrs17.cli import app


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
    for table in EVERY_TABLE:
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


if __name__ == "__main__":
    (ROOT / "docs" / "tables.md").write_text(tables_page())

"""Every name, argument, option, column and route of a release stays. Running this file extends the pins."""

import inspect

import typer
from support.helpers import ROOT
from support.input_tables import EVERY_TABLE

import ifrs17
from ifrs17.cli import app
from ifrs17.web import create_app
from ifrs17.web.query import Query

SURFACE = ROOT / "tests" / "public_surface.txt"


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
    for table in EVERY_TABLE:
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
    SURFACE.write_text("\n".join(sorted(surface() | set(SURFACE.read_text().splitlines()))) + "\n")

"""The application, and the sets of options that commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Option

from ledger import __version__
from ledger.domain.errors import Refused

if TYPE_CHECKING:
    from ifrs17.book import Book

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)


def _date(text: str) -> str:
    from ledger.domain.dates import parse_day

    try:
        parse_day(text)
    except Refused as refusal:
        raise typer.BadParameter(str(refusal)) from None
    return text


def date_option(*names: str, help: str) -> Any:
    return Option(*names, metavar="DATE", parser=_date, help=help)


def date_argument(help: str) -> Any:
    return typer.Argument(metavar="DATE", parser=_date, help=help)


def pairs(texts: list[str] | None) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not equals:
            raise typer.BadParameter(f"{text!r} must be NAME=VALUE.")
        found.setdefault(name.strip(), []).append(value)
    return found


def many(help: str, metavar: str = "NAME") -> Any:
    return Annotated[list[str] | None, Option(metavar=metavar, help=help)]


BookOption = Annotated[
    str | None, Option("--book", metavar="BOOK", help="A file or PostgreSQL URL [IFRS17_BOOK, book.db]")
]
ActorOption = Annotated[str | None, Option("--actor", metavar="NAME", help="Who does this [IFRS17_ACTOR, your login]")]
Start = Annotated[str | None, date_option("--from", help="The first day [the start of the year]")]
End = Annotated[str | None, date_option("--to", help="The last day [the last close]")]
At = Annotated[str | None, date_option("--at", help="The date [the last close]")]
Reason = Annotated[str, Option(metavar="TEXT", help="Why; the trail keeps it")]
DryRun = Annotated[bool, Option("--dry-run", help="Show the result and store nothing")]
Every = Annotated[Literal["close", "month", "quarter", "year"] | None, Option(help="One statement for each period")]
Paths = Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, workbooks or folders")]

_FILTERS = ("group", "portfolio", "cohort", "model", "side", "currency", "profitability", "transition")
OPTION_SETS: dict[str, dict[str, Any]] = {
    "by": {"by": many("Split by group, portfolio, cohort, model, side or a tag", "DIMENSION")},
    "filters": {name: many(f"Only this {name}") for name in _FILTERS} | {"tag": many("Only this tag", "NAME=VALUE")},
    "known": {"known_at": Annotated[str | None, Option(metavar="POINT", help="A time (UTC), position or label")]},
    "booked": {"booked": Annotated[bool | None, Option("--booked", help="Between closes, show the last close")]},
    "translate": {"translate": Annotated[bool | None, Option("--translate", help="In the reporting currency")]},
    "conventions": {
        "dates": Annotated[Literal["day-first", "month-first"] | None, Option(help="How to read 01/02/2024")],
        "decimal": Annotated[Literal["point", "comma"] | None, Option(help="The decimal mark: how to read 1,234")],
        "encoding": Annotated[str | None, Option(metavar="NAME", help="Of text files that are not Unicode [cp1252]")],
        "mapping": Annotated[Path | None, Option(metavar="FILE", help="A TOML file of your own names")],
    },
    "flows": {
        "signs": Annotated[Literal["natural", "outflows-negative"] | None, Option(help="How amounts are signed")],
        "spread": Annotated[Literal["year", "quarter"] | None, Option(help="Spread such cash flows over their months")],
    },
    "workers": {
        "workers": Annotated[int | None, Option(min=1, metavar="N", help="Measure in this many processes")],
        "scheduler": Annotated[str | None, Option(metavar="ADDRESS", help="Measure on a Dask cluster")],
    },
    "format": {
        "format": Annotated[Literal["table", "csv", "json", "xlsx"] | None, Option(help="[from --output, or table]")]
    },
    "output": {"output": Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Write to a file")]},
    "style": {
        "scale": Annotated[Literal["units", "thousands", "millions"] | None, Option(help="Of tables and workbooks")],
        "language": Annotated[Literal["en", "fr"] | None, Option(help="Of statements and notes")],
    },
    "book": {"book": BookOption},
    "actor": {"actor": ActorOption},
}
SHOWN = "format output"
REPORT = f"by filters known booked translate {SHOWN} style"
_PRESENTATION = ("format", "output", "scale", "language")
_global: dict[str, str | None] = {}


@dataclass
class Call:
    """One run of a command: its book, the shared options that were given, and how to show the result."""

    location: str | None
    actor: str | None
    options: dict[str, Any]
    shown: dict[str, Any]

    @property
    def book(self) -> "Book":
        from ifrs17.book import Book

        class Printing(Book):
            def _result(self, rows: Any) -> Any:
                return rows  # about to be printed, so no DataFrame is needed

        return Printing(self.location, actor=self.actor)

    def show(self, frame: Any) -> None:
        from ifrs17.cli.output import show

        show(frame, **self.shown)


def command(sets: str = "", name: str | None = None, group: typer.Typer = app) -> Callable[[Any], Any]:
    """Register a command whose first argument is a `Call`, with the named sets of options added to its own."""

    def register(function: Callable[..., Any]) -> Callable[..., Any]:
        own = list(inspect.signature(function).parameters.values())[1:]
        shared = {k: v for word in sets.split() for k, v in OPTION_SETS[word].items() if k not in {p.name for p in own}}

        @functools.wraps(function)
        def run(**given: Any) -> None:
            from ifrs17.cli.messages import messages_to_stderr

            options = {key: value for key in shared if (value := given.pop(key)) is not None}
            location, actor = (options.pop(key, _global.get(key)) for key in ("book", "actor"))
            shown = {key: options.pop(key) for key in _PRESENTATION if key in options}
            if "tag" in options:
                options["tags"] = pairs(options.pop("tag"))
            if shown.get("format") == "xlsx" and "output" not in shown:
                raise typer.BadParameter("--format xlsx needs --output.")
            call = Call(location, actor, options, shown)
            try:
                with messages_to_stderr():
                    result = function(call, **given)
                if result is not None:
                    call.show(result)
            except Refused as refusal:
                typer.echo(f"Refused: {printable(str(refusal))}", err=True)
                raise typer.Exit(1) from None

        added = [
            inspect.Parameter(k, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=v) for k, v in shared.items()
        ]
        run.__signature__ = inspect.Signature(own + added)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in own + added}
        group.command(name)(run)
        return function

    return register


def printable(text: str) -> str:
    """Users' text must not drive the terminal."""
    return "".join(c if c == "\n" or c >= " " and not "\x7f" <= c <= "\x9f" else " " for c in text)


def _version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"ifrs17-ledger {__version__}")
        raise typer.Exit


@app.callback()
def ifrs17(
    book: BookOption = None,
    actor: ActorOption = None,
    version: Annotated[bool, Option("--version", callback=_version, is_eager=True, help="Show the version")] = False,
) -> None:
    """An event-sourced IFRS 17 subledger. Start with `ifrs17 demo`."""
    _global.update(book=book, actor=actor)

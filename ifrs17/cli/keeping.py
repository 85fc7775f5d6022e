"""Commands that keep the book."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer import Argument, Option

from ifrs17.cli.app import SHOWN, Call, DryRun, Paths, command, date_argument, date_option

Withdraw = Annotated[bool, Option("--withdraw", help="Take these inputs out of the book")]


@command("book actor")
def demo(call: Call, folder: Annotated[Path, Argument(help="Where the files go")] = Path("demo")) -> None:
    """Write a sample insurer's files, load them, close eight quarters and print the statements."""
    from ifrs17.cli.tour import tour

    tour(call, folder)


@command()
def template(call: Call, output: Annotated[Path, Argument(metavar="FILE")] = Path("inputs.xlsx")) -> None:
    """Write an empty workbook of the input tables."""
    call.book.template(output)
    typer.echo(f"Wrote {output}.", err=True)


@command(f"conventions flows {SHOWN} book actor")
def load(
    call: Call,
    paths: Paths,
    replace: Annotated[bool, Option("--replace", help="Replace inputs of open periods that differ")] = False,
    withdraw: Withdraw = False,
    check: Annotated[bool, Option("--check", help="Validate, and store nothing")] = False,
) -> Any:
    """Check and store inputs, all or nothing; prints their control totals."""
    return call.book.load(*paths, replace=replace, withdraw=withdraw, check=check, **call.options)


@command(f"by workers {SHOWN} book actor")
def close(
    call: Call,
    dates: Annotated[list[str] | None, date_argument("The periods' last days")] = None,
    every: Annotated[Literal["month", "quarter", "year"] | None, Option(help="Close each of these")] = None,
    until: Annotated[str | None, date_option(help="With --every: the last day")] = None,
    dry_run: DryRun = False,
) -> Any:
    """Measure and post every group, one period after another."""
    if (every is None) != (until is None) or not (dates or every):
        raise typer.BadParameter("Give the dates to close, or both --every and --until.")
    return call.book.close(*(dates or ()), every=every, until=until, dry_run=dry_run, **call.options)


@command(f"known {SHOWN} book")
def status(
    call: Call, at: Annotated[str | None, date_option(help="The next close [by the rhythm so far]")] = None
) -> Any:
    """The last close, what is loaded, and what the next close lacks."""
    return call.book.status(at, **call.options)


@command("book")
def rebuild(call: Call) -> None:
    """Recreate every projection from the events alone."""
    typer.echo(f"Rebuilt from {call.book.rebuild():,} events.")

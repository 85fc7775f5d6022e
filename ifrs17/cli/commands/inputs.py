"""The commands that bring inputs into the book and out again."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from ifrs17.cli.option_groups import BookAndActor, BookOptions, CashFlowConventions, Destination
from ifrs17.cli.options import KnownAt, Paths, Withdraw, date_option


def template(output: Annotated[Path, Argument(metavar="FILE")] = Path("inputs.xlsx")) -> None:
    """Write an empty workbook of the input tables."""
    from ifrs17.services.inputs import write_template

    write_template(output)
    echo(f"Wrote {output}.", err=True)


def load(
    paths: Paths,
    replace: Annotated[bool, Option("--replace", help="Replace inputs of open periods that differ")] = False,
    withdraw: Withdraw = False,
    check: Annotated[bool, Option("--check", help="Validate, and store nothing")] = False,
    late: Annotated[bool, Option("--late", help="Book new actuals of closed periods in the open one")] = False,
    *,
    conventions: CashFlowConventions,
    destination: Destination,
    book: BookAndActor,
) -> None:
    """Check and store inputs, all or nothing; prints their control totals."""
    from ifrs17.services.inputs import load

    with book.open() as store:
        totals = load(
            store, paths, conventions.read_options(), replace=replace, withdraw=withdraw, check=check, late=late
        )
    destination.show(totals)


def inputs(
    folder: Annotated[Path, Argument(help="A new folder")],
    at: Annotated[str | None, date_option(help="Only those behind this close")] = None,
    *,
    known_at: KnownAt = None,
    book: BookOptions,
) -> None:
    """Export the stored inputs as files that load again."""
    from ifrs17.services.arguments import optional_day
    from ifrs17.services.inputs import stored_inputs

    with book.open() as store:
        stored_inputs(store, optional_day(at), known_at, folder)

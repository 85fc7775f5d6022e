"""Commands that correct, sign off and check the book."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from ifrs17.cli.app import SHOWN, At, Call, DryRun, End, Paths, Reason, Start, command, date_argument, date_option
from ifrs17.cli.keeping import Withdraw

Close = Annotated[str | None, date_argument("A close [the last]")]
Archive = Annotated[Path, Argument(metavar="ARCHIVE", help="A zip file")]


@command(f"conventions flows workers {SHOWN} book actor")
def restate(call: Call, paths: Paths, reason: Reason, withdraw: Withdraw = False, dry_run: DryRun = False) -> Any:
    """Correct inputs of closed periods, and reclose the groups affected."""
    return call.book.restate(*paths, reason=reason, withdraw=withdraw, dry_run=dry_run, **call.options)


@command(f"{SHOWN} book actor")
def reopen(call: Call, reason: Reason = "", dry_run: DryRun = False) -> Any:
    """Undo the latest close, by reversal."""
    return call.book.reopen(reason=reason, dry_run=dry_run)


@command("book actor")
def lock(call: Call, through: Close = None, reason: Reason = "") -> None:
    """Sign off the closes up to a date."""
    call.book.lock(through, reason=reason)


@command("book actor")
def unlock(call: Call, reason: Reason, since: Close = None) -> None:
    """Allow the closes from a date to be changed again."""
    call.book.unlock(since, reason=reason)


@command("known book actor")
def label(call: Call, name: str) -> None:
    """Name the latest position, or the one known at a point, for --known-at."""
    call.book.label(name, **call.options)


@command(f"known {SHOWN} book")
def history(call: Call) -> Any:
    """Every command that was stored: who, when and why."""
    return call.book.history(**call.options)


@command(f"by filters translate {SHOWN} book")
def diff(
    call: Call,
    before: Annotated[str, Argument(help="A label, position or time")],
    after: Annotated[str | None, Argument(help="A later one [now]")] = None,
) -> Any:
    """What changed between two points, with who, when and why."""
    return call.book.diff(before, after, **call.options)


@command(f"filters known translate {SHOWN} book")
def explain(
    call: Call,
    line: Annotated[str, Argument(help="A column of balances or a line of income, such as csm_release")],
    start: Start = None,
    end: End = None,
    at: At = None,
) -> Any:
    """From a reported figure to its events, formulas and input rows."""
    return call.book.explain(line, start, end, at=at, **call.options)


@command("known book")
def inputs(
    call: Call,
    folder: Annotated[Path, Argument(help="A new folder")],
    at: Annotated[str | None, date_option(help="Only those behind this close")] = None,
) -> None:
    """Export the stored inputs as files that load again."""
    call.book.inputs(at, output=folder, **call.options)


@command(f"{SHOWN} book")
def verify(
    call: Call,
    seal: Annotated[str | None, Option("--seal", metavar="SEAL", help="One that was kept outside the book")] = None,
    reperform: Annotated[bool, Option("--reperform", help="Also calculate every close again")] = False,
) -> Any:
    """Check the book, and print its seal."""
    return call.book.verify(seal=seal, reperform=reperform)


@command("book")
def backup(call: Call, archive: Archive) -> None:
    """Write the book to a portable archive, and print its seal."""
    typer.echo(call.book.backup(archive))


@command("book")
def restore(call: Call, archive: Archive) -> None:
    """Create the book from an archive, and print its seal."""
    typer.echo(call.book.restore(archive))

"""The commands that verify a book, rebuild its projections, back it up and restore it."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from ifrs17.cli.option_groups import BookOptions, Destination

Archive = Annotated[Path, Argument(metavar="ARCHIVE", help="A zip file")]


def verify(
    seal: Annotated[str | None, Option("--seal", metavar="SEAL", help="One that was kept outside the book")] = None,
    reperform: Annotated[bool, Option("--reperform", help="Also calculate every close again")] = False,
    *,
    destination: Destination,
    book: BookOptions,
) -> None:
    """Check the book, and print its seal."""
    from ifrs17.services import integrity

    with book.open() as store:
        checks = integrity.verify(store, seal, reperform)
    destination.show(checks)


def rebuild(book: BookOptions) -> None:
    """Recreate every projection from the events alone."""
    from ifrs17.services import integrity

    with book.open() as store:
        events = integrity.rebuild(store)
    echo(f"Rebuilt from {events:,} events.")


def backup(archive: Archive, book: BookOptions) -> None:
    """Write the book to a portable archive, and print its seal."""
    from ifrs17.services import integrity

    with book.open() as store:
        seal = integrity.backup(store, archive)
    echo(seal)


def restore(archive: Archive, book: BookOptions) -> None:
    """Create the book from an archive, and print its seal."""
    from ifrs17.services import integrity

    with book.open() as store:
        seal = integrity.restore(store, archive)
    echo(seal)

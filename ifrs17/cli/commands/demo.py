"""The command that a new user runs first."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from ifrs17.cli.option_groups import BookAndActor


def demo(folder: Annotated[Path, Argument(help="Where the files go")] = Path("demo"), *, book: BookAndActor) -> None:
    """Write a sample insurer's files, load them, close eight quarters and print the statements.

    A second insurer, in a book of its own, closes four months from its policy extracts and cash listings.
    """
    from ifrs17.cli.tour import tour

    tour(folder, book.location, book.acting)

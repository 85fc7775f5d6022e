"""The command that starts the web view."""

from contextlib import suppress
from typing import Annotated

from typer import Option

from ifrs17.cli.messages import messages_to_stderr
from ifrs17.cli.option_groups import BookOptions


def serve(
    port: Annotated[int, Option(metavar="N", help="0 takes any that is free")] = 8017,
    host: Annotated[str, Option(metavar="ADDRESS", help="Any but loopback needs a token")] = "127.0.0.1",
    token: Annotated[str | None, Option("--token", metavar="TOKEN", help="The access token [IFRS17_TOKEN]")] = None,
    allow_host: Annotated[list[str] | None, Option(metavar="NAME", help="Another name that it is reached by")] = None,
    *,
    book: BookOptions,
) -> None:
    """The read-only web view."""
    with messages_to_stderr(), suppress(KeyboardInterrupt):
        from ifrs17.book import Book

        Book(book.location, actor=book.acting).serve(port, host=host, token=token, allow_hosts=allow_host)

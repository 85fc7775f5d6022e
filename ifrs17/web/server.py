"""Serving the web view."""

import re
import socket

import uvicorn

from ifrs17.book import Book
from ifrs17.web import create_app
from ifrs17.web.access import LOOPBACK
from ledger.domain.errors import Refused
from ledger.domain.notices import NoticeCode, log, notify, on_progress


def serve(book: Book, host: str, port: int, token: str | None, allowed: tuple[str, ...]) -> None:
    if host not in LOOPBACK and not token:
        raise Refused(f"Binding to {host} would show the book to others. Set an access token in IFRS17_TOKEN.")
    if token and not re.fullmatch(r"[\w.~-]{16,}", token, re.A):
        raise Refused("An access token needs at least 16 letters, digits, dots or dashes.")
    book.history()  # a book that is missing is refused now, not on the first page
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise Refused(f"Port {port} on {host} cannot be used ({error}). Choose another with --port.") from None
    address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
    notify(
        NoticeCode.SERVING,
        f"Serving {book.location} at {address}{' (add ?token=... once)' * bool(token)}. Ctrl+C stops it.",
    )
    quiet = on_progress.set(None)
    log.addFilter(silence := lambda record: False)  # each page shows its own notices
    try:
        # No access log: an address may hold the token.
        config = uvicorn.Config(create_app(book, (host, *allowed), token), log_level="warning", access_log=False)
        uvicorn.Server(config).run([listener])
    finally:
        log.removeFilter(silence)
        on_progress.reset(quiet)

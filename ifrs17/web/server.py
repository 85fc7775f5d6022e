"""Serving the web view until it is interrupted. Whatever would stop it from working is refused before it starts."""

import logging
import os
import re
import socket
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import uvicorn

from ifrs17.services.integrity import require_book
from ifrs17.services.store import HasStore, location_of, store_of
from ifrs17.web.access import LOOPBACK
from ifrs17.web.application import create_app
from ledger.domain.errors import Refused
from ledger.domain.notices import NoticeCode, log, notify, on_progress

_STRONG_TOKEN = re.compile(r"[\w.~-]{16,}", re.ASCII)  # too long to guess, and needing no quoting in an address


class TokenRequired(Refused):
    def __init__(self, host: str) -> None:
        super().__init__(f"Binding to {host} would show the book to others. Set an access token in IFRS17_TOKEN.")


class TokenTooWeak(Refused):
    def __init__(self) -> None:
        super().__init__("An access token needs at least 16 letters, digits, dots or dashes.")


class PortUnavailable(Refused):
    def __init__(self, host: str, port: int, cause: Exception) -> None:
        super().__init__(f"Port {port} on {host} cannot be used ({cause}). Choose another with --port.")


def serve(book: HasStore, host: str, port: int, token: str | None, allowed_hosts: Iterable[str]) -> None:
    token = token or os.environ.get("IFRS17_TOKEN")
    if host not in LOOPBACK and not token:
        raise TokenRequired(host)
    if token and not _STRONG_TOKEN.fullmatch(token):
        raise TokenTooWeak
    require_book(store_of(book))
    listener = _listen(host, port)
    hint = " (add ?token=... once)" if token else ""
    address = _address(host, listener)
    notify(NoticeCode.SERVING, f"Serving {location_of(store_of(book))} at {address}{hint}. Ctrl+C stops it.")
    app = create_app(book, (host, *allowed_hosts), token)
    with _without_messages():
        config = uvicorn.Config(app, log_level="warning", access_log=False)  # an address may hold the token
        uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        raise PortUnavailable(host, port, error) from None


def _address(host: str, listener: socket.socket) -> str:
    """With the port that was really taken, since 0 asks for any."""
    name = f"[{host}]" if listener.family == socket.AF_INET6 else host
    return f"http://{name}:{listener.getsockname()[1]}/"


@contextmanager
def _without_messages() -> Iterator[None]:
    """Each page shows its own notices, and nobody watches the server's terminal for progress."""

    def reject(record: logging.LogRecord) -> bool:
        return False

    listening = on_progress.set(None)
    log.addFilter(reject)
    try:
        yield
    finally:
        log.removeFilter(reject)
        on_progress.reset(listening)

"""The FastAPI application for one book."""

from collections.abc import Iterable
from pathlib import Path

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from ifrs17.services.store import HasStore, store_of
from ifrs17.web import api, failures, pages
from ifrs17.web.access import LOOPBACK, Guard
from ledger import __version__


def create_app(book: HasStore, hosts: Iterable[str] = (), token: str | None = None) -> FastAPI:
    """`hosts` are the names by which it may be reached, beside this machine's own."""
    # The interactive documentation would fetch its scripts from the internet.
    app = FastAPI(title="ifrs17-ledger", version=__version__, docs_url=None, redoc_url=None)
    app.state.store = store_of(book)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.include_router(api.router())
    app.include_router(pages.router())
    app.middleware("http")(Guard({*LOOPBACK, *map(str.lower, hosts)}, token))
    failures.add_handlers(app)
    return app

"""The read-only web view. It arranges what the reports return, and calculates nothing itself."""

from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from ifrs17.book import Book
from ifrs17.web import api, pages
from ifrs17.web.access import LOOPBACK, guard
from ifrs17.web.rendering import error_page
from ledger import __version__
from ledger.domain.errors import Refused


def create_app(book: Book, hosts: tuple[str, ...] = (), token: str | None = None) -> FastAPI:
    # The interactive documentation would fetch its scripts from the internet.
    app = FastAPI(title="ifrs17-ledger", version=__version__, docs_url=None, redoc_url=None)
    app.state.book = book
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app.include_router(api.router)
    app.include_router(pages.router)
    app.middleware("http")(guard({*LOOPBACK, *map(str.lower, hosts)}, token))
    for kind in (Refused, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _refusal)
    return app


def _refusal(request: Request, error: Exception) -> Response:
    status, message = 400, str(error)
    if isinstance(error, HTTPException):
        status = error.status_code
        message = {404: "There is no such page.", 405: "This view is read-only."}.get(status, error.detail)
    elif isinstance(error, RequestValidationError):
        message = " ".join(f"{fault['loc'][-1]}: {fault['msg']}." for fault in error.errors())
    if request.url.path.startswith("/api/"):
        return JSONResponse({"error": message}, status)
    return error_page(request, message, status)

"""The answer to a request that cannot be met: JSON for the API, and a page for a person.

Each kind of failure has its own exception class, and the class alone decides the status and what is offered instead.
"""

from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from ifrs17.web.layout import render_failure
from ifrs17.web.links import API
from ifrs17.web.sections import Page, error_section
from ledger.domain.errors import CannotBeAccrued, Refused

_MESSAGES: dict[int, str] = {
    HTTPStatus.NOT_FOUND: "There is no such page.",
    HTTPStatus.METHOD_NOT_ALLOWED: "This view is read-only.",
}


def add_handlers(app: FastAPI) -> None:
    app.exception_handler(Refused)(_refused)
    app.exception_handler(HTTPException)(_not_served)
    app.exception_handler(RequestValidationError)(_invalid_query)


def _refused(request: Request, refusal: Refused) -> Response:
    return _answer(
        request, HTTPStatus.BAD_REQUEST, str(refusal), offers_last_close=isinstance(refusal, CannotBeAccrued)
    )


def _not_served(request: Request, error: HTTPException) -> Response:
    return _answer(request, error.status_code, _MESSAGES.get(error.status_code, error.detail))


def _invalid_query(request: Request, error: RequestValidationError) -> Response:
    faults = [f"{fault['loc'][-1]}: {fault['msg']}." for fault in error.errors()]
    return _answer(request, HTTPStatus.BAD_REQUEST, " ".join(faults))


def _answer(request: Request, status: int, message: str, offers_last_close: bool = False) -> Response:
    if request.url.path.startswith(f"{API}/"):
        return JSONResponse({"error": message}, status)
    title = "Not found" if status == HTTPStatus.NOT_FOUND else "This cannot be shown"
    return render_failure(request, Page(title, "", [error_section(message, offers_last_close)]), status)

"""Who may look: this machine alone, unless a token is set. And the headers that keep users' text inert.

A program sends the token with each request. A browser gives it once in the address, and then keeps it in a cookie.
"""

import secrets
from collections.abc import Awaitable, Callable, Collection
from dataclasses import dataclass
from http import HTTPStatus
from urllib.parse import urlencode

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse, RedirectResponse

LOOPBACK = ("127.0.0.1", "localhost", "::1")
COOKIE = "ifrs17_token"
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Guard:
    """The middleware that every request passes first."""

    hosts: Collection[str]
    token: str | None

    async def __call__(self, request: Request, proceed: Callable[[Request], Awaitable[Response]]) -> Response:
        response = self._intercept(request) or await proceed(request)
        response.headers.update(HEADERS)
        return response

    def _intercept(self, request: Request) -> Response | None:
        # Another site can point its own name at this address; its name then gives it away.
        if _host_name(request.headers.get("host", "")) not in self.hosts:
            return PlainTextResponse("This host name is not allowed. See --allow-host.", HTTPStatus.BAD_REQUEST)
        if not self.token:
            return None
        if _is_token(request.query_params.get("token"), self.token):
            return _move_token_to_cookie(request, self.token)
        bearer = request.headers.get("authorization", "").removeprefix("Bearer ")
        if _is_token(bearer, self.token) or _is_token(request.cookies.get(COOKIE), self.token):
            return None
        message = "An access token is needed: add ?token=... to the address once."
        return PlainTextResponse(message, HTTPStatus.UNAUTHORIZED)


def _host_name(header: str) -> str:
    """Without its port. An IPv6 address has colons of its own, and so comes in brackets."""
    host = header.lower()
    if host.startswith("["):
        return host[1:].partition("]")[0]
    return host.partition(":")[0]


def _is_token(given: str | None, token: str) -> bool:
    return secrets.compare_digest((given or "").encode(), token.encode())


def _move_token_to_cookie(request: Request, token: str) -> Response:
    """Redirect to the same page without the token, so that its address can be passed on."""
    query = urlencode([(name, value) for name, value in request.query_params.multi_items() if name != "token"])
    path = "/" + request.url.path.lstrip("/\\")  # a second slash would make it another site's address
    response = RedirectResponse(f"{path}?{query}" if query else path, HTTPStatus.SEE_OTHER)
    response.set_cookie(COOKIE, token, httponly=True, samesite="lax")
    return response

"""Who may look: this machine alone, unless a token is set. And the headers that keep users' text inert."""

import secrets
from collections.abc import Awaitable, Callable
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
Next = Callable[[Request], Awaitable[Response]]


def _host_name(header: str) -> str:
    name = header.lower()
    return name[1:].partition("]")[0] if name.startswith("[") else name.partition(":")[0]


def guard(hosts: set[str], token: str | None) -> Callable[[Request, Next], Awaitable[Response]]:
    def matches(given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(), (token or "").encode())

    async def admit(request: Request, proceed: Next) -> Response:
        # Another site can point its own name at this address; its name then gives it away.
        if _host_name(request.headers.get("host", "")) not in hosts:
            return PlainTextResponse("This host name is not allowed. See --allow-host.", 400)
        if token and matches(request.query_params.get("token")):
            rest = urlencode([item for item in request.query_params.multi_items() if item[0] != "token"])
            path = "/" + request.url.path.lstrip("/\\")
            response = RedirectResponse(f"{path}?{rest}" if rest else path, 303)  # takes the token out of the address
            response.set_cookie(COOKIE, token, httponly=True, samesite="lax")
            return response
        bearer = request.headers.get("authorization", "").removeprefix("Bearer ")
        if token and not (matches(bearer) or matches(request.cookies.get(COOKIE))):
            return PlainTextResponse("An access token is needed: add ?token=... to the address once.", 401)
        return await proceed(request)

    async def middleware(request: Request, proceed: Next) -> Response:
        response = await admit(request, proceed)
        response.headers.update(HEADERS)
        return response

    return middleware

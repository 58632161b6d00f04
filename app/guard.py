"""Lets in only the browser that was given the printed address."""

import secrets
from urllib.parse import urlencode

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..domain.i18n.language import Language

HOST = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data:; font-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app = app
        self._token = token
        self._hosts = {name if port == 80 else f"{name}:{port}" for name in (HOST, "localhost")}
        # Browsers share cookies between ports, and two sites may be open at once.
        self._cookie = f"siyana-{port}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        if scope["type"] == "http":
            await (self._instead(Request(scope)) or self._app)(scope, receive, send_with_headers)

    def _instead(self, request: Request) -> Response | None:
        """A refusal, or the redirect that trades the address's token for a cookie."""
        host = request.headers.get("host")
        own_origin = request.headers.get("origin", f"http://{host}") == f"http://{host}"
        # Another program's page on this machine is the same site, and so would send the cookie.
        own_page = request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        if host not in self._hosts or not own_origin:
            return _refusal()
        if request.method == "GET" and self._is_token(request.query_params.get("token")):
            rest = urlencode([pair for pair in request.query_params.multi_items() if pair[0] != "token"])
            response = RedirectResponse(f"/?{rest}" if rest else "/", status_code=303)
            response.set_cookie(self._cookie, self._token, httponly=True, samesite="lax")
            return response
        may_ask = own_page or (request.method == "GET" and request.url.path == "/")
        return None if may_ask and self._is_token(request.cookies.get(self._cookie)) else _refusal()

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(), self._token.encode())


def _refusal() -> Response:
    return PlainTextResponse("\n\n".join(Language(code).text("app.refused") for code in ("en", "ar")), 403)

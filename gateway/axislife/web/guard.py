"""The door that every request passes: limits and access on the way in, the browser's rules on the way out."""

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from axislife.web.access import Access
from axislife.web.limits import REQUESTS_PER_SECOND, RateLimit, check_head, json_body

_BROWSER_RULES = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class Guard:
    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access
        self._rate = RateLimit()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_rules(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_BROWSER_RULES)
            await send(message)

        try:
            unread = [{"type": "http.request", "body": await self._admit(Request(scope, receive))}]
        except ClientDisconnect:
            return
        except HTTPException as refusal:
            answer = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
            return await answer(scope, receive, send_with_rules)

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        await self._app(scope, receive_again, send_with_rules)

    async def _admit(self, request: Request) -> bytes:
        """Returns the body of a request that may pass."""
        client = request.client.host if request.client else ""
        self._rate.take(client)
        check_head(request)
        self._access.check_read(request.headers)
        if request.method in ("GET", "HEAD"):
            return b""
        try:
            self._access.check_write(request.headers)
        except HTTPException:
            if "authorization" in request.headers:
                self._rate.charge(client, REQUESTS_PER_SECOND)  # one guess at the token a second
            raise
        return await json_body(request)

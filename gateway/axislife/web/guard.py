"""The door that every request passes: limits and access on the way in, the browser's rules on the way out."""

import contextlib
from collections.abc import Iterator

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from axislife.errors import UserError
from axislife.web.access import Access, offers_secret
from axislife.web.app import API, PAGE_FILES
from axislife.web.context import PresentPlant
from axislife.web.limits import (
    MAX_BODY_BYTES,
    MAX_ROUND_BYTES,
    REQUESTS_PER_SECOND,
    RateLimit,
    check_head,
    json_body,
)

_FEEDS = ("/metrics", f"{API}/plan.ics")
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
    def __init__(self, app: ASGIApp, present: PresentPlant) -> None:
        self._app = app
        self._present = present
        self._plant = present()
        self._access = Access.of(self._plant)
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
        access = request.state.access = self._present_access()
        access.check_host(request.headers)
        path = request.scope["path"]
        if request.method not in ("GET", "HEAD"):
            with self._slowing_guesses(request, client):
                access.check_write(request.headers)
            return await json_body(request, MAX_ROUND_BYTES if path == f"{API}/round" else MAX_BODY_BYTES)
        if path in PAGE_FILES:
            return b""  # they hold no data, and ask for the login
        request.state.may_read = False
        key = request.query_params.get("key", "") if path in _FEEDS else None
        excused = [HTTPException] if path == f"{API}/health" else []  # it then tells less
        with contextlib.suppress(*excused), self._slowing_guesses(request, client):
            access.check_read(request.headers, client, key)
            request.state.may_read = True
        if path == f"{API}/login" and offers_secret(request) and not access.knows(request.headers):
            self._rate.charge(client, REQUESTS_PER_SECOND)
        return b""

    @contextlib.contextmanager
    def _slowing_guesses(self, request: Request, client: str) -> Iterator[None]:
        """One guess at the token a second."""
        try:
            yield
        except HTTPException:
            if offers_secret(request):
                self._rate.charge(client, REQUESTS_PER_SECOND)
            raise

    def _present_access(self) -> Access:
        """A reload may bring another token. One that cannot be read leaves the old rules in force."""
        if (plant := self._present()) is not self._plant:
            self._plant = plant
            with contextlib.suppress(UserError):
                self._access = Access.of(plant)
        return self._access

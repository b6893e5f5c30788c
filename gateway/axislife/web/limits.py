"""The limits on a request's size, nesting and rate. Each is refused before any work is done."""

import asyncio
import json
import time
from collections.abc import Callable

from starlette.exceptions import HTTPException
from starlette.requests import Request

MAX_BODY_BYTES = 16_384
MAX_ROUND_BYTES = 262_144  # a greasing round names many axes
MAX_HEAD_BYTES = 16_384
MAX_NESTING = 4
BODY_SECONDS = 10
MAX_CONNECTIONS = 200
CONNECTION_SECONDS = 120
REQUESTS_PER_SECOND = 50
BURST = 200
_MAX_CLIENTS = 1024


class RateLimit:
    """A bucket of requests for each client address, filled in real time even where the gateway's clock races."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._full_at: dict[str, float] = {}  # the least recent client first

    def take(self, client: str) -> None:
        if self._full_at.get(client, 0.0) - self._clock() > (BURST - 1) / REQUESTS_PER_SECOND:
            raise HTTPException(
                429, f"too many requests: the limit is {REQUESTS_PER_SECOND} a second", {"Retry-After": "1"}
            )
        self.charge(client, 1)

    def charge(self, client: str, requests: int) -> None:
        owed_from = max(self._full_at.pop(client, 0.0), self._clock())
        self._full_at[client] = owed_from + requests / REQUESTS_PER_SECOND
        if len(self._full_at) > _MAX_CLIENTS:
            del self._full_at[next(iter(self._full_at))]


def check_head(request: Request) -> None:
    size = len(request.scope["raw_path"]) + len(request.scope["query_string"])
    if size + sum(len(name) + len(value) for name, value in request.headers.raw) > MAX_HEAD_BYTES:
        raise HTTPException(
            431, f"the address and headers are larger than the limit of {MAX_HEAD_BYTES} bytes"
        )


async def json_body(request: Request, most: int) -> bytes:
    """The body, once it is known to be empty or JSON within the limits."""
    too_large = HTTPException(413, f"the body is larger than the limit of {most} bytes")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    body = b""
    try:
        async with asyncio.timeout(BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > most:
                    raise too_large
    except TimeoutError:
        raise HTTPException(408, f"the body did not arrive within {BODY_SECONDS} seconds") from None
    # An HTML form cannot send this type, and a script of another site may not.
    kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if kind != "application/json" and (body or kind):
        raise HTTPException(415, "send the body as Content-Type: application/json (with curl: --json)")
    if body:
        _check_json(body)
    return body


def _check_json(body: bytes) -> None:
    try:
        data = json.loads(body)
        too_deep = _deeper(data, MAX_NESTING)
        json.dumps(data, ensure_ascii=False, allow_nan=False).encode()  # no NaN and no half of a character
    except RecursionError:
        too_deep = True
    except ValueError as error:
        raise HTTPException(400, f"the body is not valid JSON in UTF-8: {error}") from None
    if too_deep:
        raise HTTPException(400, f"the JSON is nested deeper than the limit of {MAX_NESTING} levels")


def _deeper(data: object, levels: int) -> bool:
    if not isinstance(data, dict | list):
        return False
    inside = data.values() if isinstance(data, dict) else data
    return levels == 0 or any(_deeper(item, levels - 1) for item in inside)

"""Who may read and write over HTTP. docs/api.md gives the rules and their reasons."""

import hmac
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException

from axislife.broker.credentials import http_token
from axislife.errors import UserError
from axislife.plant import Plant
from axislife.plant.gateway import Address

_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")


@dataclass(frozen=True)
class Access:
    token: str | None = field(repr=False)
    local: bool  # only this computer is served, and it writes without the token

    @classmethod
    def of(cls, plant: Plant) -> "Access":
        listen, token = plant.gateway.listen, http_token(plant)
        if not (listen.loopback or token):
            raise UserError(
                f"gateway.listen is {listen}, beyond this computer, so the page needs a token: "
                f"run `axislife credentials {plant.path}`"
            )
        token = token and token.strip()
        if token and not (token.isascii() and token.isprintable()):
            raise UserError(
                f"{plant.path}: the HTTP token may hold only plain ASCII letters, digits and signs"
            )
        return cls(token, local=listen.loopback and not plant.gateway.token)

    def check_read(self, headers: Headers) -> None:
        """A site that points its own name at 127.0.0.1 is same-origin to the browser; its Host gives it away."""
        if self.local and not _names_loopback(headers.get("host", "localhost")):
            raise HTTPException(
                403,
                "this gateway answers only as localhost or 127.0.0.1; "
                "to serve it under another name, set `token` under [gateway]",
            )

    def check_write(self, headers: Headers) -> None:
        if _from_another_site(headers):
            raise HTTPException(403, "a page from another site may not write here")
        if self.local and not any(name in headers for name in _PROXY_HEADERS):
            return
        if not self.token:
            raise HTTPException(403, "writing through a proxy needs a token: set `token` under [gateway]")
        scheme, _, given = headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not hmac.compare_digest(given.strip().encode(), self.token.encode()):
            problem = (
                "the token is wrong" if given else "writing needs the header Authorization: Bearer TOKEN"
            )
            raise HTTPException(401, problem, {"WWW-Authenticate": "Bearer"})


def _names_loopback(host: str) -> bool:
    try:
        parts = urlsplit(f"//{host}")
    except ValueError:
        return False
    return parts.netloc == host and "@" not in host and Address(parts.hostname or "", 0).loopback


def _from_another_site(headers: Headers) -> bool:
    """Browsers set both headers themselves; they leave out the first over plain HTTP beyond loopback."""
    if site := headers.get("sec-fetch-site"):
        return site != "same-origin"
    origin = headers.get("origin")
    return origin is not None and origin.partition("://")[2].lower() != headers.get("host", "/").lower()

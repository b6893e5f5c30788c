"""Who may read and write over HTTP. docs/security.md gives the rules and their reasons."""

from dataclasses import dataclass, field
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import Request, cookie_parser

from axislife.broker.credentials import http_token
from axislife.errors import UserError
from axislife.plant import Plant
from axislife.plant.gateway import Address
from axislife.web import login

_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")


@dataclass(frozen=True)
class Access:
    token: str | None = field(repr=False)
    local: bool  # only this computer is served, and it writes without the token
    private: bool  # other computers need a login for reading too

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
        return cls(
            token, local=listen.loopback and not plant.gateway.token, private=plant.gateway.login_to_read
        )

    def knows(self, headers: Headers) -> bool:
        """Whether the request carries the token, or the cookie of a login."""
        if not self.token:
            return False
        return login.same(_bearer(headers), self.token) or login.cookie_holds(self.token, _cookie(headers))

    def check_host(self, headers: Headers) -> None:
        """A site that points its own name at 127.0.0.1 is same-origin to the browser; its Host gives it away."""
        if self.local and not _names_loopback(headers.get("host", "localhost")):
            raise HTTPException(
                403,
                "this gateway answers only as localhost or 127.0.0.1; "
                "to serve it under another name, set `token` under [gateway]",
            )

    def check_read(self, headers: Headers, client: str, key: str | None = None) -> None:
        """`key` is given on the routes that take the feed key, and is empty where the address holds none."""
        if not self.private or _from_this_computer(headers, client):
            return
        if key is not None and self.token and login.same(key or _bearer(headers), login.feed_key(self.token)):
            return
        self._need_token(headers, "reading")

    def check_write(self, headers: Headers) -> None:
        if _from_another_site(headers):
            raise HTTPException(403, "a page from another site may not write here")
        if not self.local or _through_proxy(headers):
            self._need_token(headers, "writing")

    def _need_token(self, headers: Headers, doing: str) -> None:
        if not self.token:
            raise HTTPException(403, f"{doing} through a proxy needs a token: set `token` under [gateway]")
        if not self.knows(headers):
            needed = f"{doing} needs the header Authorization: Bearer TOKEN"
            problem = "the token is wrong" if _bearer(headers) else needed
            raise HTTPException(401, problem, {"WWW-Authenticate": "Bearer"})


def offers_secret(request: Request) -> bool:
    headers = request.headers
    return bool(_bearer(headers) or _cookie(headers) or "key" in request.query_params)


def _bearer(headers: Headers) -> str:
    scheme, _, given = headers.get("authorization", "").partition(" ")
    return given.strip() if scheme.lower() == "bearer" else ""


def _cookie(headers: Headers) -> str:
    return cookie_parser(headers.get("cookie", "")).get(login.cookie_name(headers.get("host", "")), "")


def _through_proxy(headers: Headers) -> bool:
    return any(name in headers for name in _PROXY_HEADERS)


def _from_this_computer(headers: Headers, client: str) -> bool:
    named = _names_loopback(headers.get("host", "localhost"))
    return Address(client, 0).loopback and named and not _through_proxy(headers)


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

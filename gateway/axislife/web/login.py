"""What stands in for the token: a browser's login cookie, and the read-only key of the feeds.

Both are signed with the token, so the gateway stores neither, and renewing the token ends them all.
"""

import hmac
import time

LOGIN_SECONDS = 365 * 86400


def same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())


def feed_key(token: str) -> str:
    return _signature(token, "feeds")


def cookie_name(host: str) -> str:
    """Browsers share cookies between the ports of a host, on which other gateways may listen."""
    port = host.rpartition(":")[2]
    return f"axislife_{port}" if port.isascii() and port.isdecimal() else "axislife"


def new_cookie(token: str) -> str:
    return _cookie(token, str(int(time.time()) + LOGIN_SECONDS))


def cookie_holds(token: str, cookie: str) -> bool:
    expires = cookie.partition(".")[0]
    return same(cookie, _cookie(token, expires)) and int(expires) > time.time()


def _cookie(token: str, expires: str) -> str:
    return f"{expires}.{_signature(token, f'login {expires}')}"


def _signature(token: str, purpose: str) -> str:
    return hmac.digest(token.encode(), purpose.encode(errors="replace"), "sha256").hex()[:40]

"""The connection to InfluxDB, and what each of its answers means. No message here holds a secret."""

import logging
import re
import ssl
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

from influxdb_client.client.influxdb_client import InfluxDBClient
from influxdb_client.client.write_api import SYNCHRONOUS
from influxdb_client.rest import ApiException
from urllib3.exceptions import HTTPError, InvalidHeader
from urllib3.util import Retry

from axislife.errors import UserError
from axislife.influx.lines import format_line
from axislife.plant import Plant
from axislife.plant.gateway import Address
from axislife.plant.influxdb import InfluxDb

log = logging.getLogger(__name__)

BATCH_LINES = 2000
WRITE_SECONDS = 10
_DELETE_SECONDS = 300
_LONGEST_RETRY_AFTER = 3600
_BAD_POINTS, _TOO_LARGE = (400, 422), 413
_MEASUREMENT = re.compile(r"^\w+", re.MULTILINE)


class Unavailable(Exception):
    """InfluxDB takes nothing for now. The same `cause` need be said only once."""

    def __init__(self, message: str, cause: object = None, retry_after: float = 0.0) -> None:
        super().__init__(message)
        self.cause = cause  # such as the HTTP status
        self.retry_after = retry_after


class Database:
    """One site's share of a bucket: all that it writes has the site's tag, and it deletes nothing without it."""

    def __init__(self, plant: Plant, table: InfluxDb) -> None:
        url, self._address = _url(plant, table)
        self._table = table
        self._site = plant.gateway.site or ""
        self._token = _token(plant, table)
        self._client = InfluxDBClient(
            url, self._token, timeout=WRITE_SECONDS * 1000, org=table.org, ssl_ca_cert=_ca(plant, table)
        )
        self._writer = self._client.write_api(SYNCHRONOUS)
        self._warned: set[str] = set()
        self.identity = (url, table.org, table.bucket, *filter(None, [self._site]))
        self.written = self.rejections = 0

    def __str__(self) -> str:
        return f"InfluxDB at {self._address}"

    def close(self) -> None:
        self._client.close()  # type: ignore[no-untyped-call]

    def write(self, lines: Sequence[str]) -> None:
        """Returns once every line is stored or has been rejected for good."""
        with self._answers():
            for start in range(0, len(lines), BATCH_LINES):
                self._write(lines[start : start + BATCH_LINES], proven=False)

    def _write(self, lines: Sequence[str], proven: bool) -> None:
        """Halves a refused batch until the lines at fault stand alone."""
        try:
            self._post(lines)
            self.written += len(lines)
        except ApiException as error:
            if error.status not in (*_BAD_POINTS, _TOO_LARGE):
                raise
            reason = self._reason(error)
            rest_stored = "partial write" in reason
            if not (proven or rest_stored):
                # A wrong scheme or a proxy also answers 400. That refuses a sound point too, and is an outage.
                self._post([format_line()])
            if rest_stored or len(lines) == 1:
                self.written += len(lines) - 1
                self.rejections += 1
                self._warn_once("rejected", f"{self} rejected points and has the rest: {reason}")
            else:
                self._write(lines[: len(lines) // 2], proven=True)
                self._write(lines[len(lines) // 2 :], proven=True)

    def _post(self, lines: Sequence[str]) -> None:
        text = "\n".join(lines)
        if self._site:
            text = _MEASUREMENT.sub(rf"\g<0>,site={self._site}", text)
        self._writer.write(self._table.bucket, record=text.encode(errors="replace"))

    def delete(self, measurements: Sequence[str], axis: str, since_ns: int) -> None:
        """In InfluxQL, which 1.x and 2.x both serve. Other servers keep their points, with a warning."""
        sources = ", ".join(f'"{name}"' for name in measurements)
        own = f""""axis" = '{axis}' AND "site" = '{self._site}'"""
        query = f"DELETE FROM {sources} WHERE {own} AND time >= {since_ns}"
        with self._answers():
            try:
                refusal = self._query(query)
            except ApiException as error:
                if error.status not in (400, 403, 404, 405, 501):
                    raise
                self._post([format_line()])  # if writes fail too, it is an outage and the delete must wait
                refusal = self._reason(error)
        if refusal:
            self._warn_once(
                "kept",
                f"{self} does not delete ({refusal}), so older figures may remain between the corrected "
                "ones: empty the bucket and run `axislife influx`",
            )

    def _query(self, query: str) -> str | None:
        """Returns the statement's error, if any."""
        call: Any = self._client.api_client.call_api
        answer = call(
            "/query",
            "POST",
            query_params=[("db", self._table.bucket.partition("/")[0]), ("q", query)],
            response_type="object",
            _return_http_data_only=True,
            _request_timeout=_DELETE_SECONDS * 1000,
        )
        results = answer.get("results") if isinstance(answer, dict) else None
        return next((self._clean(result["error"]) for result in results or () if "error" in result), None)

    @contextmanager
    def _answers(self) -> Iterator[None]:
        try:
            yield
        except ApiException as error:
            raise Unavailable(self._explain(error), error.status or None, _retry_after(error)) from None
        except (HTTPError, OSError) as error:
            cause = error.__cause__ or error
            raise Unavailable(f"{self} does not answer: {self._clean(str(cause))}") from None

    def _explain(self, error: ApiException) -> str:
        table = self._table
        if error.status in (401, 403):
            return f'{self} refuses the token: influxdb.token needs one that may write to the bucket "{table.bucket}"'
        if error.status == 404:
            return (
                f'{self} has no bucket "{table.bucket}" in the organisation "{table.org}", or is older than 1.8 '
                f"({self._reason(error)})"
            )
        return f"{self} takes no writes: {error.status or ''} {self._reason(error)}"

    def _reason(self, error: ApiException) -> str:
        message: object = error.message if error.status else error.reason
        return self._clean(message.decode(errors="replace") if isinstance(message, bytes) else str(message))

    def _clean(self, text: str) -> str:
        """A server's words, fit for one line of a log."""
        return " ".join((text.replace(self._token, "<token>") if self._token else text).split())[:300]

    def _warn_once(self, kind: str, message: str) -> None:
        if kind not in self._warned:
            self._warned.add(kind)
            log.warning("%s", message)


def _retry_after(error: ApiException) -> float:
    try:
        return min(Retry().parse_retry_after(error.retry_after or "0"), _LONGEST_RETRY_AFTER)
    except InvalidHeader:
        return 0.0


def _url(plant: Plant, table: InfluxDb) -> tuple[str, Address]:
    problem = UserError(
        f'{plant.path}: influxdb.url: needs the form "http://HOST:8086" or "https://HOST:8086"; '
        'a login belongs in `token`, as "user:password"'
    )
    url = table.url.reveal().strip().rstrip("/").removesuffix("/api/v2/write")
    try:
        parts = urlsplit(url)
        port = parts.port or {"http": 80, "https": 443}[parts.scheme]
    except (ValueError, KeyError):
        raise problem from None
    if parts.scheme not in ("http", "https") or not parts.hostname or set(url) & set("@?# "):
        raise problem
    if table.ca and parts.scheme == "http":
        raise UserError(
            f"{plant.path}: influxdb.url: has no TLS, so `ca` would verify nothing: write https://"
        )
    return url, Address(parts.hostname, port)


def _token(plant: Plant, table: InfluxDb) -> str:
    token = table.token.reveal().strip() if table.token else ""
    if not (token.isascii() and token.isprintable()):
        raise UserError(f"{plant.path}: influxdb.token: holds a line break or a character outside ASCII")
    return token


def _ca(plant: Plant, table: InfluxDb) -> str | None:
    if not table.ca:
        return None
    path = plant.file(table.ca)
    try:
        ssl.create_default_context(cafile=path)
    except OSError:
        raise UserError(f"{plant.path}: influxdb.ca: cannot read a PEM certificate from {path}") from None
    return str(path)

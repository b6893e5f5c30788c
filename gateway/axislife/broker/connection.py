"""Where a client finds the plant's broker, how it logs in, and how it verifies the broker."""

import ssl
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import unquote, urlsplit

from axislife.broker.access import GATEWAY_USER, login
from axislife.broker.credentials import credentials_path, load_credentials
from axislife.broker.topics import site_root
from axislife.errors import UserError
from axislife.plant import Plant
from axislife.plant.fields import Hidden
from axislife.plant.gateway import Address

_PORTS = {"mqtt": 1883, "mqtts": 8883}


@dataclass(frozen=True)
class Connection:
    host: str
    port: int
    tls: bool = False
    ca: Path | None = None  # PEM; without it, the system's authorities
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    pinned: bool = False  # `ca` is the broker's own certificate, so the host name adds nothing
    site: str | None = None
    client_cert: Path | None = None  # PEM, as is the key; one file may hold both
    client_key: Path | None = None

    @property
    def root(self) -> str:
        """What the topics begin with at this broker, in place of the protocol's ROOT."""
        return site_root(self.site)

    def __str__(self) -> str:
        """Safe to log."""
        return f"mqtt{'s' if self.tls else ''}://{Address(self.host, self.port)}"

    def ssl_context(self) -> ssl.SSLContext | None:
        """Always verifies. None without TLS."""
        if not self.tls:
            return None
        try:
            context = ssl.create_default_context(cafile=self.ca)
        except OSError:
            raise UserError(f"cannot read a certificate from {self.ca}: it must be a PEM file") from None
        context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        context.check_hostname = not self.pinned
        if self.client_cert:
            load_certificate(context, self.client_cert, self.client_key or self.client_cert)
        return context


def load_certificate(context: ssl.SSLContext, cert: Path, key: Path) -> None:
    for path in (cert, key):
        if not path.is_file():
            raise UserError(f"{path} is missing: [mqtt] names it as a certificate or its key")
    try:
        context.load_cert_chain(cert, key, password="")
    except OSError:
        raise UserError(f"{cert} and {key} must be a certificate and its unencrypted key, in PEM") from None


def gateway_connection(plant: Plant) -> Connection:
    connection = _broker(plant)
    if plant.mqtt.cert:
        connection = replace(connection, ca=plant.file(plant.mqtt.cert), pinned=True)
    return _as_user(plant, connection, GATEWAY_USER)


def node_connection(plant: Plant, axis: str) -> Connection:
    """For the node of `axis`: on this computer, on a board or behind the bridge."""
    url = plant.mqtt.node_url
    return _as_user(plant, _parse(plant, "node_url", url) if url else _broker(plant), axis)


def _broker(plant: Plant) -> Connection:
    table = plant.mqtt
    if table.url:
        return _parse(plant, "url", table.url)
    return Connection(*table.listen.local, tls=bool(table.cert), ca=_authority(plant))


def _authority(plant: Plant) -> Path | None:
    name = plant.mqtt.ca or plant.mqtt.cert
    return plant.file(name) if name else None


def _parse(plant: Plant, key: str, url: Hidden) -> Connection:
    """No message quotes the URL, which may hold a password."""
    problem = UserError(
        f'{plant.path}: mqtt.{key}: needs the form "mqtt://HOST:1883" or, for TLS, "mqtts://HOST:8883"; '
        "a password with / ? or # in it belongs in `password`"
    )
    try:
        parts = urlsplit(url.reveal().strip())
        port = parts.port
    except ValueError:
        raise problem from None
    if (
        parts.scheme not in _PORTS
        or not parts.hostname
        or parts.path.strip("/")
        or parts.query
        or parts.fragment
    ):
        raise problem
    tls = parts.scheme == "mqtts"
    if key == "url" and plant.mqtt.ca and not tls and not plant.mqtt.node_url:
        raise UserError(f"{plant.path}: mqtt.url: has no TLS, so `ca` would verify nothing: write mqtts://")
    username, password = (unquote(text) if text else None for text in (parts.username, parts.password))
    ca = _authority(plant) if tls else None
    return Connection(parts.hostname, port or _PORTS[parts.scheme], tls, ca, username, password)


def _as_user(plant: Plant, connection: Connection, user: str) -> Connection:
    table = plant.mqtt
    connection = replace(_with_login(plant, connection, login(plant, user)), site=plant.gateway.site)
    if not table.client_cert:
        return connection
    if connection.tls:
        names = table.client_cert, table.client_key or table.client_cert
        cert, key = (plant.file(name.replace("{user}", user)) for name in names)
        return replace(connection, client_cert=cert, client_key=key)
    if not table.node_url:
        raise UserError(f"{plant.path}: mqtt.client_cert: needs TLS: write mqtts:// in `url`, or give `cert`")
    return connection


def _with_login(plant: Plant, connection: Connection, user: str) -> Connection:
    """A login in the plant file comes before the generated ones."""
    table = plant.mqtt
    if connection.username:
        return connection
    if table.username:
        password = table.password.reveal() if table.password else None
        return replace(connection, username=table.username, password=password)
    credentials = load_credentials(plant)
    if credentials is None:
        return connection
    if user not in credentials.passwords:
        raise UserError(
            f"{credentials_path(plant)} has no password for {user}: run `axislife credentials {plant.path}`"
        )
    return replace(connection, username=user, password=credentials.passwords[user])

"""The [gateway] and [mqtt] tables."""

import ipaddress
import re
from typing import Annotated, NamedTuple, Self

from pydantic import AfterValidator, PlainValidator, TypeAdapter, model_validator

from axislife.plant.fields import BadKey, Secret, Table, Text

_ADDRESS = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]+)):([0-9]{1,5})")
_LEVEL = r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}"  # of a topic


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host.lower() == "localhost"

    @property
    def local(self) -> "Address":
        """Where this computer reaches a server that listens here."""
        return Address({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host), self.port)


def _address(value: object) -> Address:
    match = isinstance(value, str) and _ADDRESS.fullmatch(TypeAdapter(Text).validate_python(value).strip())
    if not match or not 0 < int(match[3]) < 65536:
        raise ValueError('needs an address and a port from 1 to 65535, such as "127.0.0.1:8080"')
    return Address(match[1] or match[2], int(match[3]))


def _matching(pattern: str, problem: str) -> AfterValidator:
    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(problem)
        return text

    return AfterValidator(check)


Listen = Annotated[Address, PlainValidator(_address)]
Site = Annotated[Text, _matching(_LEVEL, 'takes up to 64 of A-Z, a-z, 0-9, - and _, such as "north-1"')]
TopicPrefix = Annotated[
    Text, _matching(f"{_LEVEL}(/{_LEVEL}){{0,3}}", 'needs the start of a topic, such as "homeassistant"')
]


class Gateway(Table):
    data: Text = "data"
    listen: Listen = Address("127.0.0.1", 8080)
    credentials: Text | None = None  # credentials.toml beside the plant file, if there is one
    token: Secret | None = None  # for HTTP, in place of the generated one
    login_to_read: bool = False  # from other computers, reading needs the token too
    site: Site | None = None  # its own topics, logins and InfluxDB tag
    heartbeat: Secret | None = None  # a URL that is fetched for as long as all is well


class Mqtt(Table):
    url: Secret | None = None
    username: Text | None = None
    password: Secret | None = None
    node_url: Secret | None = None  # where nodes reach the broker under another name
    ca: Text | None = None
    client_cert: Text | None = None  # {user} in these two stands for each client's user name
    client_key: Text | None = None
    home_assistant: bool = False
    discovery_prefix: TopicPrefix = "homeassistant"
    # The embedded broker's:
    listen: Listen = Address("127.0.0.1", 1883)
    cert: Text | None = None
    key: Text | None = None
    client_ca: Text | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.password and not self.username:
            raise BadKey("username", "is missing: a password needs one")
        if self.username and not self.url:
            raise BadKey(
                "username", "is for the broker at `url`; for the embedded one run `axislife credentials`"
            )
        if bool(self.cert) != bool(self.key):
            raise BadKey("key" if self.cert else "cert", "is missing: TLS needs both `cert` and `key`")
        if self.cert and self.url:
            raise BadKey("cert", "is for the embedded broker; to verify the broker at `url`, give `ca`")
        if self.client_key and not self.client_cert:
            raise BadKey("client_cert", "is missing: `client_key` needs its certificate")
        if self.client_ca and not self.cert:
            raise BadKey("client_ca", "is for the embedded broker with TLS: give its `cert` and `key` too")
        if self.client_ca and not self.client_cert:
            raise BadKey("client_cert", "is missing: with `client_ca` the gateway needs a certificate too")
        return self

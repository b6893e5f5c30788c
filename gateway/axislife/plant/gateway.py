"""The [gateway] and [mqtt] tables."""

import ipaddress
import re
from typing import Annotated, NamedTuple, Self

from pydantic import PlainValidator, TypeAdapter, model_validator

from axislife.plant.fields import BadKey, Secret, Table, Text

_ADDRESS = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]+)):([0-9]{1,5})")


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


Listen = Annotated[Address, PlainValidator(_address)]


class Gateway(Table):
    data: Text = "data"
    listen: Listen = Address("127.0.0.1", 8080)
    credentials: Text | None = None  # credentials.toml beside the plant file, if there is one
    token: Secret | None = None  # for HTTP, in place of the generated one


class Mqtt(Table):
    url: Secret | None = None
    username: Text | None = None
    password: Secret | None = None
    node_url: Secret | None = None  # where nodes reach the broker under another name
    ca: Text | None = None
    # The embedded broker's:
    listen: Listen = Address("127.0.0.1", 1883)
    cert: Text | None = None
    key: Text | None = None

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
        return self

"""Variables of an OPC UA server, by one subscription with queues and source time stamps."""

import asyncio
import contextlib
import logging
import time
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from asyncua import ua
from asyncua.client.client import Client as UaClient
from asyncua.crypto import security_policies, uacrypto
from asyncua.ua.attribute_ids import AttributeIds
from asyncua.ua.uaerrors import UaError, UaStatusCodeError
from cryptography import x509

from axislife.errors import UserError
from axislife.plant import Axis
from axislife.plant.sources import OpcUaTable
from axislife.recordings.notes import Notes
from axislife.sources.client import BATCH_S, TIMEOUT_S, Client, Pace, Reading, interleaved, per_second
from axislife.sources.sampled import SampledFollower
from axislife.sources.troubles import Troubles

logging.getLogger("asyncua").setLevel(logging.CRITICAL + 1)  # it logs each failed attempt; we say it once

_QUEUED_S = 5.0  # of values that the server is asked to keep for us
_KEEP_ALIVE = 5  # publishing intervals
_SESSION_MS = 30_000  # a PLC has few sessions, and a lost one holds its place for this long
_WRAPS = {"Int16": 2**16, "UInt16": 2**16, "Int32": 2**32, "UInt32": 2**32}
_TRUST = "make the server trust `cert`, and check `server_cert`, `key` and `security`"
_ENCRYPT = "check `url` and `security`; the server may need `cert`, `key` and `server_cert`"
_HINTS = {
    "check `username` and `password`": "UserAccessDenied IdentityTokenRejected IdentityTokenInvalid",
    _TRUST: "SecurityChecksFailed CertificateUntrusted",
    _ENCRYPT: "SecurityPolicyRejected SecurityModeRejected",
}


class OpcUaClient(Client[Reading]):
    """asyncua's loop runs only within these methods, so it needs no thread of its own."""

    def __init__(self, table: OpcUaTable, file: Callable[[str], Path]) -> None:
        self.where = table.url
        self._table = table
        self._password = table.password.reveal() if table.password else None
        self._files = [_key_file(file(name)) for name in (table.cert, table.key, table.server_cert) if name]
        self._addresses: list[str] = table.addresses()
        self._positions = {signals.position for signals in table.axis.values()}
        self._loop: asyncio.AbstractEventLoop | None = None
        self._client: UaClient | None = None
        self._readings: list[Reading] = []
        self._source_stamps: dict[str, datetime | None] = {}
        self._heard = self._patience = 0.0
        self._ended: str | None = None  # why the server has ended the subscription
        self._period = 1 / table.rate  # as the server has revised it

    def follower(self, axis: Axis, notes: Notes, troubles: Troubles) -> SampledFollower:
        return SampledFollower(axis, self._table.axis[axis.name], notes, troubles, resends=True)

    def pace(self) -> Pace:
        """Some servers send every change, whatever they grant, so only motion shows the rate."""
        return Pace(
            None, f"the server grants {per_second(1 / self._period)} samples a second; no axis moves yet"
        )

    def warnings(self) -> list[str]:
        exposed = "The password goes to a server that is not verified: give `cert`, `key` and `server_cert`."
        return [exposed] if self._password and not self._files else []

    def connect(self) -> None:
        self._loop = asyncio.new_event_loop()
        try:
            self._loop.run_until_complete(self._connect())
        except UaStatusCodeError as error:
            name = ua.StatusCode(error.code).name
            hints = [hint for hint, names in _HINTS.items() if name.removeprefix("Bad") in names.split()]
            hints = hints or ([_TRUST] if self._files else [])
            raise UserError(": ".join([f"the server says {name}", *hints])) from None
        except Exception as error:  # asyncua and cryptography have no common class for a failed handshake
            if isinstance(error, UserError | TimeoutError) or getattr(error, "errno", None):
                raise
            hint = _TRUST if self._files else _ENCRYPT
            raise UserError(f"no session came about ({str(error) or type(error).__name__}): {hint}") from None

    def close(self) -> None:
        loop, self._loop = self._loop, None
        if loop:
            loop.run_until_complete(self._disconnect())
            loop.close()

    def read(self) -> list[Reading]:
        assert self._loop
        self._loop.run_until_complete(asyncio.sleep(BATCH_S))
        readings, self._readings = self._readings, []
        if not readings and self._ended:
            raise ConnectionError(self._ended)
        if not readings and time.monotonic() - self._heard > self._patience:
            raise TimeoutError
        return interleaved(readings, self._positions, self._period / 2)

    async def _connect(self) -> None:
        table = self._table
        self._client = client = UaClient(table.url, TIMEOUT_S, watchdog_intervall=TIMEOUT_S)
        client.name = client.description = "axislife"
        client.session_timeout = _SESSION_MS
        if table.username and self._password:
            client.set_user(table.username)
            client.set_password(self._password)
        if self._files:
            cert, key, server_cert = self._files
            client.application_uri = await _application_uri(cert)
            policy = getattr(security_policies, "SecurityPolicy" + table.security)
            await client.set_security(policy, cert, key, server_certificate=server_cert)
        await client.connect()
        await self._subscribe(client)

    async def _subscribe(self, client: UaClient) -> None:
        """By the services themselves: asyncua's own class hides what the server grants."""
        session = client.uaclient.session
        wanted = ua.CreateSubscriptionParameters(
            RequestedPublishingInterval=1000 * BATCH_S,
            RequestedLifetimeCount=round(_SESSION_MS / 1000 / BATCH_S),
            RequestedMaxKeepAliveCount=_KEEP_ALIVE,
            PublishingEnabled=True,
        )
        granted = await session.create_subscription(wanted, self._on_publish)
        requests = [await self._item(client, index) for index in range(len(self._addresses))]
        results = await session.create_monitored_items(
            ua.CreateMonitoredItemsParameters(granted.SubscriptionId, ua.TimestampsToReturn.Both, requests)
        )
        publishing = granted.RevisedPublishingInterval / 1000
        periods = []
        for address, result in zip(self._addresses, results, strict=True):
            if not result.StatusCode.is_good():
                raise UserError(f'the server says {result.StatusCode.name} of "{address}"')
            if address in self._positions:
                sampling = result.RevisedSamplingInterval / 1000 or 1 / self._table.rate
                periods.append(max(sampling, publishing / max(1, result.RevisedQueueSize)))
        await self._check_types(client, requests)
        self._period = max(periods)
        self._patience = TIMEOUT_S + publishing * granted.RevisedMaxKeepAliveCount
        self._heard, self._ended = time.monotonic(), None

    async def _check_types(self, client: UaClient, requests: list[ua.MonitoredItemCreateRequest]) -> None:
        values = await client.uaclient.read(
            ua.ReadParameters(NodesToRead=[r.ItemToMonitor for r in requests])
        )
        for address, data in zip(self._addresses, values, strict=True):
            if data.Value and not isinstance(data.Value.Value, int | float | None):
                raise UserError(f'"{address}" is not a single number: name the variable that holds the value')

    async def _item(self, client: UaClient, index: int) -> ua.MonitoredItemCreateRequest:
        address = self._addresses[index]
        if address.startswith("nsu="):
            uri, _, rest = address.removeprefix("nsu=").partition(";")
            namespaces = await client.get_namespace_array()
            if uri not in namespaces:
                raise UserError(f'the server has no namespace "{uri}", but {", ".join(namespaces)}')
            address = f"ns={namespaces.index(uri)};{rest}"
        try:
            node = ua.NodeId.from_string(address)
        except UaError:
            raise UserError(f'"{address}" is no node id') from None
        sampling = ua.MonitoringParameters(
            ClientHandle=index + 1,
            SamplingInterval=1000 / self._table.rate,
            QueueSize=round(_QUEUED_S * self._table.rate),
            DiscardOldest=True,
        )
        value = ua.ReadValueId(NodeId=node, AttributeId=AttributeIds.Value)
        return ua.MonitoredItemCreateRequest(value, ua.MonitoringMode.Reporting, sampling)

    def _on_publish(self, result: ua.PublishResult) -> None:
        self._heard = time.monotonic()
        for notification in result.NotificationMessage.NotificationData or ():
            if isinstance(notification, ua.StatusChangeNotification):
                self._ended = "the connection was lost"
            elif isinstance(notification, ua.DataChangeNotification):
                for item in notification.MonitoredItems:
                    self._readings.append(self._reading(self._addresses[item.ClientHandle - 1], item.Value))

    def _reading(self, address: str, data: ua.DataValue) -> Reading:
        # Some servers never renew the source's stamp. Theirs is then the next best.
        renewed = data.SourceTimestamp != self._source_stamps.get(address)
        self._source_stamps[address] = data.SourceTimestamp
        moment = (data.SourceTimestamp if renewed else None) or data.ServerTimestamp or data.SourceTimestamp
        stamp = moment.timestamp() if moment else time.time()
        if data.StatusCode and not data.StatusCode.is_good():
            return Reading(address, stamp, None, quality=data.StatusCode.name)
        if not data.Value or not isinstance(data.Value.Value, int | float):
            return Reading(address, stamp, None, quality="it is not a single number")
        return Reading(address, stamp, float(data.Value.Value), _WRAPS.get(data.Value.VariantType.name))

    async def _disconnect(self) -> None:
        if self._client:
            with contextlib.suppress(Exception):  # whatever a dead connection raises
                await asyncio.wait_for(self._client.disconnect(), 1.0)
            self._client.disconnect_socket()
        others = asyncio.all_tasks() - {asyncio.current_task()}
        for task in others:
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)


def _key_file(path: Path) -> uacrypto.CertProperties:
    """PEM or DER, whatever the file is called."""
    content = path.read_bytes()
    return uacrypto.CertProperties(content, "pem" if b"-----BEGIN" in content else "der")


async def _application_uri(cert: uacrypto.CertProperties) -> str:
    """A server refuses a client whose name is not the one in its certificate."""
    loaded = await uacrypto.load_certificate(cert.path_or_content, cert.extension)
    with contextlib.suppress(x509.ExtensionNotFound, IndexError):
        names = loaded.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        return str(names.get_values_for_type(x509.UniformResourceIdentifier)[0])
    raise UserError("`cert` needs a URI among its alternative names, such as URI:urn:axislife:node")

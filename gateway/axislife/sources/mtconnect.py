"""Data items of an MTConnect agent. Its samples are asked for by sequence number, so each comes once."""

import time
from datetime import UTC, datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

import urllib3
from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

from axislife.errors import UserError
from axislife.plant import Axis
from axislife.plant.fields import suggestion
from axislife.plant.sources import MtConnectTable
from axislife.recordings.notes import Notes, quoted
from axislife.recordings.numbers import switch_level
from axislife.sources.client import BATCH_S, TIMEOUT_S, Client, Pace, Reading, interleaved, per_second
from axislife.sources.sampled import SampledFollower
from axislife.sources.stamps import RateMeter
from axislife.sources.troubles import Troubles

_MOST_OBSERVATIONS = 1000  # in one answer
_MOST_BYTES = 16 << 20
_SAME_MOMENT_S = 0.001
_STATES = {"closed": 1.0, "open": 0.0, "unlatched": 0.0}  # of a chuck or a door


class OutOfRange(ConnectionError):
    """The agent no longer holds, or does not yet hold, that sequence number."""


class Streams(NamedTuple):
    """One answer. `instance` changes whenever the agent starts with an empty buffer."""

    instance: str
    first: int
    next: int
    size: int  # of the agent's buffer
    observations: list[Element]


def parse_streams(body: bytes) -> Streams:
    try:
        root: Element = fromstring(body)
        if (error := root.find(".//{*}Error")) is not None or root.find(".//{*}OutOfRange") is not None:
            if error is None or error.get("errorCode") == "OUT_OF_RANGE":
                raise OutOfRange("the agent's buffer has moved on")
            raise UserError(f"the agent says {quoted(error.text or error.get('errorCode', ''))}")
        header = root.findall("{*}Header")[0].attrib
        observations = root.findall(".//*[@dataItemId]")
        observations.sort(key=lambda element: int(element.attrib["sequence"]))
        first, size = int(header.get("firstSequence", 1)), int(header.get("bufferSize", _MOST_OBSERVATIONS))
        return Streams(header["instanceId"], first, int(header["nextSequence"]), size, observations)
    except (ParseError, ValueError, LookupError):
        raise UserError("its answer is no MTConnect stream: check the port and the device in `url`") from None


def reading_of(address: str, element: Element) -> Reading:
    text = (element.text or "").strip()
    try:
        moment = datetime.fromisoformat(element.get("timestamp", ""))
    except ValueError:
        return Reading(address, 0.0, None, quality="it has no time stamp")
    stamp = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    try:
        return Reading(address, stamp, float(text))
    except ValueError:
        return Reading(address, stamp, _STATES.get(text.lower(), switch_level(text)), quality=quoted(text))


class MtConnectClient(Client[Reading]):
    def __init__(self, table: MtConnectTable) -> None:
        self.where = table.url
        self._table = table
        self._base = table.url.rstrip("/")
        for request in ("/probe", "/current", "/sample"):  # as copied from a browser
            self._base = self._base.removesuffix(request)
        self._positions = {signals.position for signals in table.axis.values()}
        self._http = urllib3.PoolManager(retries=False, timeout=TIMEOUT_S)
        self._items: dict[str, list[str]] = {}  # the plant file's addresses of each data item's id
        self._instance: str | None = None
        self._next = 0
        self._count = _MOST_OBSERVATIONS
        self._behind = False
        self._waiting: list[Reading] = []
        self._earlier_rate: float | None = None

    def follower(self, axis: Axis, notes: Notes, troubles: Troubles) -> SampledFollower:
        return SampledFollower(axis, self._table.axis[axis.name], notes, troubles, resends=True)

    def pace(self) -> Pace:
        if rate := self._earlier_rate:
            return Pace(rate, f"{per_second(rate)} new positions a second in the agent's last moves")
        return Pace(None, "the rate is not known until an axis moves")

    def connect(self) -> None:
        """The first connection starts at the present: an earlier run may have booked what the buffer holds."""
        current = self._get("current")
        self._find_items(current.observations)
        self._count = max(1, min(_MOST_OBSERVATIONS, current.size - 1))
        if self._instance is None:
            self._waiting, self._next = self._readings(current), current.next
            self._measure_earlier_moves(current)
        elif current.instance != self._instance or self._next > current.next:
            self._next = current.first
        elif self._next < current.first:
            # Not the very oldest, which a busy agent drops before we can ask.
            self._next = current.first + (current.next - current.first) // 10
        self._instance = current.instance

    def close(self) -> None:
        self._http.clear()

    def read(self) -> list[Reading]:
        if not self._behind:
            time.sleep(BATCH_S)
        streams = self._get(f"sample?from={self._next}&count={self._count}")
        if streams.instance != self._instance:
            raise ConnectionError("the agent has restarted")
        fresh = [each for each in streams.observations if int(each.attrib["sequence"]) >= self._next]
        readings, self._waiting = self._waiting + self._readings(streams._replace(observations=fresh)), []
        self._behind, self._next = len(fresh) >= self._count, max(self._next, streams.next)
        return readings

    def _readings(self, streams: Streams) -> list[Reading]:
        readings = [
            reading_of(address, element)
            for element in streams.observations
            for address in self._items.get(element.attrib["dataItemId"], ())
        ]
        return interleaved(readings, self._positions, _SAME_MOMENT_S)

    def _find_items(self, observations: list[Element]) -> None:
        names = {element.attrib["dataItemId"]: element.get("name") for element in observations}
        self._items = {}
        for address in self._table.addresses():
            ids = [address] if address in names else [key for key, name in names.items() if name == address]
            if not ids:
                known = [name or key for key, name in names.items()]
                raise UserError(f'the agent has no data item "{address}"; {suggestion(address, known)}')
            if len(ids) > 1:
                raise UserError(
                    f'several data items are named "{address}": add the device to `url`, '
                    f"or use one of the ids {', '.join(ids)}"
                )
            self._items.setdefault(ids[0], []).append(address)

    def _measure_earlier_moves(self, current: Streams) -> None:
        start = max(current.first, current.next - self._count)
        try:
            readings = self._readings(self._get(f"sample?from={start}&count={self._count}"))
        except OutOfRange:
            return
        meters = {address: RateMeter() for address in self._positions}
        for address, stamp, value, *_ in readings:
            if isinstance(address, str) and address in meters and value is not None:
                meters[address].add(stamp, value / 1000)
        self._earlier_rate = min(filter(None, (meter.rate() for meter in meters.values())), default=None)

    def _get(self, request: str) -> Streams:
        try:
            answer = self._http.request(
                "GET", f"{self._base}/{request}", headers={"Accept": "text/xml"}, preload_content=False
            )
            body = answer.read(_MOST_BYTES + 1)
        except urllib3.exceptions.HTTPError as error:
            cause = error.__cause__ or error.__context__
            raise cause if isinstance(cause, OSError) else ConnectionError(str(error)) from None
        if len(body) > _MOST_BYTES:
            answer.close()
            raise UserError(f"its answer is larger than {_MOST_BYTES >> 20} MB: add the device to `url`")
        if answer.status != 200 and b"MTConnectError" not in body:
            raise UserError(f"it answers with HTTP status {answer.status}: check `url`")
        return parse_streams(body)

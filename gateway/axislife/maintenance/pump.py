"""An automatic pump's message: {"v": 1, "id": …}, with `part` and `at` where it knows them."""

from axislife.errors import UserError
from axislife.ledger import Ledger
from axislife.maintenance.service import record_service
from axislife.maintenance.times import parse_time
from axislife.plant import Axis
from axislife.status.service import ServiceRecord
from axislife_core.reporting import protocol

MAX_BYTES = 1024


def record_cycle(ledger: Ledger, axis: Axis, payload: bytes, retained: bool, now: float) -> ServiceRecord:
    message = protocol.decode(payload) if len(payload) <= MAX_BYTES else None
    if message is None:
        raise UserError(f'it must be a JSON object of up to {MAX_BYTES} bytes, such as {{"v": 1, "id": 17}}')
    if message.get("v") != protocol.VERSION:
        raise UserError(f'it needs "v": {protocol.VERSION}')
    if message.keys() - {"v", "id", "part", "at"}:
        raise UserError("it may hold only v, id, part and at")
    key, part, when = message.get("id"), message.get("part"), message.get("at")
    if type(key) not in (int, str) or not str(key).strip():
        raise UserError('it needs an "id", a whole number or text that is new for each cycle')
    if not isinstance(part, str | None) or not isinstance(when, str | None):
        raise UserError('"part" and "at" must be text')
    at = parse_time(when, now) if when else None
    if at is None and retained:
        at = ledger.axes.get(axis.name).reported  # it came at some time while the gateway was away
    return record_service(ledger, axis, "lubricated", now, part=part, at=at, who="pump", key=str(key))

"""Says on MQTT that the gateway is alive and which axes it serves, and hears of others that serve the same."""

import asyncio
import contextlib
import logging
import secrets
import socket
import time
from collections.abc import Callable
from typing import Annotated, Literal, NamedTuple

from pydantic import BaseModel, Field, ValidationError

from axislife.broker.topics import Topics
from axislife.gateway.link import Link
from axislife.gateway.mqtt_session import Will
from axislife.ledger import Damaged, Ledger, LedgerError
from axislife.maintenance.rivals import note_rivals
from axislife.plant import Plant
from axislife_core.reporting.protocol import VERSION, encode

log = logging.getLogger(__name__)

TICK_SECONDS = 0.5
ANSWER_SECONDS = 10.0  # for the broker to pass a message back, and for another gateway to answer
_CLAIM_SECONDS = 60.0
_CLAIM_LASTS = 3.5 * _CLAIM_SECONDS
_NAMES_A_CLAIM = 500  # of up to 64 characters, within the brokers' packet size
_UNHEARD = (
    "The broker does not let the gateway use its `gateway` topics, so it has no last will and cannot notice a "
    "second gateway. Renew the broker's access rules, as with `axislife credentials PLANT --mosquitto DIR`."
)

State = Literal["online", "fault", "offline"]


class _Announcement(BaseModel):
    """A status or a claim."""

    gateway: Annotated[str, Field(max_length=64)]
    state: str | None = None
    host: Annotated[str, Field(max_length=255)] = ""
    axes: list[str] = []
    renew: bool = False  # the sender's earlier claims end, and it wants to hear those of the others


class _Claim(NamedTuple):
    gateway: str
    host: str
    until: float


class Presence:
    def __init__(self, plant: Callable[[], Plant], writable: Callable[[], bool]) -> None:
        self._plant = plant
        self._writable = writable
        self._topics = topics = Topics.of(plant())
        self._id = secrets.token_hex(8)  # of this run, so that a gateway on a copied folder is another one
        self.filters = [topics.status, topics.claim]
        self.will = Will(topics.status, self._status("offline"))
        self.warnings: list[str] = []
        self._rivals: dict[str, _Claim] = {}  # by axis
        self._said: State | None = None
        self._claim_at = self._answered_by = 0.0
        self._renew = self._heard = self._leaving = False

    def renew(self) -> None:
        """After connecting, and after a reload."""
        self._said, self._claim_at, self._renew, self._heard = None, 0.0, True, False
        self._answered_by = time.monotonic() + ANSWER_SECONDS

    def receive(self, payload: bytes, retained: bool) -> None:
        try:
            message = _Announcement.model_validate_json(payload)
        except ValidationError:
            return
        if retained:
            return  # its sender may be long gone
        if message.state == "offline":  # the will of a lost connection or of another gateway
            self._said = None
        if message.gateway == self._id:
            self._heard = True
            return
        now = time.monotonic()
        if message.renew or message.state == "offline":
            ending = now + ANSWER_SECONDS * message.renew
            for axis, claim in self._rivals.items():
                if claim.gateway == message.gateway:
                    self._rivals[axis] = claim._replace(until=ending)
        if message.renew:
            self._claim_at = 0.0
        host = "".join(filter(str.isprintable, message.host)) or "another computer"
        claim = _Claim(message.gateway, host, now + _CLAIM_LASTS)
        self._rivals |= dict.fromkeys(filter(self._plant().axes.__contains__, message.axes), claim)

    async def run(self, link: Link, ledger: Ledger) -> None:
        while True:
            if link.connected:
                if link.has_will and not self._leaving:
                    await self._announce(link)
                self._review(ledger)
            await asyncio.sleep(TICK_SECONDS)

    async def take_leave(self, link: Link) -> None:
        """A broker sends no will for a client that says goodbye."""
        self._leaving = True
        if link.has_will:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(2):
                    await link.publish(*self.will, retain=True, confirmed=True)

    def _status(self, state: State) -> bytes:
        return encode({"v": VERSION, "state": state, "gateway": self._id})

    async def _announce(self, link: Link) -> None:
        state: State = "online" if self._writable() else "fault"
        if state != self._said:
            self._said = state
            await link.publish(self._topics.status, self._status(state), retain=True)
        if time.monotonic() < self._claim_at:
            return
        self._claim_at = time.monotonic() + _CLAIM_SECONDS
        names, sender = (
            list(self._plant().axes),
            {"v": VERSION, "gateway": self._id, "host": socket.gethostname()},
        )
        for start in range(0, len(names), _NAMES_A_CLAIM):
            claim = sender | {"axes": names[start : start + _NAMES_A_CLAIM], "renew": self._renew}
            self._renew = False
            await link.publish(self._topics.claim, encode(claim))

    def _review(self, ledger: Ledger) -> None:
        now, axes = time.monotonic(), self._plant().axes
        answered = now > self._answered_by
        self._rivals = {
            axis: claim for axis, claim in self._rivals.items() if axis in axes and claim.until > now
        }
        # By then a connection that has merely gone dead is known to be lost.
        unheard = not self._heard and now > self._answered_by + 5 * ANSWER_SECONDS
        warnings = [_UNHEARD] if unheard else []
        if self._rivals:
            names = sorted(self._rivals)
            warnings.append(
                f"Another gateway, on {self._rivals[names[0]].host}, also serves {', '.join(names[:3])}"
                f"{' and more' * (len(names) > 3)}. Stop one of them, or give each its own `site`."
            )
        for warning in set(warnings).difference(self.warnings):
            log.warning("%s", warning)
        self.warnings = warnings
        # Until the others have had time to answer, an alert from before a restart stands.
        if self._rivals or answered:
            try:
                note_rivals(ledger, {axis: claim.host for axis, claim in self._rivals.items()})
            except Damaged:
                raise
            except LedgerError as error:
                log.debug("The other gateway is not noted yet: %s", error)

"""Registers of a PLC or a drive, polled over Modbus TCP or RTU. Only the four read functions are ever used."""

import logging
import socket
import statistics
import struct
import time
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pymodbus import ModbusException
from pymodbus.client import ModbusSerialClient, ModbusTcpClient

from axislife.errors import UserError
from axislife.plant import Axis
from axislife.plant.gateway import Address
from axislife.plant.sources import ModbusTable, Register
from axislife.recordings.notes import Notes
from axislife.sources.client import TIMEOUT_S, Client, Pace, Reading
from axislife.sources.polling import Polls
from axislife.sources.sampled import SampledFollower
from axislife.sources.stamps import Counter
from axislife.sources.troubles import Troubles

logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # it logs each failed attempt; we say it once

_FORMATS = {
    **{"int16": "h", "int32": "i", "int64": "q", "float32": "f"},
    **{"uint16": "H", "uint32": "I", "uint64": "Q", "float64": "d"},
}
_MOST_REGISTERS = 125  # in one request
_REFUSALS = {1: "illegal function", 2: "illegal data address", 4: "device failure", 6: "device busy"}


@dataclass
class Span:
    """Neighbouring values that one request reads, and so at one moment."""

    area: str
    start: int
    stop: int
    registers: list[Register]


def spans(registers: Iterable[Register]) -> list[Span]:
    """No register between those named is read: a device may refuse it, or clear it on reading."""
    found: list[Span] = []
    for register in sorted(registers, key=lambda register: (register.area, register.start)):
        last, stop = found[-1] if found else None, register.start + register.size
        touches = last and last.area == register.area and register.start <= last.stop
        if last and touches and stop - last.start <= _MOST_REGISTERS:
            last.stop = max(last.stop, stop)
            last.registers.append(register)
        else:
            found.append(Span(register.area, register.start, stop, [register]))
    return found


def decode(register: Register, words: Sequence[int], low_first: bool) -> float:
    if not register.type:
        return words[0] >> (register.bit or 0) & 1
    data = struct.pack(f">{len(words)}H", *(reversed(words) if low_first else words))
    value: float = struct.unpack(">" + _FORMATS[register.type], data)[0]
    return value


def _wrap(register: Register) -> float | None:
    return 2 ** (16 * register.size) if register.type and "int" in register.type else None


class ModbusClient(Client[Reading]):
    def __init__(self, table: ModbusTable) -> None:
        self._table = table
        self._polls = Polls(table.rate)
        self._clock = Counter()
        self._positions = {signals.position for signals in table.axis.values()}
        # The inputs first, so that a position goes with the levels of its own poll.
        self._spans = sorted(
            spans({*table.addresses(), *filter(None, [table.clock])}),
            key=lambda span: not self._positions.isdisjoint(span.registers),
        )
        self._delays: list[deque[float]] = [deque(maxlen=25) for _ in self._spans]
        self._client: ModbusTcpClient | ModbusSerialClient
        if table.serial:
            self.where = table.serial
            self._client = ModbusSerialClient(
                table.serial,
                baudrate=table.baud,
                parity=table.parity[0].upper(),
                stopbits=table.stop_bits,
                timeout=TIMEOUT_S,
                retries=0,
            )
        else:
            self.where = str(Address(table.host or "", table.port))
            self._client = ModbusTcpClient(table.host or "", port=table.port, timeout=TIMEOUT_S, retries=0)
        for span in self._spans:
            if table.clock and table.clock not in span.registers and self._positions & {*span.registers}:
                raise UserError(
                    f"a source's clock ({table.clock}) dates only what one request reads with it: "
                    "put the clock and all positions into neighbouring registers"
                )

    def follower(self, axis: Axis, notes: Notes, troubles: Troubles) -> SampledFollower:
        return SampledFollower(axis, self._table.axis[axis.name], notes, troubles)

    def pace(self) -> Pace:
        return self._polls.pace()

    def connect(self) -> None:
        if isinstance(self._client, ModbusTcpClient):
            # pymodbus would keep the cause of a failure to itself.
            self._client.socket = socket.create_connection((self._table.host, self._table.port), TIMEOUT_S)
        elif not self._client.connect():
            raise ConnectionError(
                "the port does not open: check its name, its permissions and its other users"
            )

    def close(self) -> None:
        self._client.close()  # type: ignore[no-untyped-call]

    def read(self) -> list[Reading]:
        return [reading for _ in self._polls.batch() for reading in self._poll()]

    def _poll(self) -> list[Reading]:
        table, low_first = self._table, self._table.word_order == "low-first"
        values: dict[Register, tuple[float, float]] = {}
        for span, delays in zip(self._spans, self._delays, strict=True):
            asked = time.monotonic()
            words = self._request(span)
            delay = time.monotonic() - asked
            delays.append(delay)
            # Nothing tells when, within its delay, a late answer was true.
            if table.clock or delay <= 1.5 * statistics.median(delays) + 0.05 / table.rate:
                for register in span.registers:
                    own = words[register.start - span.start :][: register.size]
                    values[register] = (asked + delay / 2, decode(register, own, low_first))
        if self._positions <= values.keys():
            self._polls.answered()
        if table.clock:
            stamp = self._clock.unwrap(values[table.clock][1], _wrap(table.clock)) * table.clock_unit
            if not abs(stamp) < 1e15:
                raise UserError(f"the clock in {table.clock} is no number: check its type and `word_order`")
            values = {register: (stamp, value) for register, (_, value) in values.items()}
        in_order = sorted(values, key=self._positions.__contains__)
        return [Reading(register, *values[register], _wrap(register)) for register in in_order]

    def _request(self, span: Span) -> Sequence[int]:
        client, count = self._client, span.stop - span.start
        function = {
            "holding": client.read_holding_registers,
            "input": client.read_input_registers,
            "coil": client.read_coils,
            "discrete": client.read_discrete_inputs,
        }[span.area]
        try:
            answer = function(span.start, count=count, device_id=self._table.device)
        except ModbusException:
            settings = "`device`, `baud` and `parity`" if self._table.serial else "`device`"
            raise ConnectionError(f"it does not answer; if it is running, check {settings}") from None
        if answer.isError():
            cause = _REFUSALS.get(answer.exception_code, f"exception {answer.exception_code}")
            hint = "; numbers count from 0, so 40001 is holding = 0" if answer.exception_code == 2 else ""
            raise UserError(f"it refuses {span.area} {span.start} to {span.stop - 1} ({cause}){hint}")
        words = answer.registers if span.area in ("holding", "input") else list(map(int, answer.bits))
        if len(words) < count:
            raise ConnectionError("its answer is too short")
        return words

"""The positions of a grbl, grblHAL or FluidNC controller, polled over its serial port.

Only "?" is ever sent. The controller takes it out of the stream at once, so it cannot disturb a program.
"""

import time

import serial

from axislife.errors import UserError
from axislife.pipes import IDLE_S
from axislife.plant import Axis
from axislife.plant.sources import GRBL_LETTERS, GrblTable
from axislife.recordings.names import parse_unit
from axislife.recordings.notes import Notes
from axislife.sources.client import Client, Pace, Reading
from axislife.sources.grbl_status import Status, StatusReader
from axislife.sources.polling import Polls
from axislife.sources.sampled import SampledFollower
from axislife.sources.troubles import Troubles

PATIENCE_S = 6.0  # an Arduino's boot loader alone takes two


class GrblClient(Client[Reading]):
    def __init__(self, table: GrblTable) -> None:
        self.where = table.serial
        self._table = table
        unit = parse_unit(table.unit) if table.unit else None
        if table.unit and not (unit and unit.kind == "length"):
            raise UserError(f'a grbl controller\'s unit is "mm" or "in", not "{table.unit}"')
        self._reader = StatusReader(unit.size if unit else None)
        self._polls = Polls(table.rate)
        self._port: serial.SerialBase | None = None
        self._line = b""
        self._heard = 0.0
        self._last: Status | None = None
        self._shifts = dict.fromkeys((signals.position for signals in table.axis.values()), 0.0)
        self._moving_rails: list[tuple[Axis, Notes]] = []

    def follower(self, axis: Axis, notes: Notes, troubles: Troubles) -> SampledFollower:
        if axis.model["moving_rail"]:
            self._moving_rails.append((axis, notes))
        return SampledFollower(axis, self._table.axis[axis.name], notes, troubles)

    def pace(self) -> Pace:
        return self._polls.pace()

    def connect(self) -> None:
        table = self._table
        try:
            self._port = serial.serial_for_url(
                table.serial, table.baud, timeout=IDLE_S, write_timeout=1, exclusive=True
            )
        except (OSError, ValueError) as error:
            raise ConnectionError(f"cannot open the port: {error}") from None
        self._heard = time.monotonic()
        while not (status := self._poll(self._port)):
            if time.monotonic() - self._heard > PATIENCE_S:
                raise ConnectionError(
                    'it does not answer "?" with a position: check --baud or `baud`, that the controller is on '
                    "and not homing, and that no other program has the port"
                )
        letters = GRBL_LETTERS[: len(status.positions)]
        for letter in table.addresses():
            if letter not in letters:
                raise UserError(f"it has no axis {letter}, but {', '.join(letters)}")
        self._last = self._last or status

    def close(self) -> None:
        if self._port:
            self._port.close()

    def read(self) -> list[Reading]:
        assert self._port
        readings = []
        for _ in self._polls.batch():
            if status := self._poll(self._port):
                self._polls.answered()
                readings += self._readings(status, self._heard)
        if time.monotonic() - self._heard > PATIENCE_S:
            if "://" in self.where:
                raise TimeoutError("it has stopped answering")
            # The port stays open: opening it again would reset an Arduino, which is silent while it homes.
            return [
                Reading(key, self._heard, None, quality="it has stopped answering") for key in self._shifts
            ]
        return readings

    def _readings(self, status: Status, stamp: float) -> list[Reading]:
        """New coordinates are no motion: each position goes on from where it was."""
        assert self._last
        if len(status.positions) != len(self._last.positions):
            return []  # a damaged line
        before, now = (dict(zip(GRBL_LETTERS, each.positions, strict=False)) for each in (self._last, status))
        if status.frame != self._last.frame:
            for letter in self._shifts:
                self._shifts[letter] += before[letter] - now[letter]
            self._warn_of_moving_rails()
        self._last = status
        inputs = {letter for signals in self._table.axis.values() for letter in signals.inputs.values()}
        return [
            *(Reading(letter, stamp, now[letter], role="input") for letter in inputs),
            *(Reading(key, stamp, now[key] + shift, role="position") for key, shift in self._shifts.items()),
        ]

    def _warn_of_moving_rails(self) -> None:
        for axis, notes in self._moving_rails:
            if abs(self._shifts[self._table.axis[axis.name].position]) > axis.model["stroke"]:
                notes.say(
                    "The controller's coordinates were set anew, and the loads of a moving rail depend on "
                    "them: start the node again after homing, or the life may be too long."
                )

    def _poll(self, port: serial.SerialBase) -> Status | None:
        """The newest status. Those that came late or unasked are passed over, since their time is unknown."""
        deadline = time.monotonic() + IDLE_S
        while port.in_waiting and time.monotonic() < deadline:  # type: ignore[attr-defined]
            self._read_line(port)
        port.write(b"?")
        deadline = time.monotonic() + IDLE_S
        while time.monotonic() < deadline:
            if status := self._read_line(port):
                self._heard = time.monotonic()
                return status
        return None

    def _read_line(self, port: serial.SerialBase) -> Status | None:
        self._line = self._line[-1000:] + port.read_until(b"\n", 1000)
        if not self._line.endswith(b"\n"):
            return None
        line, self._line = self._line, b""
        return self._reader.read(line.decode("ascii", "replace"))

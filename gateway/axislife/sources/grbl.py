"""The position of a grbl, grblHAL or FluidNC controller, polled over its serial port.

Only "?" is ever sent. The controller takes it out of the stream at once, so it cannot disturb a program.
"""

import contextlib
import re
import time
from collections.abc import Iterator
from typing import NamedTuple

import serial

from axislife.errors import UserError
from axislife.pipes import IDLE_S
from axislife.plant import Axis
from axislife.recordings.blocks import IDLE, Block, Blocks
from axislife.recordings.choices import Choices
from axislife.recordings.columns import find, listing, position_size
from axislife.recordings.inputs import input_columns
from axislife.recordings.layout import Column
from axislife.recordings.recording import Recording

USUAL_RATE, HIGHEST_RATE = 10.0, 50.0  # polls a second
PATIENCE_S = 6.0  # an Arduino's boot loader alone takes two

_LETTERS = "XYZABCUVW"
_STATUS = re.compile(r"<([A-Za-z]+)[^<>]*>")
_FIELD = re.compile(r"[|,](MPos|WPos|WCO):(-?\d{1,9}\.\d+(?:,-?\d{1,9}\.\d+)*)(?=[|>]|,[A-Z])")
# All three print millimetres with three decimals and inches ($13=1) with four.
_METRES_BY_DECIMALS = {3: 1e-3, 4: 0.0254}


class Status(NamedTuple):
    positions: list[float]  # of each axis in metres, in machine coordinates
    frame: int  # changes whenever the coordinates may have been set anew


class StatusReader:
    """Follows a controller's lines. `metres` is the size of their unit, where the user gave it."""

    def __init__(self, metres: float | None) -> None:
        self._metres = metres
        self._offsets: list[float] | None = None
        self._frame = 0
        self._state = ""

    def read(self, line: str) -> Status | None:
        if re.match(r"\W*Grbl\w* \d", line):  # the greeting after a reset
            self._frame += 1
        if not (match := _STATUS.search(line)):
            return None
        fields = {name: self._lengths(text) for name, text in _FIELD.findall(match[0])}
        if "WCO" in fields:
            if self._offsets is None and "MPos" not in fields and any(fields["WCO"]):
                self._frame += 1
            self._offsets = fields["WCO"]
        positions = fields.get("MPos") or fields.get("WPos")
        if not positions:
            return None
        if "MPos" not in fields and self._offsets:
            positions = [place + offset for place, offset in zip(positions, self._offsets, strict=False)]
        # Homing sets the coordinates, and plain grbl is silent from the alarm until it has finished.
        if match[1] == "Home" or self._state in ("Home", "Alarm"):
            self._frame += 1
        self._state = match[1]
        return Status(positions, self._frame)

    def _lengths(self, text: str) -> list[float]:
        cells = text.split(",")
        metres = self._metres or _METRES_BY_DECIMALS.get(len(cells[0].partition(".")[2]))
        if not metres:
            raise UserError(f"reports {cells[0]}, which does not tell its unit: give --unit mm or --unit in")
        return [float(cell) * metres for cell in cells]


class GrblRecording(Recording):
    """Never ends. A port that goes away is opened again."""

    live = True

    def __init__(self, port: str, baud: int, choices: Choices, axis: Axis) -> None:
        super().__init__()
        rate = choices.rate or USUAL_RATE
        if choices.time or choices.time_unit or choices.mark or rate > HIGHEST_RATE:
            raise UserError(
                f"--grbl takes only --position, --unit, --baud and a --rate up to {HIGHEST_RATE:g}"
            )
        self.name, self._axis, self._period = port, axis, 1 / rate
        unitless = Column(0, port, None, "number", [])
        self._reader = StatusReader(
            position_size(choices, unitless, axis, self._notes) if choices.unit else None
        )
        self._line = b""
        try:
            self._port = serial.serial_for_url(port, baud, timeout=IDLE_S, write_timeout=1, exclusive=True)
        except (OSError, ValueError) as error:
            raise UserError(f"cannot open {port}: {error}") from None
        try:
            with self._naming_the_source():
                self._first = self._await_status()
                self._position, *self._inputs = self._choose(choices)
        except UserError:
            self._port.close()
            raise
        self.description = f"position from axis {_LETTERS[self._position]}, {rate:g} polls a second"
        self._notes.say(
            f"The controller is polled {rate:g} times a second, which misses short moves and cannot show "
            "acceleration: inertia is missed and the life is too long."
        )

    def _await_status(self) -> Status:
        deadline = time.monotonic() + PATIENCE_S
        with contextlib.suppress(OSError):
            while time.monotonic() < deadline:
                if status := self._poll():
                    return status
        raise UserError(
            'does not answer "?" with a position: check --baud, that the controller is on and not homing, '
            "and that no other program has the port"
        )

    def _choose(self, choices: Choices) -> list[int]:
        """Which of the controller's axes give the position and each input."""
        letters = _LETTERS[: len(self._first.positions)]
        columns = [Column(index, letter, None, "number", []) for index, letter in enumerate(letters)]
        if choices.position is None:
            raise UserError(f"has several axes: give --position one of:{listing(columns)}")
        for spec in self._axis.model["inputs"]:
            if spec["kind"] != "position":
                raise UserError(f'reports only positions, and cannot give the input "{spec["name"]}"')
        chosen = [find(choices.position, columns, "--position"), *input_columns(self._axis, columns)]
        return [column.index for column in chosen]

    def _poll(self) -> Status | None:
        """The newest status. Those that came late or unasked are passed over, since their time is unknown."""
        deadline = time.monotonic() + IDLE_S
        while self._port.in_waiting and time.monotonic() < deadline:
            self._read_line()
        self._port.write(b"?")
        deadline = time.monotonic() + IDLE_S
        while time.monotonic() < deadline:
            if status := self._read_line():
                return status
        return None

    def _read_line(self) -> Status | None:
        self._line = self._line[-1000:] + self._port.read_until(b"\n", 1000)
        if not self._line.endswith(b"\n"):
            return None
        line, self._line = self._line, b""
        return self._reader.read(line.decode("ascii", "replace"))

    def _statuses(self) -> Iterator[Status | None]:
        heard = due = time.monotonic()
        while True:
            due += self._period
            while (early := due - time.monotonic()) > 0:
                time.sleep(min(early, IDLE_S))
                yield None
            try:
                if not self._port.is_open:
                    self._port.open()
                with self._naming_the_source():
                    status = self._poll()
            except OSError:
                self._port.close()
                status = None
            # The next poll counts from the answer, so that a late one never crowds two samples together.
            due = time.monotonic()
            if status and len(status.positions) == len(self._first.positions):
                heard = due
                yield status
            elif due - heard > PATIENCE_S:
                self._notes.say("The controller stopped answering for a time; its moves then are missed.")

    def __iter__(self) -> Iterator[Block]:
        blocks = Blocks(self._axis.model["resolution"], self._notes)
        specs = self._axis.model["inputs"]
        position, shift, frame = self._first.positions[self._position], 0.0, self._first.frame
        with contextlib.closing(self._port):
            for status in self._statuses():
                if not status:
                    yield IDLE
                    continue
                reported = status.positions[self._position]
                if status.frame != frame:
                    shift, frame = position - reported, status.frame
                position = reported + shift
                if abs(shift) > self._axis.model["stroke"] and self._axis.model["moving_rail"]:
                    self._notes.say(
                        "The controller's coordinates were set anew, and the loads of a moving rail depend on "
                        "them: start the node again after homing, or the life may be too long."
                    )
                # An input's scale is a size per count or volt; the controller gives the length itself.
                levels = [
                    [status.positions[index] / abs(spec["scale"])]
                    for index, spec in zip(self._inputs, specs, strict=True)
                ]
                yield from blocks.of([time.monotonic()], [[position], *levels])

"""Gives every signal of a node's axes its pins, and says what to wire where."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from axislife.boards.models import Board
from axislife.plant import Axis
from axislife.plant.fields import BadKey
from axislife.plant.loading import Input
from axislife.plant.wiring import PulseCounter

_LINES = {"quadrature": ("A", "B"), "step-dir": ("step", "direction")}
_MOTORS = {"A+B": "A", "A-B": "B"}  # the motor on the pins of each axis of a CoreXY


class Layout:
    """`counters` and `axes` go into the node's settings; `wires` and `notices` are for the user."""

    def __init__(self, board: Board, axes: Sequence[Axis]) -> None:
        self.counters: list[dict[str, Any]] = []
        self.axes: list[dict[str, Any]] = []
        self.wires: list[tuple[int, str, str]] = []  # pin, signal, meaning
        self.notices: list[str] = []
        self._board = board
        self._on_node = {axis.name: axis for axis in axes}
        self._users: dict[int, tuple[str, str]] = {}  # each pin's key and use
        self._named = set(_named_pins(axes))
        for index, axis in enumerate(axes):
            self._add_axis(axis, axis.table.sensor.pins or board.counters[index])
        self._couple(axes)
        for axis, entry in zip(axes, self.axes, strict=True):
            for name, table in axis.table.inputs.items():
                entry["inputs"][name] = self._input(axis, name, table)
        self.wires.sort()

    def _add_axis(self, axis: Axis, pins: tuple[int, int]) -> None:
        sensor, key = axis.table.sensor, f"axis.{axis.name}.sensor"
        if "resolution" not in sensor.model_fields_set:
            self.notices.append(
                f"{key}.resolution is not set, so a count is taken as 1 um. If your sensor differs, ALL TRAVEL "
                'AND LIFE FIGURES WILL BE WRONG. Set it, such as sensor = { resolution = "5 um" }.'
            )
        if axis.model["moving_rail"]:
            zero = "angle 0" if axis.rotary else "position 0"
            self.notices.append(f"{axis.name} takes its place at power-on as {zero}: park it there.")
        signal = f"motor {_MOTORS[sensor.motors]} ({axis.name})" if sensor.motors else axis.name
        size = f"{sensor.resolution * 360:g} deg" if axis.rotary else _micrometres(sensor.resolution)
        counter = self._counter(key, signal, sensor, pins, size)
        self.axes.append({"name": axis.name, "counter": counter, "inputs": {}})

    def _couple(self, axes: Sequence[Axis]) -> None:
        """On a CoreXY or an H-bot, two axes are the sum and the difference of the same two counters."""
        coupled = [index for index, axis in enumerate(axes) if axis.table.sensor.motors]
        if not coupled:
            belts = [axis.name for axis in axes if _may_share_a_belt(axis)]
            if len(belts) > 1:
                self.notices.append(
                    f"{' and '.join(belts)} are each counted from one motor. On a CoreXY or an H-bot THAT IS WRONG: "
                    'give X\'s sensor motors = "A+B" and Y\'s motors = "A-B".'
                )
            return
        coupled.sort(key=lambda index: _MOTORS[axes[index].table.sensor.motors or ""])
        sensors, key = (
            [axes[index].table.sensor for index in coupled],
            f"axis.{axes[coupled[-1]].name}.sensor",
        )
        if [sensor.motors for sensor in sensors] != list(_MOTORS):
            raise BadKey(
                f"{key}.motors",
                'needs one axis with "A+B" and one with "A-B" on the same board: '
                "name both with --axis, or give the second a `sensor.node`",
            )
        if not math.isclose(sensors[0].resolution, sensors[1].resolution):
            sizes = " and ".join(_micrometres(sensor.resolution) for sensor in sensors)
            raise BadKey(key, f"must count like the other motor on its belt, but their counts are {sizes}")
        for index, weight in zip(coupled, (1, -1), strict=True):
            self.counters[index]["mix"] = [*coupled, weight]
            self.axes[index]["motors"] = axes[index].table.sensor.motors

    def _counter(self, key: str, signal: str, sensor: PulseCounter, pins: tuple[int, int], size: str) -> int:
        if len(self.counters) == len(self._board.counters):
            raise BadKey(
                key,
                f"needs a counter, and the {self._board.name} has only {len(self.counters)}: "
                "take this position from an `axis` on the node, or put fewer axes on it",
            )
        for pin, line in zip(pins, _LINES[sensor.kind], strict=True):
            self._take(pin, f"{key}.pins" + ("" if sensor.pins else " (by default)"), "counter")
            self.wires.append((pin, f"{signal} {line}", f"{sensor.kind}, {size} a count"))
        self.counters.append({"kind": sensor.kind, "pins": list(pins), "reverse": sensor.reverse})
        return len(self.counters) - 1

    def _input(self, axis: Axis, name: str, table: Input) -> dict[str, Any]:
        key, signal = f"axis.{axis.name}.inputs.{name}", f"{axis.name} {name}"
        counted = table.measures == "length" and table.pin is None and table.per.upper() != "V"
        if (table.sensor or table.axis is not None) and not counted:
            raise BadKey(key, "is a switch or a voltage: give it a `pin`; only a position can be counted")
        if table.divider != 1 and (counted or not table.scale):
            raise BadKey(f"{key}.divider", "is for a voltage on a `pin`: remove it")
        if counted:
            self.notices.append(f"{signal} is counted from where it stands at power-on, plus its `offset`.")
            return self._position(axis, key, signal, table)
        if table.per.upper() not in ("", "V") and "divider" not in table.model_fields_set:
            raise BadKey(
                f"{key}.divider",
                f"is missing: the scale is per {table.per} and a board reads volts, "
                f"so give the {table.per} for each volt at the pin",
            )
        use = "analogue" if table.scale else "digital"
        pin = self._default_pin(key, use) if table.pin is None else table.pin
        self._take(pin, f"{key}.pin", use)
        if table.scale:
            self.wires.append((pin, signal, f"analogue, signal = {table.divider:g} × the pin's voltage"))
            return {"use": use, "pin": pin, "divider": table.divider}
        self.wires.append((pin, signal, f"digital, on when {'low' if table.invert else 'high or open'}"))
        return {"use": use, "pin": pin}

    def _position(self, axis: Axis, key: str, signal: str, table: Input) -> dict[str, Any]:
        if table.axis is not None:
            if table.axis == axis.name:
                raise BadKey(f"{key}.axis", "names its own axis: give the axis that moves the load across it")
            if table.axis not in self._on_node:
                raise BadKey(
                    f"{key}.axis",
                    f'"{table.axis}" is not on this node: add --axis {table.axis}, or give the input a `sensor`',
                )
            size = self._on_node[table.axis].model["resolution"]
            return {"use": "counter", "counter": list(self._on_node).index(table.axis), "resolution": size}
        assert table.scale
        sensor = table.sensor or PulseCounter()
        size = sensor.resolution
        if "resolution" not in sensor.model_fields_set:
            size = abs(table.scale[0])
            self.notices.append(
                f"{key}.sensor.resolution is not set, so a count is taken as its scale, {size * 1e6:g} um."
            )
        free = [pair for pair in self._board.counters if not self._in_use() & set(pair)]
        if not (sensor.pins or free) and len(self.counters) < len(self._board.counters):
            raise BadKey(f"{key}.sensor.pins", "is missing, and the default pins are taken: choose two")
        pins = sensor.pins or (free or self._board.counters)[0]
        counter = self._counter(f"{key}.sensor", signal, sensor, pins, _micrometres(size))
        return {"use": "counter", "counter": counter, "resolution": size}

    def _in_use(self) -> set[int]:
        return self._named | self._users.keys()

    def _default_pin(self, key: str, use: str) -> int:
        for pin in self._board.analogue if use == "analogue" else self._board.digital:
            if pin not in self._in_use():
                return pin
        raise BadKey(
            key,
            f"cannot be read: the {self._board.name} has no default {use} pin left. "
            "Give it a `pin`, which inputs may share, or put fewer axes on the node",
        )

    def _take(self, pin: int, key: str, use: str) -> None:
        if objection := self._board.objection(pin, use == "analogue"):
            choices = self._board.analogue if use == "analogue" else self._board.usable
            raise BadKey(key, f"{objection}; the choices are {', '.join(map(str, sorted(choices)))}")
        other_key, other_use = self._users.setdefault(pin, (key, ""))
        if other_use and (use == "counter" or use != other_use):  # one switch or voltage may load two axes
            raise BadKey(key, f"GPIO {pin} is taken by {other_key}: give each signal a pin of its own")
        self._users[pin] = (other_key, use)


def _micrometres(length: float) -> str:
    return f"{length * 1e6:g} um"


def _may_share_a_belt(axis: Axis) -> bool:
    """Whether a motor is counted, on a linear axis that has no screw or rack."""
    sensor, drive = axis.table.sensor, axis.table.drive
    on_motor = sensor.kind == "step-dir" or sensor.per_turn is not None
    return on_motor and not axis.rotary and (drive.kind == "belt" if drive else axis.screw is None)


def _named_pins(axes: Sequence[Axis]) -> Iterator[int]:
    for axis in axes:
        yield from axis.table.sensor.pins or ()
        for table in axis.table.inputs.values():
            if table.pin is not None:
                yield table.pin
            elif table.sensor:
                yield from table.sensor.pins or ()

"""A board's signals as its settings wire them: counters, switches and voltages."""

# mypy: disable-error-code="import-not-found, attr-defined"

import time

import machine

from .sampler import Sampler

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from axislife_core.loads.model import LoadModel
    from axislife_core.motion.meter import Meter

    from .sampler import Reader

    Source = tuple[str, int, float]  # an input's use, its column, and the metres or the signal for each unit

_FIRST_WITHOUT_PULL = 34  # on the ESP32
_USES = {"digital": ("digital",), "analog": ("analogue",), "position": ("counter", "analogue")}


def _input_pin(number: int) -> "Any":
    if number >= _FIRST_WITHOUT_PULL:
        return machine.Pin(number, machine.Pin.IN)
    return machine.Pin(number, machine.Pin.IN, machine.Pin.PULL_UP)


def _counter(port: str, index: int, wiring: "dict[str, Any]") -> "Reader":
    if port == "rp2":
        from .pio import PioCounter as PulseCounter
    else:
        from .pcnt import PcntCounter as PulseCounter  # type: ignore[assignment]

    first, second = wiring["pins"]
    return PulseCounter(index, wiring["kind"], _input_pin(first), _input_pin(second)).read


def _pin(port: str, wiring: "dict[str, Any]") -> "tuple[Reader, float]":
    """The reading, and the signal for each unit of it."""
    if wiring["use"] == "digital":
        return _input_pin(wiring["pin"]).value, 1.0
    pin = machine.Pin(wiring["pin"])
    if port == "rp2":
        return machine.ADC(pin).read_u16, wiring["divider"] * 3.3 / 65535
    # Only read_uv applies the chip's own calibration.
    return machine.ADC(pin, atten=machine.ADC.ATTN_11DB).read_uv, wiring["divider"] * 1e-6


class AxisSensor:
    """One axis's signals, as the main loop's Sensor. `reverse` holds under a model that does not say."""

    def __init__(
        self, sampler: Sampler, wiring: "dict[str, Any]", reverse: bool, inputs: "dict[str, Source]"
    ) -> None:
        self._sampler, self._reverse, self._inputs = sampler, reverse, inputs
        self._position: int = wiring["counter"]
        self._motors: "str | None" = wiring.get("motors")
        self._levels: "list[memoryview]" = []

    @property
    def dropped(self) -> int:
        return self._sampler.dropped

    def connect(self, model: "LoadModel") -> "list[float]":
        if model.spec.get("motors") != self._motors:
            raise ValueError("the board was built with other `motors`; build and install again")
        levels, units = [], []
        for spec in model.inputs:
            source = self._inputs.get(spec["name"])
            if source is None or source[0] not in _USES[spec["kind"]] or not spec["scale"]:
                raise ValueError('the input "%s" is not wired so; build and install again' % spec["name"])
            use, column, unit = source
            levels.append(self._sampler.columns[column])
            # A counter gives a length already, and of the scale only its sign is wanted.
            units.append(unit / abs(spec["scale"]) if use == "counter" else unit)
        self._levels = levels
        self._sampler.reverse(self._position, model.spec.get("reverse", self._reverse))
        self._sampler.connect(self._position, model)
        return units

    def drain(self, meter: "Meter") -> None:
        self._sampler.drain(self._position, self._levels, meter)


def wire(settings: "dict[str, Any]") -> "tuple[Sampler, list[AxisSensor]]":
    """Starts the counters. Returns the sampler of all signals, and each axis's sensor."""
    port, counters = settings["port"], settings["counters"]
    pins: "list[Reader]" = []
    inputs: "list[dict[str, Source]]" = []
    for axis in settings["axes"]:
        inputs.append({})
        for name, wiring in axis["inputs"].items():
            if wiring["use"] == "counter":
                column, unit = wiring["counter"], wiring["resolution"]
            else:
                column, (read, unit) = len(counters) + len(pins), _pin(port, wiring)
                pins.append(read)
            inputs[-1][name] = wiring["use"], column, unit
    sampler = Sampler([_counter(port, k, wiring) for k, wiring in enumerate(counters)], pins, time.ticks_us)
    for index, wiring in enumerate(counters):
        sampler.reverse(index, wiring["reverse"])
        if "mix" in wiring:
            sampler.mix(index, *wiring["mix"])
    return sampler, [
        AxisSensor(sampler, axis, counters[axis["counter"]]["reverse"], own)
        for axis, own in zip(settings["axes"], inputs)
    ]

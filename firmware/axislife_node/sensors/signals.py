"""A board's signals, sampled on a timer: counters, switches and voltages."""

# mypy: disable-error-code="import-not-found, attr-defined"

import time

import machine

from .sampler import Sampler

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from axislife_core.loads.model import LoadModel
    from axislife_core.motion.meter import Meter

    Reader = Callable[[], int]

_RATE_HZ = 1000
_RING = 256  # samples
# Between two samplings. A timer that was held up fires in a burst, whose samples say nothing new; and where
# sampling takes longer than its period, the main loop must still get its turn.
_SHORTEST_US = 300
# The same, for each quarter of the ring that waits. So the ring spans three seconds of a TLS handshake, and
# a main loop that cannot keep up loses detail instead of whole moves.
_SPACING_US = (_SHORTEST_US, _SHORTEST_US, 7500, 39500)
_MASK = 0x3FFFFFFF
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
    read = PulseCounter(index, wiring["kind"], _input_pin(first), _input_pin(second)).read
    return (lambda: -read() & _MASK) if wiring["reverse"] else read


def _from_start(read: "Reader") -> "Reader":
    """A wrapping count as a signed distance from where it stands now."""
    start = read()

    def position() -> int:
        moved = (read() - start) & _MASK
        return moved if moved <= _MASK // 2 else moved - _MASK - 1

    return position


def _voltage(port: str, number: int) -> "tuple[Reader, float]":
    """The reading, and the volts for each unit of it."""
    if port == "rp2":
        return machine.ADC(machine.Pin(number)).read_u16, 3.3 / 65535
    # Only read_uv applies the chip's own calibration.
    return machine.ADC(machine.Pin(number), atten=machine.ADC.ATTN_11DB).read_uv, 1e-6


def _input(port: str, wiring: "dict[str, Any]", counters: "list[Reader]") -> "tuple[str, Reader, float]":
    """Its use, its reading, and the metres or the signal for each unit of that."""
    use = wiring["use"]
    if use == "counter":
        return use, _from_start(counters[wiring["counter"]]), wiring["resolution"]
    if use == "analogue":
        read, volts = _voltage(port, wiring["pin"])
        return use, read, volts * wiring["divider"]
    return use, _input_pin(wiring["pin"]).value, 1.0


class AxisSensor:
    """One axis's signals, as the main loop's Sensor. `sampler` exists from the first `connect` on."""

    def __init__(self, port: str, wiring: "dict[str, Any]", counters: "list[Reader]") -> None:
        self.sampler: Sampler
        self.skipped = 0  # samples that `sampler` does not know to be missing
        self._count = counters[wiring["counter"]]
        self._inputs = {name: _input(port, source, counters) for name, source in wiring["inputs"].items()}
        self._sampled: "list[Reader] | None" = None

    @property
    def dropped(self) -> int:
        return self.skipped + self.sampler.dropped

    def connect(self, model: "LoadModel") -> "list[float]":
        readers, units = [], []
        for spec in model.inputs:
            source = self._inputs.get(spec["name"])
            if source is None or source[0] not in _USES[spec["kind"]] or not spec["scale"]:
                raise ValueError('the input "%s" is not wired so; build and install again' % spec["name"])
            use, read, unit = source
            readers.append(read)
            # A counter gives a length already, and of the scale only its sign is wanted.
            units.append(unit / abs(spec["scale"]) if use == "counter" else unit)
        if readers != self._sampled:
            sampler = Sampler(self._count, readers, time.ticks_us, _RING)
            if self._sampled is not None:
                sampler.dropped = self.sampler.dropped
            self.sampler, self._sampled = sampler, readers
        return units

    def drain(self, meter: "Meter") -> int:
        return self.sampler.drain(meter)


class Sensors:
    """Starts the counters at once, and the sampling on `start`. `axes` has each axis's AxisSensor."""

    def __init__(self, settings: "dict[str, Any]") -> None:
        self._port = port = settings["port"]
        counters = [_counter(port, index, wiring) for index, wiring in enumerate(settings["counters"])]
        self.axes = [AxisSensor(port, wiring, counters) for wiring in settings["axes"]]
        self._timer = machine.Timer(-1 if port == "rp2" else 0)
        self._sampled_at: int = time.ticks_add(time.ticks_us(), -_SHORTEST_US)
        self._seen_at: int = self._sampled_at
        self._failure: "Exception | None" = None

    def start(self) -> None:
        # A hard interrupt also runs during garbage collection and a TLS handshake. The ESP32 has none.
        options = {"hard": True} if self._port == "rp2" else {}
        self._timer.init(mode=machine.Timer.PERIODIC, freq=_RATE_HZ, callback=self._tick, **options)

    def stop(self) -> None:
        self._timer.deinit()

    def alive(self) -> bool:
        """Whether a sample was taken since the last call. Raises what the sampling could not."""
        if self._failure:
            raise self._failure
        before, self._seen_at = self._seen_at, self._sampled_at
        return before != self._seen_at

    def _tick(self, _timer: object) -> None:
        us = (time.ticks_us() - self._sampled_at) & _MASK
        if us < _SPACING_US[4 * self.axes[-1].sampler.pending() // _RING]:
            if us >= _SHORTEST_US:
                for index in range(len(self.axes)):
                    self.axes[index].skipped = (self.axes[index].skipped + 1) & _MASK
            return
        try:
            for index in range(len(self.axes)):
                self.axes[index].sampler.sample()
        except Exception as error:  # MicroPython would print it and leave the node running blind
            self._failure = error
        self._sampled_at = time.ticks_us()

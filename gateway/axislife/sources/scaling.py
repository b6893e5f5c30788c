"""From a source's own numbers to positions in SI units and to the levels of inputs."""

from axislife.plant import Axis
from axislife.plant.sources import COUNTS, ScaledSignals, Signals


def position_scale(axis: Axis, signals: Signals) -> tuple[float, bool]:
    """The metres or turns for 1 in the source's position, and whether that is the axis's own resolution."""
    if not isinstance(signals, ScaledSignals):
        return 1000 / 360 if axis.rotary else 1.0, False  # metres, of which a millimetre stands for a degree
    if signals.unit not in COUNTS:
        return signals.size(axis.rotary), False
    return axis.model["resolution"], True


def input_level(axis: Axis, signals: Signals, name: str, value: float) -> float:
    """The signal that the input's `scale` applies to."""
    table = axis.table.inputs[name]
    if not table.scale:
        return float(abs(value) >= 0.5)
    if not isinstance(signals, ScaledSignals):
        return value / abs(table.scale[0])  # the client gives the length itself
    return value * 0.01 if table.per == "%" else value

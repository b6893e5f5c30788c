"""The duty spectrum on the gateway: adding spectra up, and the motion that one stands for."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from typing_extensions import TypedDict

Spec = dict[str, Any]  # a load model, as a node gets it
Spread = tuple[float, float]  # a mean and a standard deviation
POSITION = ""  # its name among the inputs


class DutySpectrum(TypedDict):
    """Each class is its key, µm, mean acceleration, rms speed, and a mean and a deviation for each measured value."""

    classes: list[list[float]]
    extremes: list[list[int]]


class MotionState(NamedTuple):
    """One class, free of the model that it was counted under: inputs are the signals, before scale and offset."""

    um: float  # zero for a state that only counts for the peaks
    direction: int
    acceleration: float
    speed: float
    signals: Mapping[str, Spread]


def from_report(reported: Mapping[str, Any]) -> DutySpectrum:
    classes = [
        [key, um, moment / um / 1000, math.sqrt(squares / um / 1000), *_deviations(measured)]
        for key, um, moment, squares, *measured in reported["classes"]
        if um
    ]
    return {"classes": classes, "extremes": reported["extremes"]}


def _deviations(measured: Sequence[float]) -> list[float]:
    """Means and variances as means and standard deviations."""
    return [math.sqrt(max(0.0, value)) if index % 2 else value for index, value in enumerate(measured)]


def combined(spectra: Iterable[DutySpectrum], less: DutySpectrum | None = None) -> DutySpectrum:
    """The sum of spectra of one model, without the travel of an earlier one. Extremes cannot be taken apart."""
    sums: dict[float, list[float]] = {}
    extremes: dict[int, int] = {}
    for sign, spectrum in [*((1, each) for each in spectra), *([(-1, less)] if less else [])]:
        for key, um, acceleration, speed, *measured in spectrum["classes"]:
            um *= sign
            total = sums.get(key) or sums.setdefault(key, [0.0] * (3 + len(measured)))
            total[0] += um
            total[1] += um * acceleration
            total[2] += um * speed * speed
            for at in range(0, min(len(measured), len(total) - 3), 2):
                total[3 + at] += um * measured[at]
                total[4 + at] += um * (measured[at] ** 2 + measured[at + 1] ** 2)
        for state, size in spectrum["extremes"]:
            extremes[state] = max(size, extremes.get(state, 0))
    classes = []
    for key, (um, moment, squares, *measured) in sums.items():
        if um > 0:
            means = [total / um for total in measured]
            moments = [mean - means[at - 1] ** 2 if at % 2 else mean for at, mean in enumerate(means)]
            classes.append([key, um, moment / um, math.sqrt(max(0.0, squares / um)), *_deviations(moments)])
    return {"classes": classes, "extremes": [list(pair) for pair in extremes.items()]}


def motion_of(spectrum: DutySpectrum, spec: Spec) -> list[MotionState]:
    """`spec` is the model that the spectrum was counted under."""
    inputs = spec["inputs"]
    analogue = [each for each in inputs if each["kind"] != "digital"]
    analogue += [{"name": POSITION, "scale": 1.0, "offset": 0.0}] * spec["moving_rail"]

    def switches(bits: int) -> dict[str, Spread]:
        return {
            each["name"]: (((bits >> index & 1) - each["offset"]) / each["scale"], 0.0)
            for index, each in enumerate(inputs)
            if each["kind"] == "digital"
        }

    travelled = []
    for key, um, acceleration, speed, *measured in spectrum["classes"]:
        signals = switches(int(key) // 128)
        for each, mean, deviation in zip(analogue, measured[::2], measured[1::2], strict=False):
            signals[each["name"]] = (mean - each["offset"]) / each["scale"], deviation / abs(each["scale"])
        travelled.append(MotionState(um, 1 if int(key) & 64 else -1, acceleration, speed, signals))
    fastest = max((state.speed for state in travelled), default=0.0)
    whole = {each["name"]: _pooled(travelled, each["name"]) for each in analogue} if travelled else {}
    reached = [
        MotionState(0.0, direction, (size if key & 1 else -size) / 1000, speed, whole | switches(key // 8))
        for key, size in spectrum["extremes"]
        for direction in [key % 8 // 2 - 1]
        for speed in [fastest * abs(direction)]
    ]
    return travelled + reached


def _pooled(states: list[MotionState], name: str) -> Spread:
    spreads = [(state.um, *state.signals.get(name, (0.0, 0.0))) for state in states]
    um = sum(weight for weight, _, _ in spreads)
    mean = sum(weight * own for weight, own, _ in spreads) / um
    variance = sum(weight * ((own - mean) ** 2 + deviation**2) for weight, own, deviation in spreads) / um
    return mean, math.sqrt(variance)


def rescaled(motion: list[MotionState], scale: float) -> list[MotionState]:
    """The motion that the same counts mean at `scale` times the resolution. A negative scale mirrors it."""
    if scale == 1:
        return motion
    size, sign = abs(scale), 1 if scale > 0 else -1

    def signals(state: MotionState) -> Mapping[str, Spread]:
        place = state.signals.get(POSITION)
        return {**state.signals, POSITION: (place[0] * scale, place[1] * size)} if place else state.signals

    return [
        MotionState(
            state.um * size,
            state.direction * sign,
            state.acceleration * scale,
            state.speed * size,
            signals(state),
        )
        for state in motion
    ]


def count_scale(old: Spec, new: Spec) -> float:
    """What the new model makes of a distance that the old one counted."""
    scale: float = new["resolution"] / old["resolution"]
    return scale if old.get("reverse", False) == new.get("reverse", False) else -scale

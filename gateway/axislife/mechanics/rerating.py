"""Wear that was booked under one load model, as another would have booked it.

Each sum is scaled by the damage of the motion under the new model over that under the old one. So whatever the
node saw and the spectrum lacks is kept, and a sum that the difference does not touch stays exactly as it is.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from axislife.mechanics.rating import role_of
from axislife.mechanics.spectrum import POSITION, MotionState, Spec, rescaled
from axislife.mechanics.wear import Wear
from axislife_core.loads.model import LoadModel
from axislife_core.motion.rotation import ROTATION
from axislife_core.reporting.spectrum import GENTLEST

# A corner with less than this share of the highest damage has mostly what is left of loads that cancel.
_GUIDING_SHARE, _GUIDING_SHARE_BORROWED = 0.1, 0.001
# Only the mean and the deviation of a measured value are known. Each shape is one way to have both, as pairs of
# deviations from the mean and shares of the travel. The shape that gives the shortest life counts.
_SHAPES = (
    ((0.0, 1.0),),
    ((-1.0, 0.5), (1.0, 0.5)),
    ((2.0, 0.2), (-0.5, 0.8)),
    ((-2.0, 0.2), (0.5, 0.8)),
)
_PEAK_DEVIATIONS = 1.75  # a value that is evenly spread reaches this far from its mean
# Over a ramp, the square of the speed is evenly spread. These are its two Gauss points, as shares of the rms speed.
_RAMP_SPEEDS = ((1 - 3**-0.5) ** 0.5, (1 + 3**-0.5) ** 0.5)
_SCALED_COUNTERS = ("travel_um", "unresolved_um")
_TRAVEL = ""  # as the basis of a sum


class Assumed(NamedTuple):
    """One way to fill in what a spectrum does not tell."""

    shape: Sequence[tuple[float, float]]
    opposed: bool  # every other measured value goes down where the first goes up
    switch: float  # a digital input that was not measured
    planned: Mapping[str, float]  # likewise the analogue ones, and the position


class Loads(NamedTuple):
    damage: dict[str, list[float]]  # by the keys of `Wear.damage`, for each µm
    peaks: dict[str, float]  # in mN


def loads_of(spec: Spec, motion: list[MotionState], assumed: Assumed) -> Loads:
    measured = motion[0].signals if motion else {}
    motor = spec["motor"]
    model = LoadModel(
        spec if motor and spec["inputs"][motor["input"]]["name"] in measured else spec | {"motor": None}
    )
    sums = [[0.0] * corners for _, _, corners in model.parts]
    peaks = [0.0] * len(sums)
    travel = sum(state.um for state in motion)
    for state in motion:
        if not any(deviation for _, deviation in state.signals.values()):
            shape: Sequence[tuple[float, float]] = _SHAPES[0]
        else:
            shape = assumed.shape if state.um else ((-_PEAK_DEVIATIONS, 0.0), (_PEAK_DEVIATIONS, 0.0))
        ramp = model.needs_speed and state.um and abs(state.acceleration) >= GENTLEST
        speeds = _RAMP_SPEEDS if ramp else (1.0,)
        for (deviations, share), pace in itertools.product(shape, speeds):
            position, values = _values(spec, state, deviations, assumed)
            parts = model.evaluate(state.direction, state.acceleration, position, values, pace * state.speed)
            weight = share * state.um / (travel or 1.0) / len(speeds)
            for index, (corners, peak) in enumerate(parts):
                peaks[index] = max(peaks[index], peak)
                if weight:
                    exponent = model.exponents[index]
                    sums[index] = [
                        old + weight * load**exponent for old, load in zip(sums[index], corners, strict=True)
                    ]
    return Loads(
        {
            f"{name}/{element}/{corners}": own
            for (name, element, corners), own in zip(model.parts, sums, strict=True)
        },
        {part[0]: peak * 1000 for part, peak in zip(model.parts, peaks, strict=True)},
    )


def _values(spec: Spec, state: MotionState, deviations: float, assumed: Assumed) -> tuple[float, list[float]]:
    signals = {}
    for name, (mean, deviation) in state.signals.items():
        signals[name] = mean + deviations * deviation
        if deviation and assumed.opposed:
            deviations = -deviations
    values = [
        signals[name] * each["scale"] + each["offset"]
        if (name := each["name"]) in signals
        else assumed.switch
        if each["kind"] == "digital"
        else assumed.planned.get(name, 0.0)
        for each in spec["inputs"]
    ]
    return signals.get(POSITION, assumed.planned.get(POSITION, 0.0)), values


def assumptions(
    specs: Sequence[Spec], motion: list[MotionState], planned: Mapping[str, float]
) -> list[Assumed]:
    """All that could be true of this motion. There is only one where the spectrum tells everything."""
    measured = motion[0].signals if motion else {}
    varying = {name for state in motion for name, (_, deviation) in state.signals.items() if deviation}
    unknown = any(
        each["kind"] == "digital" and each["name"] not in measured
        for spec in specs
        for each in spec["inputs"]
    )
    return [
        Assumed(shape, opposed, switch, planned)
        for shape in (_SHAPES if varying else _SHAPES[:1])
        for opposed in (False, True)[: 1 + (len(varying) > 1)]
        for switch in (1.0, 0.0)[: 1 + unknown]
    ]


def is_exact(spec: Spec) -> bool:
    """Whether a spectrum holds all that this model's loads depend on."""
    model = LoadModel(spec)
    return not (model.moving_rail or model.needs_speed) and all(
        each["kind"] == "digital" for each in model.inputs
    )


class Rerating:
    """Converts `booked`, or any piece of it. Where several `motions` may be true, the worst counts for each sum.

    The motions are as the new model sees them, and `scale` is what it makes of the old one's distances.
    Without an old model, the motion is rated directly.
    """

    def __init__(
        self,
        booked: Wear,
        old: Spec | None,
        new: Spec,
        motions: Sequence[list[MotionState]],
        scale: float,
        planned: Mapping[str, float],
        borrowed: bool,
    ) -> None:
        self._booked, self._size, self._mirrored = booked, abs(scale), scale < 0
        self._short_stroke = (old or new)["short_stroke"], new["short_stroke"]
        self._guiding = _GUIDING_SHARE_BORROWED if borrowed else _GUIDING_SHARE
        # Each new sum is a factor times a basis: the old sum of that corner, those of some keys, or the travel.
        self._sums: dict[tuple[str, int], tuple[float, float, tuple[str, ...] | None]] = {}
        self._peaks: dict[str, tuple[float, float]] = {}  # the old peak's factor, or else the peak itself
        for motion in motions:
            for assumed in assumptions([new, old or new], motion, planned):
                before = loads_of(old, rescaled(motion, 1 / scale), assumed) if old else Loads({}, {})
                after = loads_of(new, motion, assumed)
                for place, way in self._ways(before, after):
                    self._sums[place] = max(way, self._sums.get(place, way), key=lambda way: way[0])
                for name, peak in after.peaks.items():
                    known = before.peaks.get(name) if name in booked.peaks else None
                    rule = (peak / known, 0.0) if known else (0.0, peak)
                    self._peaks[name] = max(rule, self._peaks.get(name, rule))

    def _ways(
        self, before: Loads, after: Loads
    ) -> Iterator[tuple[tuple[str, int], tuple[float, float, tuple[str, ...] | None]]]:
        booked, size = self._booked.damage, self._size
        known = {key: sums for key, sums in before.damage.items() if key in booked}
        for key, corners in after.damage.items():
            peers = tuple(other for other in known if _role(other) == _role(key))
            modelled = [total for other in peers for total in known[other]]
            measured = sum(sum(booked[other][1:]) for other in peers)
            for corner, new in enumerate(corners):
                old = known[key][corner] if key in known else None
                basis: tuple[str, ...] | None
                if old is not None and (old == new or old > self._guiding * max(modelled)):
                    amount, factor, basis = booked[key][1 + corner], size * (new / old if old else 1.0), None
                elif measured and sum(modelled) > 0:
                    amount, factor, basis = measured, size * new / sum(modelled), peers
                else:
                    amount, factor, basis = self._booked.counters["travel_um"], size * new, (_TRAVEL,)
                yield (key, corner), (amount * factor, factor, basis)

    def apply(self, piece: Wear) -> Wear:
        size, counters = self._size, dict(piece.counters)
        for name in _SCALED_COUNTERS:
            counters[name] = _times(counters[name], size)
        counters["short_strokes"] = self._short_strokes(piece)
        damage: dict[str, list[int]] = {}
        amounts: dict[tuple[str, ...], int] = {(_TRAVEL,): piece.counters["travel_um"]}
        for (key, corner), (_, factor, basis) in self._sums.items():
            if basis is None:
                amount = piece.damage[key][1 + corner] if key in piece.damage else 0
            elif basis in amounts:
                amount = amounts[basis]
            else:
                amount = amounts[basis] = sum(sum(piece.damage.get(other, [0])[1:]) for other in basis)
            damage.setdefault(key, [counters["travel_um"]]).append(_times(amount, factor))
        peaks = {
            name: _times(piece.peaks.get(name, 0), factor) or round(direct)
            for name, (factor, direct) in self._peaks.items()
        }
        peaks["speed"] = _times(piece.peaks.get("speed", 0), size)
        # The sums of the measured condition mix powers of the distance. A shaft's own turns are no such sum.
        scaled = size != 1 or self._mirrored
        condition = {name: total for name, total in piece.condition.items() if not scaled or name == ROTATION}
        return Wear(counters, damage, peaks, condition)

    def _short_strokes(self, piece: Wear) -> int:
        """Single strokes are not kept, so where their mean length crosses the limit, all of them do."""
        strokes = self._booked.counters["strokes"]
        mean = self._booked.travel / strokes if strokes else 0.0
        was, is_short = mean < self._short_stroke[0], mean * self._size < self._short_stroke[1]
        return piece.counters["short_strokes"] if was == is_short else piece.counters["strokes"] * is_short


def _role(key: str) -> str:
    """Blocks share their loads, so one's booked damage says something of the others'."""
    return role_of(key.partition("/")[0])


def _times(count: int, factor: float) -> int:
    return count if factor == 1 else round(count * factor)

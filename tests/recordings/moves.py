"""Synthetic motion whose true acceleration is known."""

import math
from typing import NamedTuple


class Sample(NamedTuple):
    time: float
    position: float
    speed: float
    acceleration: float


def sampled(moves, rate=1000, pause=0.15):
    """Trapezoidal moves (target, speed, acceleration) from position 0, with a pause around each. SI units."""
    legs, here = [(pause, 0.0, 0.0, 0.0)], 0.0
    for target, speed, acceleration in moves:
        sign, length = math.copysign(1, target - here), abs(target - here)
        speed = min(speed, math.sqrt(length * acceleration))
        ramp, reach = speed / acceleration, speed**2 / (2 * acceleration)
        legs += [
            (ramp, here, 0.0, sign * acceleration),
            ((length - 2 * reach) / speed, here + sign * reach, sign * speed, 0.0),
            (ramp, target - sign * reach, sign * speed, -sign * acceleration),
            (pause, target, 0.0, 0.0),
        ]
        here = target
    samples, began = [], 0.0
    for duration, position, speed, acceleration in legs:
        while (into := len(samples) / rate - began) < duration:
            place = position + into * (speed + into * acceleration / 2)
            samples.append(Sample(len(samples) / rate, place, speed + into * acceleration, acceleration))
        began += duration
    return samples


def table(samples, **columns):
    """CSV text with a time, a position to 1 µm, and for each keyword a column with that title."""
    lines = [",".join(["Time (s)", "Position (mm)", *columns])]
    for sample in samples:
        more = [str(cell(sample)) for cell in columns.values()]
        lines.append(",".join([f"{sample.time:.3f}", f"{sample.position * 1000:.3f}", *more]))
    return "\n".join(lines) + "\n"


# The motion in examples/table.csv: a rapid approach, a slow feed, two pecks and a hard return.
EXAMPLE = [
    (0.40, 0.5, 4.0),
    (0.44, 0.05, 1.0),
    *[(target, 0.2, 3.0) for target in (0.42, 0.45, 0.43, 0.46)],
    (0.0, 0.55, 7.0),
]

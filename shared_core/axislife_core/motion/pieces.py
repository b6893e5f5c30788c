"""Books the pieces of a spline. Those of one ramp go to the odometer together, which saves a board much work.

A cubic over the span T, from the speed v₀ to v₁, has the mean acceleration a = bend/T² and the swing 6·bulge/T², with
    bend = (v₁ − v₀)·T    and    bulge = Δx − T·(v₀ + v₁)/2.
Averaging into points took variance from the acceleration, which a factor √(1 + 24·blur/T²) gives back.
"""

from math import sqrt

from .odometer import MOST_LEAN, TOP_SWING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .odometer import Odometer
    from .track import Track

VISIBLE = 6  # times the noise; a smaller bend of a whole stretch is no acceleration
_SWING_BY_RAMP = 7.5  # in place of 6: next to a ramp a curve is mostly steps, which a spline rounds off


def book(
    track: "Track",
    odometer: "Odometer",
    knots: "list[int]",
    speeds: "list[float]",
    nearby: float,
    faint: bool,
) -> None:
    """The acceleration is known to reach `nearby`. A `faint` curve is too short to show more than that."""
    times, places, noise = track.times, track.places, track.noise
    t0, x0, v0 = times[knots[0]], places[knots[0]], speeds[0]
    usual = (times[knots[-1]] - t0) / (len(knots) - 1)
    gain = (_SWING_BY_RAMP if nearby else 6) / 2 * sqrt(1 + 24 * track.blur / (usual * usual))
    gathers = odometer.takes_ramps()
    kind = 0  # of the ramp so far: its direction, doubled where the acceleration is positive
    start = first = second = third = squares = speed_squares = most = 0.0
    for k in range(1, len(knots)):
        t1, x1, v1 = times[knots[k]], places[knots[k]], speeds[k]
        span, step = t1 - t0, x1 - x0
        squared, bend, twice_bulge = span * span, (v1 - v0) * span, 2 * step - span * (v0 + v1)
        mean = 0.0 if -noise < bend < noise else bend / squared
        swing = 0.0 if faint or -noise < twice_bulge < noise else gain * twice_bulge / squared
        if faint:
            limit = max(nearby, (abs(bend) - VISIBLE * noise) / squared)
            mean = max(-limit, min(limit, mean))
        way = 1 if step > 0 and v0 > 0 and v1 > 0 else -1 if step < 0 and v0 < 0 and v1 < 0 else 0
        own = way * (1 + (mean > 0)) if gathers and mean and way * step > odometer.band else 0
        if kind and own != kind:
            odometer.ramp(t0, x0, start, v0, (first, second, third, most, squares, speed_squares))
        if not own:
            odometer.stretch(t1, x1, v1, mean, swing)
        else:
            if own != kind:
                start, first, second, third, squares, speed_squares, most = v0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
            # The sums that `Odometer.ramp` describes, with the weighted mean and the variance of `Odometer.move`.
            squares += mean * mean * span
            speed_squares += step * v0 * v1
            lean = bend / (6 * step)
            if -MOST_LEAN < lean < MOST_LEAN:
                mean -= swing * lean
            moment, square, spread = step * mean, mean * mean, swing * swing
            first += moment
            second += step * (square + spread / 3)
            third += moment * (square + spread)
            mean = abs(mean) + TOP_SWING * abs(swing)
            most = max(most, mean)
        t0, x0, v0, kind = t1, x1, v1, own
    if kind:
        odometer.ramp(t0, x0, start, v0, (first, second, third, most, squares, speed_squares))

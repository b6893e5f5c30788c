"""An axis and its samples, for tests that run under MicroPython too. So nothing here imports pytest."""

from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter

MASK = (1 << 30) - 1
G = 9.80665


def model(**changes):
    """80 kg, 300 mm above four blocks 200 mm apart, and a screw with 15 N of drag. 1 µm counts."""
    signs = (("A1", -1, 1), ("A2", 1, 1), ("B1", -1, -1), ("B2", 1, -1))
    spec = {
        "v": 1,
        "id": "test",
        "resolution": 1e-6,
        "max_speed": None,
        "stroke": 0.001,
        "short_stroke": 0.0,
        "gravity": [0.0, 0.0, -G],
        "drive_at": [0.0, 0.0, 0.0],
        "friction": 0.0,
        "drag": 15.0,
        "moving_rail": False,
        "inputs": [],
        "loads": [{"mass": 80.0, "at": [0.0, 0.0, 0.3]}],
        "motor": None,
        "guide": {
            "element": "ball",
            "blocks": [[name, [[2.5 * x, -2.5 * y, 2.5 * x]]] for name, x, y in signs],
            "lift": [1.0, 1.0],
            "pressed": [1.0] * 4,
            "lifted": [1.0] * 4,
            "round": False,
            "torque": 0.0,
            "preload": 0.0,
        },
        "thrust_parts": [{"name": "screw", "element": "ball", "preload": 0.0}],
    }
    spec.update(changes)
    return LoadModel(spec)


def path(*moves, speed=0.2, acceleration=4.0, pause=100):
    """Positions in µm, a millisecond apart, for moves in mm from rest to rest."""
    places = [0] * pause
    for mm in moves:
        start, length = places[-1], abs(mm) / 1000
        top = min(speed, (length * acceleration) ** 0.5)
        ramp = top / acceleration
        seconds = length / top + ramp
        for ms in range(int(seconds * 1000) + pause):
            t = min(ms / 1000 + 0.0003, seconds)
            if t < ramp:
                done = acceleration * t * t / 2
            else:
                done = top * (t - ramp / 2) - acceleration * max(0, t - seconds + ramp) ** 2 / 2
            places.append(start + round(done * 1e6) * (1 if mm > 0 else -1))
    return places


def feed(meter, places, levels=(), ticks=None, chunk=37):
    ticks = [tick & MASK for tick in ticks or range(0, 1000 * len(places), 1000)]
    counts = [place & MASK for place in places]
    for start in range(0, len(counts), chunk):
        meter.feed(ticks, counts, levels, start, min(start + chunk, len(counts)))


def measured(places, axis=None, **options):
    """The meter, after all the samples."""
    axis = axis or model()
    meter = Meter(axis, axis.new_totals())
    feed(meter, places, **options)
    meter.flush()
    return meter


def mean_load(totals, part):
    return (max(totals.parts[part].sums) / totals.travel_um) ** (1 / 3)


def near(value, expected, share=0.001):
    return abs(value - expected) <= share * abs(expected)

"""One known motion, to be logged with faults, and what the clean log of it gives."""

from tests.recordings.slow import polled, program

PLANT = """
[axis.x]
max_speed = "0.6 m/s"
drag = "15 N"
masses = [{ mass = "200 kg", at = ["40 mm", "30 mm", "200 mm"] }]
guide = { C = "20 kN", C0 = "34 kN", block_span = "400 mm", rail_span = "350 mm" }
screw = { C = "10 kN", C0 = "25 kN", lead = "10 mm" }
"""
LEGS = program([(0.15, 0.35, 0.3), (-0.15, 0.35, 0.3)] * 2, 3.0, 3.0, start=0.3137)
TRAVEL_MM, STROKES = 600, 4


def logged(interval=0.005, legs=LEGS):
    """Rows of seconds and millimetres."""
    return [(time, round(1000 * position, 3)) for time, position in zip(*polled(legs, interval), strict=True)]


def text(rows, header="Time (s),Position (mm)", form="{:.4f},{:.3f}"):
    return "".join(
        line + "\n" for line in [*([header] if header else []), *(form.format(*row) for row in rows)]
    )

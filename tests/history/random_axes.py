"""Random axes, each with a mistake in its description, and mixed motion for them."""

import math
import random

from tests.history.bench import Bench, counted
from tests.motion.profiles import Motion, constant, move, s_curve, sin_squared, steady

MISTAKES = ("mass", "place", "mounting", "span", "blocks", "friction", "preload", "resolution", "direction")
SIGNALS = ("none", "digital", "analogue", "moving rail")


def _figures(rng):
    return {
        "mass": math.exp(rng.uniform(math.log(10), math.log(600))),
        "place": [rng.uniform(-250, 250), rng.uniform(-200, 200), rng.uniform(20, 400)],
        "mounting": rng.choice(["horizontal", "vertical", "wall", "inverted"]),
        "span": [rng.uniform(150, 600), rng.uniform(150, 600)],
        "blocks": rng.choice([2, 3, 4]),
        "friction": rng.choice([0.003, 0.01, 0.05, 0.1]),
        "preload": rng.choice([0, 0, 0.02, 0.08]),
        "resolution": rng.choice([0.25, 1, 2, 5]),
        "direction": rng.choice(["true", "false"]),
    }


def _text(figures, signal):
    x, y, z = figures["place"]
    extra = {"digital": ', { mass = "60 kg", at = ["100 mm", "0 mm", "150 mm"], when = "loaded" }'}.get(
        signal, ""
    )
    force = """inputs.press = { scale = "1 N" }
forces = [{ input = "press", direction = [0.3, 0, -1], at = ["50 mm", "80 mm", "200 mm"] }]"""
    return f"""
[axis.x]
load_factor = 1.5
drag = "10 N"
mounting = "{figures["mounting"]}"
friction = {figures["friction"]}
sensor = {{ resolution = "{figures["resolution"]} um", reverse = {figures["direction"]} }}
masses = [{{ mass = "{figures["mass"]} kg", at = ["{x} mm", "{y} mm", "{z} mm"] }}{extra}]
screw = {{ C = "20 kN", C0 = "60 kN", lead = "10 mm", preload = {figures["preload"]} }}
bearing = {{ C = "15 kN", C0 = "40 kN" }}
{force if signal == "analogue" else ""}
[axis.x.guide]
C = "30 kN"
C0 = "50 kN"
block_span = "{figures["span"][0]} mm"
rail_span = "{figures["span"][1]} mm"
blocks_per_rail = {figures["blocks"]}
preload = {figures["preload"]}
moving = "{"rail" if signal == "moving rail" else "block"}"
"""


def mixed_samples(rng, resolution, signal, moves):
    phases, position = [], 0.0
    for _ in range(moves):
        target = rng.uniform(0, 0.5)
        acceleration = math.exp(rng.uniform(0, math.log(30)))
        shape = rng.choice([constant, constant, s_curve, sin_squared])
        phases += [*move(target - position, rng.uniform(0.3, 1.5), acceleration, shape), steady(0, 0.1)]
        position = target
    ticks, counts = Motion(phases).sample(resolution * 1e-6, seed=rng.random())
    if signal == "digital":
        return ticks, counts, [tick // 700_000 % 2 for tick in ticks]
    if signal == "analogue":
        mean, swing, hertz = rng.uniform(0, 2000), rng.uniform(100, 1500), rng.uniform(0.3, 3)
        return ticks, counts, [mean + swing * math.sin(2 * math.pi * hertz * tick / 1e6) for tick in ticks]
    return ticks, counts


def corrected(folder, seed, mistake, signal, moves=8):
    """Books under the mistake and corrects it. Returns the bench, each part's error of life used, and the travel's."""
    rng = random.Random(f"{seed} {mistake} {signal}")
    true = wrong = _figures(rng)
    while wrong == true:
        wrong = true | {mistake: _figures(rng)[mistake]}
    samples = mixed_samples(rng, true["resolution"], signal, moves)
    bench = Bench(folder, _text(wrong, signal))
    bench.run(samples=samples)
    bench.write(_text(true, signal))
    bench.history("correct")
    right, used = bench.right(samples=samples), bench.used()
    travel = counted(bench.axis.model, samples).travel_um / 1e9
    # A block in the middle of a vertical axis may carry nothing at all.
    errors = {name: (used[name] + 1e-30) / (right[name] + 1e-30) - 1 for name in right}
    return bench, errors, bench.status()["travel_km"] / travel - 1

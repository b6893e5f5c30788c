"""How well mass, friction and vibration are measured: python -m benchmarks.condition [--emps FILE] [--trials N]

--trials looks for rare misses instead, among N rigs at 50 to 200 Hz, N ringings, N chatters and N noisy signals.
FILE is the EMPS benchmark as CSV, with a heading and three columns: time in s, position in mm, and force in N.
"""

import argparse
import csv
import itertools
import math
import random
from collections import Counter

from axislife.jit import compiled_kernels
from axislife.mechanics.condition import condition_caveats, figures
from axislife.mechanics.wear import Wear
from axislife_core.loads.model import LoadModel
from benchmarks.accuracy import SIGNALS, row
from tests.condition.rig import LEAD, MOTOR, Rig, chatter, cycles, fading_chatter, make_axis, ringing, wear_of
from tests.motion.profiles import (
    MASK,
    PROFILES,
    Motion,
    constant,
    life_errors,
    measure,
    out_and_back,
    s_curve,
    sin_squared,
)

FIGURES = {"mass_kg": 0.03, "friction_N": 0.15, "viscous_N_s_m": 0.15}
RATES = (50, 100, 250, 1000)
TRIAL_RATES = (50, 50, 50, 100, 100, 50, 100, 200, 50, 125)
AMPLITUDES = (0, 0.2, 0.3, 0.4, 1)  # in counts
RESOLUTIONS = (1e-6, 5e-6, 12.5e-6)
HERTZ = (30, 60, 120, 160, 200)


def random_rig(seed, rate):
    """20 s of one to five kinds of move: the rig, its axis and its samples.

    Every other one has round figures, so that its cycle is a whole number of samples and each ramp is caught alike.
    """
    rng = random.Random(seed)
    mass = rng.choice([20, 50, 95, 200, 420])
    upright, efficiency = rng.random() < 0.3, rng.choice([1, 0.9])
    rig = Rig(
        mass, rng.uniform(0.1, 0.5) * mass, rng.uniform(0.5, 2) * mass, upright * 9.81 * mass, efficiency
    )
    is_round, moves = seed % 2, []
    for _ in range(rng.randint(1, 5)):
        speed = rng.choice([0.05, 0.1, 0.2, 0.25, 0.4, 0.5, 0.8, 1]) if is_round else rng.uniform(0.05, 1)
        level = rng.choice([1, 2, 2.5, 4, 5, 8, 10]) if is_round else rng.uniform(0.7, 8)
        moves.append((rng.choice([0.1, 0.2, 0.4]), speed, level))
    pause = rng.choice([0.1, 0.15, 0.2, 0.25, 0.5]) if is_round else rng.uniform(0.1, 0.3)
    motion = cycles(*moves, seconds=20, shape=rng.choice([constant, s_curve, sin_squared]), pause=pause)
    keys = {
        "motor": {"input": "drive", "efficiency": efficiency},
        "masses": [{"mass": f"{mass * rng.uniform(0.5, 1.5):.1f} kg"}],
        "mounting": "vertical" if upright else "horizontal",
    }
    samples = rig.sample(motion, rate, rng.uniform(0, 0.02), rng.uniform(0.02, 0.3) * mass, 5e-6, seed)
    return rig, make_axis(5e-6, **MOTOR | keys), samples


def rig_errors(seed, rate):
    """The errors, with None for a null; and, if the typed mass is a fifth too low, whether that was said."""
    rig, axis, samples = random_rig(seed, rate)
    found = figures(axis, wear := wear_of(axis, *samples))
    errors = [found[key] and abs(found[key] / true - 1) for key, true in zip(FIGURES, rig, strict=False)]
    said = any("`masses`" in each for each in condition_caveats(axis, wear))
    return errors, said if axis.table.masses[0].mass < 0.8 * rig.mass else None


def rigs_row(name, runs):
    cells = []
    for index, limit in enumerate(FIGURES.values()):
        given = [errors[index] for errors, _ in runs if errors[index] is not None]
        past = sum(error > limit for error in given)
        cells.append(f"{len(given)} given, worst {max(given, default=0):.1%}, {past} past {limit:.0%}")
    said = [said for _, said in runs if said is not None]
    row(f"{name}, {len(runs)} rigs", *cells, f"{sum(said)} of {len(said)}")


def rigs_heading():
    row("Sampling", *FIGURES, "Low mass warned of")
    row(*["---"] * 5)


def simulated_rigs(seeds):
    rigs_heading()
    for rate in RATES:
        rigs_row(f"{rate} Hz", [rig_errors(rate * 1000 + seed, rate) for seed in seeds])


def emps(path):
    with open(path, encoding="utf-8") as file:
        rows = [list(map(float, cells)) for cells in list(csv.reader(file))[1:]]
    axis = make_axis(**MOTOR)
    row("EMPS", *FIGURES)
    row(*["---"] * 4)
    row("Published", "95.11", "20.39", "203.5")
    for every, late in itertools.product((1, 20), (0, 20)):
        times, places, _ = zip(*rows[late::every], strict=True)
        torques = [force * LEAD / math.tau for _, _, force in rows[::every]]
        ticks, counts = [round(t * 1e6) for t in times], [round(x * 1e3) & MASK for x in places]
        found = figures(axis, wear_of(axis, ticks, counts, [torques]))
        row(f"{1000 // every} Hz, {late} ms late", *(f"{found[key] or math.nan:.1f}" for key in FIGURES))


def warned(axis, wear):
    return any("vibration" in each for each in condition_caveats(axis, wear))


def vibration():
    """A cell is "warned", or else by how much the life is too long."""
    move = Motion(out_and_back(0.3, 0.5, 10))
    kinds = {
        "Chatter of 20 µm": lambda hertz: chatter(move, 20e-6, hertz),
        "Chatter of 5 µm": lambda hertz: chatter(move, 5e-6, hertz),
        "Ringing of 10 m/s²": lambda hertz: ringing(move, 1, hertz),
        "Ringing of 5 m/s²": lambda hertz: ringing(move, 0.5, hertz),
    }
    row("Vibration", *(f"{hertz} Hz" for hertz in HERTZ))
    row(*["---"] * (1 + len(HERTZ)))
    for name, shaken in kinds.items():
        motions = [shaken(hertz) for hertz in HERTZ]
        exact = [motion.exact(LoadModel(make_axis().model)) for motion in motions]
        for resolution in RESOLUTIONS:
            axis, cells = make_axis(resolution), []
            for motion, true in zip(motions, exact, strict=True):
                totals = measure(LoadModel(axis.model), *motion.sample(resolution))
                error = max(life_errors(totals, true))
                cells.append("warned" if warned(axis, Wear.of(totals)) else f"{error:+.0%}")
            row(f"{name}, {resolution * 1e6:g} µm a count", *cells)


def random_ringing(seed):
    """Another move, damping and size: the motion, its sensor's resolution, and the amplitude in metres."""
    rng = random.Random(seed)
    level, share, hertz = rng.uniform(3, 20), rng.uniform(0.5, 1), rng.uniform(30, 200)
    move = Motion(out_and_back(rng.choice([0.15, 0.3]), rng.uniform(0.3, 1), level))
    motion, resolution = ringing(move, share, hertz, rng.uniform(0.02, 0.05)), rng.choice(RESOLUTIONS)
    return motion, resolution, share * level / (math.tau * hertz) ** 2


def random_chatter(seed):
    """From 1 to 30 µm, with as many in each decade."""
    rng = random.Random(seed)
    level, hertz, amplitude = rng.uniform(3, 20), rng.uniform(30, 200), 1e-6 * 30 ** rng.random()
    move = Motion(out_and_back(rng.choice([0.15, 0.3]), rng.uniform(0.1, 1), level))
    return fading_chatter(move, amplitude, hertz), rng.choice(RESOLUTIONS), amplitude


def silent_excess(kind, seed):
    """By how much the life is too long, or None if there is a warning; and the vibration's amplitude in counts."""
    motion, resolution, amplitude = kind(seed)
    axis = make_axis(resolution)
    totals = measure(model := LoadModel(axis.model), *motion.sample(resolution, seed))
    said = warned(axis, Wear.of(totals)) or totals.unresolved_um >= 0.05 * totals.travel_um
    return None if said else max(life_errors(totals, motion.exact(model))), amplitude / resolution


def noise_is_warned_of(seed, seconds=0.1):
    """Clean moves, whose position has white noise of 0.05 to 3 counts."""
    rng = random.Random(seed)
    move = cycles(
        (rng.choice([0.15, 0.3]), rng.uniform(0.1, 1), rng.uniform(3, 20)), seconds=seconds, pause=0.15
    )
    axis = make_axis(resolution := rng.choice(RESOLUTIONS))
    samples = move.sample(resolution, seed=seed, noise=0.05 * 60 ** rng.random() * resolution)
    return warned(axis, wear_of(axis, *samples))


def trials(seeds):
    rigs_heading()
    rigs_row("50 to 200 Hz", [rig_errors(seed, TRIAL_RATES[seed // 2 % 10]) for seed in seeds])
    print("\nLives over 10 % too long with no warning, by the amplitude in counts:\n")
    bins = list(itertools.pairwise([*AMPLITUDES, math.inf]))
    row("Vibration", *(f"from {low:g}" for low, _ in bins))
    row(*["---"] * (1 + len(bins)))
    for name, kind in (("Ringing", random_ringing), ("Chatter", random_chatter)):
        runs, cells = [silent_excess(kind, seed) for seed in seeds], []
        for low, high in bins:
            errors = [error or 0 for error, counts in runs if low <= counts < high]
            misses = [error for error in errors if error > 0.1]
            cells.append(
                f"{len(misses)} of {len(errors)}" + (f", worst {max(misses):+.0%}" if misses else "")
            )
        row(name, *cells)
    single = [noise_is_warned_of(seed) for seed in seeds]
    long = [noise_is_warned_of(seed, 120) for seed in seeds[::30]]
    print(f"\nNoise alone got a warning in {sum(single)} of {len(single)} single cycles,", end=" ")
    print(f"and in {sum(long)} of {len(long)} runs of two minutes.")


def clean(phases):
    counts = Counter()
    for (name, shape, resolution, signal), profile in itertools.product(SIGNALS, PROFILES):
        axis = make_axis(resolution)
        motion = cycles(PROFILES[profile], seconds=20 if signal.get("gaps") else 0.1, shape=shape)
        for seed in range(2 if signal.get("gaps") else phases):
            counts[name, profile] += warned(
                axis, wear_of(axis, *motion.sample(resolution, seed=seed, **signal))
            )
    print(f"Clean cases of the accuracy table with a warning of vibration: {dict(+counts) or 'none'}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rigs", type=int, default=50)
    parser.add_argument(
        "--seed", type=int, default=300_000, help="the first; lower ones were used for tuning"
    )
    parser.add_argument("--phases", type=int, default=20)
    parser.add_argument("--emps")
    parser.add_argument("--trials", type=int, metavar="N")
    args = parser.parse_args()
    if args.trials:
        with compiled_kernels():
            return trials(range(args.seed, args.seed + args.trials))
    if args.emps:
        emps(args.emps)
        print()
    vibration()
    print()
    clean(args.phases)
    print()
    simulated_rigs(range(args.seed, args.seed + args.rigs))


if __name__ == "__main__":
    main()

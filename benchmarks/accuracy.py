"""Life from samples against life from the true acceleration: python -m benchmarks.accuracy [PHASES]

Each cell is the range of the error in life, in percent, over all parts and all phases; plus is too long.
A star marks a signal that carries the warning.
"""

import math
import sys
from pathlib import Path

from tests.motion.profiles import (
    PROFILES,
    Commanded,
    Motion,
    constant,
    life_errors,
    load_model,
    measure,
    out_and_back,
    s_curve,
    sin_squared,
)

LINUXCNC = Path(__file__).parents[2] / "shared" / "traces" / "linuxcnc_milling_1khz.txt"
ROUGH = {"jitter": 200e-6, "gaps": True}

# Name, shape of the ramps, resolution, and what `Motion.sample` takes.
SIGNALS = [
    ("1 kHz, 1 µm", constant, 1e-6, {}),
    ("1 kHz, 5 µm", constant, 5e-6, {}),
    ("1 kHz, 1 µm, sin²", sin_squared, 1e-6, {}),
    ("1 kHz, 5 µm, sin²", sin_squared, 5e-6, {}),
    ("1 kHz, 5 µm, S-curve", s_curve, 5e-6, {}),
    ("1 kHz, 1 µm, jitter and gaps", constant, 1e-6, ROUGH),
    ("1 kHz, 5 µm, jitter and gaps", constant, 5e-6, ROUGH),
    ("1 kHz, 5 µm, sin², jitter and gaps", sin_squared, 5e-6, ROUGH),
    ("1 kHz, 3 µm rms noise", constant, 1e-6, {"noise": 3e-6}),
    ("1 kHz, 20 µm", constant, 20e-6, {}),
    ("1 kHz, 50 µm", constant, 50e-6, {}),
    ("500 Hz, 5 µm", constant, 5e-6, {"rate": 500}),
    ("250 Hz, 1 µm", constant, 1e-6, {"rate": 250}),
    ("100 Hz, 1 µm", constant, 1e-6, {"rate": 100}),
    ("50 Hz, 1 µm", constant, 1e-6, {"rate": 50}),
]


def cell(runs, exact):
    errors = [100 * error for totals in runs for error in life_errors(totals, exact)]
    warned = any(totals.unresolved_um > 0.05 * totals.travel_um for totals in runs)
    return f"{min(errors):+.1f} to {max(errors):+.1f}" + " \\*" * warned


def simulated(profile, shape, resolution, signal, phases):
    """One cycle; or, where there are gaps, the cycles of 20 s."""
    cycle = out_and_back(*profile, shape)
    motion = Motion(cycle * (math.ceil(20 / Motion(cycle).seconds) if signal.get("gaps") else 1))
    model = load_model(resolution)
    runs = [measure(model, *motion.sample(resolution, seed=seed, **signal)) for seed in range(phases)]
    return cell(runs, motion.exact(model))


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def main():
    phases = int(sys.argv[1]) if len(sys.argv) > 1 else 20
    row("Signal", *PROFILES)
    row(*["---"] * (1 + len(PROFILES)))
    for name, *signal in SIGNALS:
        row(name, *(simulated(profile, *signal, phases) for profile in PROFILES.values()))
    if not LINUXCNC.exists():
        print("\nThe LinuxCNC recording is not in ../shared/traces, so its table is left out.")
        return
    print()
    row("LinuxCNC", *"XYZ")
    row(*["---"] * 4)
    axes = [Commanded(LINUXCNC, column) for column in (1, 2, 3)]
    for resolution in (1e-6, 5e-6):
        model = load_model(resolution)
        cells = [
            cell([measure(model, *axis.sample(resolution, axis.homed))], axis.exact(model)) for axis in axes
        ]
        row(f"1 kHz, {resolution * 1e6:g} µm", *cells)


if __name__ == "__main__":
    main()

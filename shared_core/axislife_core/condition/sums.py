"""The names and scales of the sums in `Totals.condition`. Each only adds up, so any span of history has its own."""

# All that was watched for vibration or for torque, in µm. The other sums cover this travel.
TRAVEL = "travel_um"

WATCHED = "watched_ms"  # moving time with samples fast enough to show vibration
SHAKEN = "shaken_us"  # the part of it with vibration
FAINT = "faint_us"  # the part of that with a vibration as small as the signal's steps
SWINGS = "swings"  # half periods
# With σ the vibration's root mean square and a the acceleration of the move itself, both in mm/s².
POWER = "shake_s2t"  # Σ σ²·Δt, with Δt in ms
SQUARES = "shake_s2x"  # Σ σ²·Δs, with Δs in µm
CUBES = "shake_s3x"  # Σ σ³·Δs
IN_RAMPS = "shake_s2ax"  # Σ σ²·|a|·Δs

# Why a torque was not believed. Each is followed by "_um" for the travel that took the modelled thrust.
FAULTS = ("frozen", "impossible", "low", "high", "reversed")

# A window of motion gives these terms, each times its scale: 1, the direction, the speed, the acceleration, the
# direction times |acceleration|, and the thrust as it was read at each of four lags.
# "fit_" and two of the letters, in this order, is the sum of their product over all windows.
TERMS = "nsval0123"
SCALES = (1, 1, 100000, 10000, 10000, 1000, 1000, 1000, 1000)
# A window counts FULL_WEIGHT times, or as little as once if the samples may have misplaced a corner in it.
FULL_WEIGHT = 32
REPEATS = "fit_repeats"  # "fit_nn" less the number of windows; an older node counts each once, and has none
INTERVALS = "fit_intervals_us"  # Σ of the time between two samples
CARRIED = "fit_carried_g"  # Σ of the switched and measured masses, which are taken out of the thrust


def add(sums: "dict[str, int]", name: str, amount: float) -> None:
    whole = round(amount)
    if whole:
        sums[name] = sums.get(name, 0) + whole

"""What a measured vibration means for the lives, which do not count it."""

import itertools
import math

from axislife.formatting import figure
from axislife.mechanics.condition.readings import Sums, is_shaken, vibration
from axislife.mechanics.duty import planned_values
from axislife.mechanics.wear import Wear
from axislife.plant import Axis
from axislife.status.caveats import Caveat
from axislife.units import GRAVITY
from axislife_core.condition import sums as names
from axislife_core.loads.model import LoadModel

# The accelerations that stand for a sine, in multiples of its root mean square.
_SINE = [math.sqrt(2) * math.cos(math.pi * (k + 0.5) / 4) for k in range(4)]
# The faint end of a vibration is lost in the sensor's steps, so a small share is already worth a warning.
_WORTH_SAYING = 0.02
# Up to this amplitude in counts, only a ringing's first swings show. Its damage may be a hundred times theirs.
_FAINT_COUNTS, _FAINT_WORTH_SAYING = 1.3, 0.001


def load_factor_for(g: float) -> float:
    """Joins the corners of TBI's table of fw by measured vibration, which ends at 2 g."""
    return 1 + g if g <= 1 else min(3.5, 2 + 1.5 * (g - 1))


def added_damage(axis: Axis, sums: Sums, wear: Wear) -> dict[str, float]:
    """For each part, the vibration's damage as a share of the booked damage, over like travel."""
    squares, cubes = sums.get(names.SQUARES, 0), sums.get(names.CUBES, 0)
    if min(squares, cubes) <= 0:
        return {}
    # One vibration over one distance has the same sums as all of them together.
    rms, ramp = cubes / squares / 1000, sums.get(names.IN_RAMPS, 0) / squares / 1000
    share = squares**3 / cubes**2 / max(1, sums.get(names.TRAVEL, 0))
    model, values = LoadModel(axis.model | {"motor": None}), planned_values(axis)
    added = [[0.0] * corners for _, _, corners in model.parts]
    for direction, level in itertools.product((1, -1), (ramp, -ramp)):
        for weight, acceleration in [(-1 / 4, level), *((1 / 16, level + rms * node) for node in _SINE)]:
            parts = model.evaluate(direction, acceleration, 0.0, values)
            for own, (loads, _), exponent in zip(added, parts, model.exponents, strict=True):
                own[:] = [total + weight * load**exponent for total, load in zip(own, loads, strict=True)]
    shares = {}
    for (name, _, _), own in zip(model.parts, added, strict=True):
        kinds = wear.by_part.get(name, [])
        if (booked := sum(max(kind.corners) for kind in kinds)) > 0:
            shares[name] = share * max(own) * sum(kind.travel_um for kind in kinds) / booked
    return shares


def _is_faint(axis: Axis, sums: Sums, hertz: float) -> bool:
    """By its amplitude against the described resolution, or by the node's own sum, which an older node lacks."""
    peak = math.sqrt(2) * sums[names.CUBES] / sums[names.SQUARES] / 1000
    small = peak < _FAINT_COUNTS * float(axis.model["resolution"]) * (math.tau * hertz) ** 2
    return small or 2 * sums.get(names.FAINT, 0) >= sums[names.SHAKEN]


def _is_mostly_guessed(sums: Sums) -> bool:
    """Ringing that shows only after a stop is in the sums of damage, but not in the power."""
    rms = sums[names.CUBES] / sums[names.SQUARES]
    return 2 * sums.get(names.POWER, 0) < rms * rms * sums[names.SHAKEN] / 1000


def vibration_caveats(axis: Axis, sums: Sums, wear: Wear) -> list[Caveat]:
    if not is_shaken(axis, sums):
        return []
    rms = vibration(axis, sums) or 0.0
    g, hertz = 0.0 if axis.rotary else rms / GRAVITY, sums.get(names.SWINGS, 0) / sums[names.SHAKEN] * 5e5
    found = []
    shares = added_damage(axis, sums, wear)
    part = max(shares, key=shares.__getitem__, default="")
    faint = bool(part) and _is_faint(axis, sums, hertz)
    if part and shares[part] >= _WORTH_SAYING and not (faint and _is_mostly_guessed(sums)):
        size = f" of {figure(g, 2)} g rms" if g else ""
        excess = f"{figure(1 + shares[part], 2)} times" if shares[part] >= 1 else f"{shares[part]:.0%}"
        found.append(
            Caveat(
                "signal",
                f"The position shows vibration{size} at about {hertz:.0f} Hz, whose damage is not fully counted: the "
                f"life of {part} may be {excess} too long, or more. Find the ringing or chatter, or check that the "
                "samples' time stamps are true.",
            )
        )
    elif faint and shares[part] >= _FAINT_WORTH_SAYING:
        found.append(
            Caveat(
                "signal",
                f"The position shows vibration at about {hertz:.0f} Hz that is as small as the sensor's steps. Most "
                f"of it may be hidden, so the life of {part} may be too long. Find the ringing or chatter, or "
                "measure it with a finer sensor.",
            )
        )
    if (needed := round(load_factor_for(g), 1)) > axis.table.fw:
        found.append(
            Caveat(
                "description",
                f"A vibration of {figure(g, 2)} g calls for a load factor of {needed:g}, not {axis.table.fw:g}: the "
                f"life is too long. Remove the vibration, or write `load_factor = {needed:g}`.",
            )
        )
    return found

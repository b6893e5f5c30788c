"""What the makers give for parts that slide: permissible loads, and for a spherical plain bearing a wear life."""

import math

from axislife.plant.fields import BadKey
from axislife.plant.part_tables import Coupling, Guide, Joint, Rated, Screw

_SLIDING_FRICTION = 0.2  # the top of the makers' range for a nut


def torque_radius(part: Rated) -> float | None:
    """For a part that is rated in torque, where that torque counts as a force: on the teeth, or at the rim."""
    if isinstance(part, Coupling):
        role, key = "coupling", "outer_diameter"
    elif isinstance(part, Guide) and part.element == "sliding" and part.family == "spline":
        role, key = "guide", "pitch_diameter"
    else:
        return None
    for needed in ("C_torque", key):
        if not getattr(part, needed):
            raise BadKey(f"{role}.{needed}", "is missing: give it from the data sheet, or a `model`")
    diameter: float = getattr(part, key)
    return diameter / 2


def force_ratings(part: Rated) -> tuple[float | None, float | None]:
    """C and C0. A sliding part's permissible load serves as both, where it has only one."""
    if isinstance(part, Coupling | Guide) and (radius := torque_radius(part)) and part.C_torque:
        return part.C_torque / radius, (part.C0_torque or part.C_torque) / radius
    if part.element == "sliding" and not has_life(part):
        return part.C or part.C0, part.C0 or part.C
    return part.C, part.C0


def has_life(part: Rated) -> bool:
    return part.element != "sliding" or (isinstance(part, Joint) and part.family == "spherical")


def spherical_turns(joint: Joint) -> float:
    """The turns swept in the life of a spherical plain bearing under a load of C.

    G = b1·b2·b4·b5·3/(Da·β)·C/P·10⁸ swings, and a swing sweeps β/90 turns. b3 is the temperature factor.
    """
    if not joint.sphere_diameter:
        raise BadKey("joint.sphere_diameter", "is missing: give the data sheet's Da, or a `model`")
    if not (joint.b4 and joint.b5):
        raise BadKey(
            f"joint.{'b5' if joint.b4 else 'b4'}",
            "is missing: read the size factor b4 and the material factor b5 from the maker's charts, "
            "which axislife does not have. The maker's example for an SB25 has b4 = 1 and b5 = 2.2",
        )
    factors = (5 if joint.alternating else 1) * (1 if joint.greased else 0.08) * joint.b4 * joint.b5
    return factors * 3e8 / (90 * joint.sphere_diameter * 1000)


def efficiency(screw: Screw | None) -> float:
    """A sliding nut's is (1 − μ·tan α)/(1 + μ/tan α), for a lead angle α."""
    if not (screw and screw.element == "sliding" and screw.lead and screw.pitch_diameter):
        return 0.9
    slope = screw.lead / (math.pi * screw.pitch_diameter)
    return max(0.05, (1 - _SLIDING_FRICTION * slope) / (1 + _SLIDING_FRICTION / slope))

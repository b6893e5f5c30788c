"""How a guide's blocks share the table's moments: the `guide` part of a load model."""

import math
from collections.abc import Mapping
from typing import Any

from axislife.plant.axis import AxisTable
from axislife.plant.drives import ACROSS
from axislife.plant.fields import BadKey, within_block
from axislife.plant.loading import Load
from axislife.plant.part_tables import Guide
from axislife.plant.sliding import torque_radius

Vector = tuple[float, float, float]

# K is one over a lever within the block, and no block has a lever of a metre.
_LEAST_MOMENT_FACTOR = 1.0
_ROUNDING = 1.0075  # of the catalogues' two-figure ratios


def block_positions(guide: Guide) -> dict[str, tuple[float, float]]:
    """x and y of each block's centre. Blocks in close contact act as one, at x = 0."""
    block_span = 0.0 if guide.close_contact else guide.block_span or 0.0
    return {
        f"{'ABCD'[rail]}{number + 1}": (x * block_span, -y * (guide.rail_span or 0.0))
        for rail, y in enumerate(_spread(guide.rails))
        for number, x in enumerate(_spread(guide.blocks_per_rail))
    }


def _spread(count: int) -> list[float]:
    """Evenly spaced places from -1/2 to 1/2."""
    return [index / (count - 1) - 0.5 for index in range(count)] if count > 1 else [0.0]


def guide_model(table: AxisTable, guide: Guide, odd: Mapping[str, Guide]) -> dict[str, Any]:
    """`odd` has the blocks that differ from the rest. All are taken as equally stiff."""
    model = _like_blocks(table, guide)
    for index, (name, _) in enumerate(model["blocks"]):
        if name in odd:
            with within_block(name):
                own = _like_blocks(table, odd[name])
            model["blocks"][index] = own.pop("blocks")[index]
            if any(model.get(key) != value for key, value in own.items()):
                model.setdefault("own", {})[name] = own
    return model


def _like_blocks(table: AxisTable, guide: Guide) -> dict[str, Any]:
    if guide.rails > 1 and not guide.rail_span:
        raise BadKey(
            "guide.rail_span", "is missing: give the distance between the outer rails, or set rails = 1"
        )
    if guide.blocks_per_rail > 1 and not (guide.block_span or guide.close_contact):
        raise BadKey(
            "guide.block_span",
            "is missing: give the distance between the outer blocks' centres, "
            "or set close_contact = true or blocks_per_rail = 1",
        )
    places = block_positions(guide)
    count = len(places)
    sum_xx = sum(x * x for x, _ in places.values())
    sum_yy = sum(y * y for _, y in places.values())
    acting = _moments(table, guide)
    is_round = guide.family in ("spline", "bushing")
    if torque_radius(guide):  # a sliding spline is rated for nothing else
        acting &= {"roll"}
    # Where no spread of blocks carries a moment, their corners do.
    k_pitch, k_yaw = (
        _moment_factor(guide, about) if not sum_xx and about in acting else 0.0 for about in ("pitch", "yaw")
    )
    twisted = not sum_yy and "roll" in acting
    k_roll = _moment_factor(guide, "roll") if twisted and not is_round else 0.0

    blocks = []  # each corner is R per unit of My, R per unit of Mx, and T per unit of Mz
    for index, (name, (x, y)) in enumerate(places.items()):
        if sum_xx:
            ends = [(x / sum_xx, x / sum_xx)]
        else:
            along = 2 * _spread(guide.blocks_per_rail)[index % guide.blocks_per_rail]
            reach = [along] if guide.blocks_per_rail > 1 else [-1.0, 1.0]
            ends = [(end * k_pitch / guide.rails, end * k_yaw / guide.rails) for end in reach]
        sides = [-y / sum_yy] if sum_yy else [0.0] if is_round else [-k_roll / count, k_roll / count]
        blocks.append([name, [[pitch, roll, yaw] for pitch, yaw in ends for roll in sides]])
    torque, static = _torque_factors(guide) if twisted and is_round else (0.0, 0.0)
    weights = direction_weights(guide)
    if k_pitch or k_yaw:
        for row in weights.values():
            row[2] *= static_moment_gain(guide)
    return {
        "element": guide.element,
        "blocks": blocks,
        "lift": [
            (guide.K_pitch_reverse or k_pitch) / k_pitch if k_pitch else 1.0,
            (guide.K_roll_reverse or k_roll) / k_roll if k_roll else 1.0,
        ],
        **weights,
        "round": is_round,
        "torque": torque / count,
        **({"torque_static": static / count} if static != torque else {}),
        "preload": guide.preload_force("guide"),
    }


def published_weights(guide: Guide) -> dict[str, list[float]]:
    """What turns |R| and |T| into a radial load: for fatigue, then for static safety."""
    lateral = guide.Y_radial or 1 / guide.CT_ratio
    lateral_static = guide.Y_radial or 1 / guide.C0T_ratio
    reverse = guide.Y_reverse or guide.CL_ratio / guide.CT_ratio
    reverse_static = guide.Y_reverse or guide.C0L_ratio / guide.C0T_ratio
    return {
        "pressed": [1.0, lateral, 1.0, lateral_static],
        "lifted": [
            1 / guide.CL_ratio,
            reverse / guide.CL_ratio,
            1 / guide.C0L_ratio,
            reverse_static / guide.C0L_ratio,
        ],
    }


def direction_weights(guide: Guide) -> dict[str, list[float]]:
    """A published Y holds only while the radial load leads. A side load never counts for less than CT allows."""
    if torque_radius(guide):
        return {"pressed": [0.0] * 4, "lifted": [0.0] * 4}
    weights = published_weights(guide)
    for row in weights.values():
        for index, ratio in ((1, guide.CT_ratio), (3, guide.C0T_ratio)):
            if row[index] * ratio * _ROUNDING < 1:
                row[index] = 1 / ratio
    return weights


def static_moment_gain(guide: Guide) -> float:
    """Some spline nuts' permissible moment is less than their K would allow. It then sets the static safety."""
    if guide.family != "spline" or not (guide.C0 and guide.M0_pitch and guide.K_pitch):
        return 1.0
    gain = guide.C0 / guide.M0_pitch / guide.K_pitch
    return gain if gain > 1.05 else 1.0  # K is printed to two figures


def _moments(table: AxisTable, guide: Guide) -> set[str]:
    """The moments that the loads can exert. Only these need a factor."""
    _, gy, gz = table.gravity
    pushes: list[tuple[Load, Vector]] = [(load, (1.0, gy, gz)) for load in table.masses]
    pushes += [(load, load.force or load.direction or (0, 0, 0)) for load in table.forces]
    acting = {"roll"} if any(load.torque for load in table.forces) else set()
    for load, (fx, fy, fz) in [*pushes, *_drive_pushes(table)]:
        x = bool(load.at[0] or load.shift.x or guide.moving == "rail")
        y, z = bool(load.at[1] or load.shift.y), bool(load.at[2] or load.shift.z)
        off_drive_y = bool(load.at[1] != table.drive_at[1] or load.shift.y)
        off_drive_z = bool(load.at[2] != table.drive_at[2] or load.shift.z)
        if (y and fz) or (z and fy):
            acting.add("roll")
        if (x and fz) or (off_drive_z and fx):
            acting.add("pitch")
        if (x and fy) or (off_drive_y and fx):
            acting.add("yaw")
    return acting


def _drive_pushes(table: AxisTable) -> list[tuple[Load, Vector]]:
    pushes: list[tuple[Vector, Vector]] = [
        (helper.at, (1.0, 0.0, 0.0)) for helper in (table.counterweight, table.gas_spring) if helper
    ]
    if (drive := table.drive) and (drive.kind == "rack" or drive.attraction):
        y, z = (1.0, 1.0) if drive.helix_angle else ACROSS[drive.toward]
        pushes.append((table.drive_at, (0.0, y, z)))
    return [(Load.model_construct(at=at), push) for at, push in pushes]


def _moment_factor(guide: Guide, about: str) -> float:
    """The published K, else C0/M0."""
    factor: float | None = getattr(guide, f"K_{about}")
    rating: float | None = getattr(guide, f"M0_{about}")
    key = f"guide.K_{about}" if factor else f"guide.M0_{about}"
    if not factor and rating and guide.C0:
        factor = guide.C0 / rating
    if factor and factor < _LEAST_MOMENT_FACTOR:
        raise BadKey(
            key,
            f"gives a moment factor of {factor / 1000:.2g} /mm, far below any block's: check the unit. "
            'Data sheets print K in "/mm", and M0 in "N*m" or "kN*m"',
        )
    if factor:
        return factor
    if guide.family in ("roller", "follower"):
        key = "guide.rails" if about == "roll" else "guide.blocks_per_rail"
        raise BadKey(
            key, f"one roller cannot carry the {about} moment: it takes two, with a span between them"
        )
    whose = "of the blocks in close contact" if guide.close_contact and about != "roll" else "of one block"
    raise BadKey(
        f"guide.K_{about}",
        f"is missing, and in this arrangement the blocks themselves carry the {about} moment: "
        f'give the moment factor {whose}, such as "0.1 /mm", or C0 and M0_{about}',
    )


def torque_by_geometry(guide: Guide) -> float:
    """4/(i·dp·cos α), or 0 where a figure is missing."""
    if guide.loaded_rows and guide.ball_center_diameter and guide.contact_angle is not None:
        return 4 / (guide.loaded_rows * guide.ball_center_diameter * math.cos(guide.contact_angle))
    return 0.0


def _torque_factors(guide: Guide) -> tuple[float, float]:
    """The radial load that equals a unit of torque on a spline nut: for fatigue, and for static safety.

    The catalogues rate a torque both by the nut's geometry and by its torque rating. The worse of the two holds.
    """
    if guide.family == "bushing":
        raise BadKey(
            "guide.rails", "one round shaft cannot hold a load beside its centre line: use two, or a spline"
        )
    if radius := torque_radius(guide):
        return 1 / radius, 1 / radius
    factor = max(torque_by_geometry(guide), guide.C / guide.C_torque if guide.C and guide.C_torque else 0.0)
    if not factor:
        raise BadKey(
            "guide.C_torque",
            "is missing, and this spline carries torque: give its dynamic torque rating, "
            "or loaded_rows, ball_center_diameter and contact_angle",
        )
    if guide.C0 and guide.C0_torque:
        return factor, max(torque_by_geometry(guide), guide.C0 / guide.C0_torque)
    return factor, factor

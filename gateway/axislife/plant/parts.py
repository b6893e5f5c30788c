"""An axis with its parts complete: every rating at hand, from the plant file or the catalogue."""

import math
from dataclasses import dataclass
from typing import Any

from axislife.plant.axis import AxisTable
from axislife.plant.fields import BadKey
from axislife.plant.geometry import block_positions
from axislife.plant.model import compile_model
from axislife.plant.part_tables import Bearing, Guide, Rated, Screw

# fc for 1 to 6 blocks in close contact.
CONTACT_FACTOR = (1.0, 0.81, 0.72, 0.66, 0.61, 0.6)
RATED_DISTANCE = {"ball": 50e3, "roller": 100e3}
RATED_REVOLUTIONS = 1e6


@dataclass(frozen=True)
class Part:
    """What rates one block, screw or bearing. SI units."""

    name: str
    role: str  # guide, screw or bearing
    element: str
    C: float
    C0: float | None
    rated_distance: float
    factor: float  # fh·ft·fc
    model: str | None
    source: str
    grease: float | None


@dataclass(frozen=True)
class Axis:
    name: str
    table: AxisTable  # the plant file's keys
    guide: Guide | None  # these three have the catalogue's values filled in
    screw: Screw | None
    bearing: Bearing | None
    parts: tuple[Part, ...]
    model: dict[str, Any]  # the load model, as the node gets it
    warnings: tuple[str, ...] = ()


def complete(name: str, table: AxisTable) -> Axis:
    guide, screw, bearing = table.guide, table.screw, table.bearing
    parts: list[Part] = []
    if guide:
        parts += _blocks(table, guide)
    lead = (screw.lead if screw else None) or (bearing.lead if bearing else None)
    for role, rated in (("screw", screw), ("bearing", bearing)):
        if rated:
            if not lead:
                key = "screw.lead" if screw else "bearing.lead"
                raise BadKey(key, 'is missing: give the screw\'s travel per turn, such as "10 mm"')
            parts.append(_part(table, role, role, rated, lead * RATED_REVOLUTIONS))
    model = compile_model(table, guide, screw, bearing)
    return Axis(name, table, guide, screw, bearing, tuple(parts), model)


def _blocks(table: AxisTable, guide: Guide) -> list[Part]:
    distance = guide.rated_distance or RATED_DISTANCE[guide.element]
    if guide.family == "follower" and not guide.rated_distance:
        if not guide.outer_diameter:
            raise BadKey("guide.outer_diameter", "is missing: a follower is rated in turns of its outer ring")
        distance = math.pi * guide.outer_diameter * RATED_REVOLUTIONS
    contact = CONTACT_FACTOR[guide.blocks_per_rail - 1] if guide.close_contact else 1.0
    return [_part(table, name, "guide", guide, distance, contact) for name in block_positions(guide)]


def _part(
    table: AxisTable, name: str, role: str, rated: Rated, distance: float, contact: float = 1.0
) -> Part:
    if not rated.C:
        raise BadKey(f"{role}.C", 'is missing: give the dynamic load rating, such as "20 kN", or a `model`')
    hardness = rated.hardness_factor or table.hardness_factor
    temperature = rated.temperature_factor or table.temperature_factor
    factor = hardness * temperature * contact
    return Part(
        name,
        role,
        rated.element,
        rated.C,
        rated.C0,
        distance,
        factor,
        rated.model,
        "plant file",
        rated.grease,
    )

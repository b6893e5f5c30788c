"""How far and how long a part may run between greasings."""

import math

from axislife.mechanics.rating import PartLife
from axislife.plant import Axis, Part
from axislife.plant.part_tables import Joint

_ROTARY_TURNS = 1e6  # the makers give a ring only a time


def interval(axis: Axis, part: Part, life: PartLife) -> tuple[float, float] | None:
    """Metres and seconds, or None for a part that is not regreased.

    What the plant file gives for the part or its role holds. Else the maker's holds, unless the axis's is shorter.
    """
    table, joint = axis.table.lubrication, part.table
    own = [table.parts[key] for key in (part.name, part.role) if key in table.parts]
    dry = isinstance(joint, Joint) and not joint.greased
    if not own and (dry or (part.entry and part.entry.values.get("lubricated") == "no")):
        return None
    distance, time = table.distance, table.time
    if axis.rotary and "distance" not in table.model_fields_set:
        distance = _ROTARY_TURNS
    if isinstance(joint, Joint) and life.life:  # G/180 under a varying load, and G/40 under a steady one
        written = distance if "distance" in table.model_fields_set else math.inf
        distance = min(written, life.life / (180 if joint.alternating else 40))
    time = min(time, (part.entry and part.entry.size_of("grease_interval")) or time)
    return (
        next((each.distance for each in own if each.distance), distance),
        next((each.time for each in own if each.time), time),
    )

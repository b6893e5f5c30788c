"""The catalogue rules that have been corrected since the first release, for a ledger that was booked under it."""

from axislife.plant import Axis, Part
from axislife.plant.geometry import direction_weights, published_weights, torque_by_geometry
from axislife.plant.part_tables import Guide


def corrected_rules(axis: Axis) -> list[tuple[list[str], str]]:
    """Each rule that now gives this axis other figures: the parts, and a sentence that says why."""
    found: dict[str, list[str]] = {}
    for part in axis.parts:
        for reason in _reasons(axis, part) if part.element != "sliding" else ():
            found.setdefault(reason, []).append(part.name)
    return [(names, reason) for reason, names in found.items()]


def _reasons(axis: Axis, part: Part) -> list[str]:
    table, reasons = part.table, []
    if part.role in ("screw", "bearing") and table.preload_force(part.role):
        reasons.append("Both halves of a preloaded nut or bearing wear, and their lives are now combined.")
    if part.speed_classes and part.load_factor != axis.table.fw:
        reasons.append(
            f"The maker's own table for this series gives a load factor of {part.load_factor:g}, not {axis.table.fw:g}."
        )
    if isinstance(table, Guide):
        if direction_weights(table) != published_weights(table):
            reasons.append(
                "A side load on these blocks is now rated against their lateral ratings CT and C0T."
            )
        spec, blocks = axis.model["guide"], table.rails * table.blocks_per_rail
        if spec["torque"] * blocks > 1.0001 * torque_by_geometry(table) > 0:
            reasons.append(
                "A torque on this spline is now rated by its torque rating, which gives the shorter life."
            )
        if spec["round"] and spec["pressed"][2] > 1:
            reasons.append("The static safety under a moment now goes by the spline's permissible moment.")
        if "torque_static" in spec:
            reasons.append("The static safety under torque now goes by the spline's static torque rating.")
    return reasons

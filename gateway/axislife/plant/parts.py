"""An axis with its parts complete: every rating at hand, from the plant file or the catalogue."""

import math
from dataclasses import dataclass, field
from typing import Any, TypeVar

from axislife.catalog.entry import COLUMNS, NAMING, Entry
from axislife.plant.axis import LOAD_FACTORS, AxisTable, SpeedClasses
from axislife.plant.catalogued import Filled, Finder, fill
from axislife.plant.fields import BadKey, within_block
from axislife.plant.geometry import block_positions
from axislife.plant.model import compile_model, sharing
from axislife.plant.part_tables import Bearing, Follower, Guide, Joint, Rated, Screw
from axislife.plant.sliding import force_ratings, has_life, spherical_turns

R = TypeVar("R", bound=Rated)

# fc for 1 to 6 blocks in close contact.
CONTACT_FACTOR = (1.0, 0.81, 0.72, 0.66, 0.61, 0.6)
# What a bushing's C gains when the load falls between two rows of balls, by the number of rows.
BALL_ROW_FACTOR = {3: 1.0, 4: 1.41, 5: 1.46, 6: 1.28}
RATED_DISTANCE = {"ball": 50e3, "roller": 100e3, "sliding": 50e3}
RATED_REVOLUTIONS = 1e6


@dataclass(frozen=True)
class Part:
    """What rates one block, screw, bearing or other part. SI units, with a turn as a metre on a rotary axis."""

    name: str
    role: str  # its table in the plant file
    element: str
    C: float
    C0: float | None
    rated_distance: float
    factor: float  # fh·ft·fc
    model: str | None
    source: str
    grease: float | None
    load_factor: float = 1.5
    speed_classes: SpeedClasses = ()  # what gives the load factor; none where that does not go by the speed
    has_life: bool = True  # for most sliding parts the makers give only limits
    count: int = 1  # of like parts that share the load, and wear alike
    table: Rated = field(default_factory=Rated)  # its keys, with the catalogue's values filled in
    entry: Entry | None = None


@dataclass(frozen=True)
class Axis:
    name: str
    table: AxisTable  # the plant file's keys, with the sensor's resolution worked out
    guide: Guide | None  # these three have the catalogue's values filled in
    screw: Screw | None
    bearing: Bearing | None
    parts: tuple[Part, ...]
    model: dict[str, Any]  # the load model, as the node gets it
    entries: dict[str, Entry]  # the catalogue's, by role
    warnings: tuple[str, ...]
    lead: float | None = None  # the travel for a turn of the screw, pulley, pinion or table

    @property
    def rotary(self) -> bool:
        return self.table.rotary


def complete(name: str, table: AxisTable, finder: Finder) -> Axis:
    filled = fill(table, finder)
    guide, screw = _of(filled, "guide", Guide), _of(filled, "screw", Screw)
    bearing = _of(filled, "bearing", Bearing)
    leads = [each.lead for each in (screw, bearing, table.drive, table.sensor) if each and each.lead]
    lead = 1.0 if table.rotary else leads[0] if leads else None
    if table.sensor.per_turn:
        table = table.model_copy(update={"sensor": table.sensor.resolved(lead, table.ratio)})
    parts: list[Part] = []
    for role, rated in filled.parts.items():
        for part in block_positions(rated) if isinstance(rated, Guide) else [role]:
            if part in filled.odd_blocks:
                with within_block(part):
                    parts.append(_part(part, role, table, filled, lead))
            else:
                parts.append(_part(part, role, table, filled, lead))
    known = {key: None for part in parts for key in (part.name, part.role)}
    table.lubrication.check_parts(known)
    table.earlier.check_parts(known)
    _check_rotation(table, guide, bearing)
    model = compile_model(table, filled.parts, filled.odd_blocks, lead)
    warnings = (*filled.warnings, *_unchecked(screw))
    return Axis(name, table, guide, screw, bearing, tuple(parts), model, filled.entries, warnings, lead)


def _of(filled: Filled, role: str, kind: type[R]) -> R | None:
    part = filled.parts.get(role)
    return part if isinstance(part, kind) else None


def _part(name: str, role: str, table: AxisTable, filled: Filled, lead: float | None) -> Part:
    odd = name in filled.odd_blocks
    rated = filled.odd_blocks[name] if odd else filled.parts[role]
    entry = filled.entries.get(name if odd else role)
    rating, static = force_ratings(rated)
    if not rating:
        raise BadKey(f"{role}.C", 'is missing: give the dynamic load rating, such as "20 kN", or a `model`')
    factor = rated.hardness_factor or table.hardness_factor
    factor *= rated.temperature_factor or table.temperature_factor
    if isinstance(rated, Guide):
        rating *= _row_factor(rated)
        factor *= CONTACT_FACTOR[rated.blocks_per_rail - 1] if rated.close_contact else 1.0
    classes = (entry and entry.steps("load_factors")) or LOAD_FACTORS
    # No load factor enters the wear of a sliding part.
    own_factor = rated.load_factor or (1.0 if rated.element == "sliding" else None)
    written = [getattr(table, role)]
    if odd and table.guide:
        block = table.guide.blocks[name]
        written = [block] if block.model else [*written, block]
    return Part(
        name=name,
        role=role,
        element=rated.element,
        C=rating,
        C0=static,
        rated_distance=_rated_distance(role, rated, table, lead),
        factor=factor,
        model=rated.model,
        source=_source(written, entry),
        grease=rated.grease,
        load_factor=own_factor or table.load_factor_by(classes),
        speed_classes=() if own_factor or table.load_factor or table.rotary else classes,
        has_life=has_life(rated),
        count=sharing(role, filled.parts),
        table=rated,
        entry=entry,
    )


def _rated_distance(role: str, rated: Rated, table: AxisTable, lead: float | None) -> float:
    if isinstance(rated, Guide):
        return _distance(rated)
    if isinstance(rated, Joint) and rated.family == "spherical":
        if not table.rotary:
            raise BadKey(
                "joint",
                'a spherical plain bearing wears by its swings: give it an axis with motion = "rotary"',
            )
        return spherical_turns(rated)
    if isinstance(rated, Follower):
        if not (rated.outer_diameter and rated.cam_diameter):
            key = "cam_diameter" if rated.outer_diameter else "outer_diameter"
            raise BadKey(
                f"follower.{key}", "is missing: a follower makes cam_diameter / outer_diameter turns a turn"
            )
        return RATED_REVOLUTIONS * rated.outer_diameter / rated.cam_diameter
    if not lead and role in ("screw", "bearing"):
        raise BadKey(f"{role}.lead", 'is missing: give the screw\'s travel per turn, such as "10 mm"')
    return (lead or 1.0) * RATED_REVOLUTIONS


def _check_rotation(table: AxisTable, guide: Guide | None, bearing: Bearing | None) -> None:
    if table.spline_bearing and not (guide and guide.family == "spline"):
        raise BadKey("spline_bearing", "carries a spline's nut: give that spline as the `guide`")
    if table.spline_bearing and not table.rotation:
        raise BadKey(
            "rotation", 'is missing: the spline\'s bearing wears by turns, such as { speed = "60 rpm" }'
        )
    if table.rotation and not (table.spline_bearing or bearing or is_lm_stroke(guide)):
        raise BadKey(
            "rotation", "wears nothing here: it is for an LM stroke, and for a screw-spline's bearings"
        )


def is_lm_stroke(part: Rated | None) -> bool:
    """A bushing whose balls sit in a cage, so that its shaft may turn."""
    return isinstance(part, Guide) and part.family == "bushing" and part.pitch_diameter is not None


def _unchecked(screw: Screw | None) -> list[str]:
    """Where the plant file asks for a screw's limits and they cannot be worked out."""
    if not screw or not screw.model_fields_set & {"span", "fixing", "buckling_fixing"}:
        return []
    return [
        f"{screw.model or 'screw'}: buckling and critical speed are not checked without screw.{key}."
        for key in ("root_diameter", "span")
        if not getattr(screw, key)
    ]


def _distance(guide: Guide) -> float:
    if guide.family == "bushing" and guide.pitch_diameter and not guide.rated_distance:
        return (
            math.pi * guide.pitch_diameter / 3.5 * RATED_REVOLUTIONS
        )  # an LM stroke, as the maker counts it
    if guide.rated_distance or guide.family != "follower":
        return guide.rated_distance or RATED_DISTANCE[guide.element]
    if not guide.outer_diameter:
        raise BadKey("guide.outer_diameter", "is missing: a follower is rated in turns of its outer ring")
    return math.pi * guide.outer_diameter * RATED_REVOLUTIONS


def _row_factor(guide: Guide) -> float:
    if not guide.load_between_rows:
        return 1.0
    if guide.family != "bushing" or guide.ball_rows not in BALL_ROW_FACTOR:
        raise BadKey("guide.ball_rows", "needs a number from 3 to 6: load_between_rows is for such a bushing")
    return BALL_ROW_FACTOR[guide.ball_rows]


def _source(written: list[Rated | None], entry: Entry | None) -> str:
    if not entry:
        return "plant file"
    given = [
        key
        for key in COLUMNS
        if key not in NAMING and any(own and key in own.model_fields_set for own in written)
    ]
    return entry.source + (f"; {', '.join(given)} from the plant file" if given else "")

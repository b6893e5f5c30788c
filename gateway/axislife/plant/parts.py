"""An axis with its parts complete: every rating at hand, from the plant file or the catalogue."""

import math
from dataclasses import dataclass
from typing import Any

from axislife.catalog.entry import COLUMNS, Entry
from axislife.plant.axis import AxisTable
from axislife.plant.catalogued import Finder, fill
from axislife.plant.fields import BadKey
from axislife.plant.geometry import block_positions
from axislife.plant.model import compile_model
from axislife.plant.part_tables import Bearing, Guide, Rated, Screw

# fc for 1 to 6 blocks in close contact.
CONTACT_FACTOR = (1.0, 0.81, 0.72, 0.66, 0.61, 0.6)
# What a bushing's C gains when the load falls between two rows of balls, by the number of rows.
BALL_ROW_FACTOR = {3: 1.0, 4: 1.41, 5: 1.46, 6: 1.28}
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
    entries: dict[str, Entry]  # the catalogue's, by role
    warnings: tuple[str, ...]


def complete(name: str, table: AxisTable, finder: Finder) -> Axis:
    guide, screw, bearing, entries, warnings = fill(table, finder)
    lead = (screw.lead if screw else None) or (bearing.lead if bearing else None)
    parts: list[Part] = []
    for role, rated in (("guide", guide), ("screw", screw), ("bearing", bearing)):
        if not rated:
            continue
        if not rated.C:
            raise BadKey(
                f"{role}.C", 'is missing: give the dynamic load rating, such as "20 kN", or a `model`'
            )
        factor = rated.hardness_factor or table.hardness_factor
        factor *= rated.temperature_factor or table.temperature_factor
        if isinstance(rated, Guide):
            names, rating, distance = (
                list(block_positions(rated)),
                rated.C * _row_factor(rated),
                _distance(rated),
            )
            factor *= CONTACT_FACTOR[rated.blocks_per_rail - 1] if rated.close_contact else 1.0
        elif lead:
            names, rating, distance = [role], rated.C, lead * RATED_REVOLUTIONS
        else:
            raise BadKey(f"{role}.lead", 'is missing: give the screw\'s travel per turn, such as "10 mm"')
        source = _source(getattr(table, role), entries.get(role))
        shared = (role, rated.element, rating, rated.C0, distance, factor, rated.model, source, rated.grease)
        parts += [Part(part, *shared) for part in names]
    known = {key: None for part in parts for key in (part.name, part.role)}
    table.lubrication.check_parts(known)
    table.earlier.check_parts(known)
    model = compile_model(table, guide, screw, bearing)
    return Axis(
        name, table, guide, screw, bearing, tuple(parts), model, entries, (*warnings, *_unchecked(screw))
    )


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


def _source(own: Rated | None, entry: Entry | None) -> str:
    if not entry:
        return "plant file"
    given = [key for key in COLUMNS if key != "model" and own and key in own.model_fields_set]
    return entry.source + (f"; {', '.join(given)} from the plant file" if given else "")

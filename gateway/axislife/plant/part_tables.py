"""An axis's `guide`, `screw`, `bearing` and `actuator` tables, as written. `parts` completes them."""

from typing import Annotated, Literal

from pydantic import Field, PlainValidator

from axislife import units
from axislife.plant.fields import (
    POSITIVE,
    Angle,
    Count,
    Distance,
    Factor,
    Force,
    Length,
    Moment,
    MomentFactor,
    Number,
    Table,
    Volume,
)

Element = Literal["ball", "roller"]
Family = Literal["guide", "spline", "bushing", "cross-roller", "slide", "roller", "follower"]
Fixing = Literal["fixed-fixed", "fixed-supported", "supported-supported", "fixed-free"]
Ratio = Annotated[Number, POSITIVE]

# The keys that say how a part is fitted, and so stay when another model takes its place.
ARRANGEMENT = {
    *("rails", "blocks_per_rail", "block_span", "rail_span", "close_contact", "moving", "preload"),
    *("hardness_factor", "temperature_factor", "span", "fixing", "buckling_fixing", "load_between_rows"),
}


def _preload(value: object) -> tuple[float | str, str]:
    """A fraction of C, a force, or the maker's class, each with its kind."""
    text = str(value).strip()
    if isinstance(value, str) and text[:1].isalpha():
        return text.upper(), "class"
    size, kind = units.measure(text)
    if kind not in ("number", "force") or size < 0 or (kind == "number" and size > 0.3):
        raise ValueError(
            'needs a fraction of C up to 0.3 (such as 0.02 or "2 %"), a force, or a class such as "Z1"'
        )
    return size, kind


class Rated(Table):
    model: str | None = None
    C: Force | None = None
    C0: Force | None = None
    element: Element = "ball"
    preload: Annotated[tuple[float | str, str], PlainValidator(_preload)] = (0.0, "number")
    hardness_factor: Factor | None = None
    temperature_factor: Factor | None = None
    grease: Volume | None = None


class Guide(Rated):
    family: Family = "guide"
    rated_distance: Distance | None = None
    rails: Annotated[Count, Field(ge=1, le=4)] = 2
    blocks_per_rail: Annotated[Count, Field(ge=1, le=6)] = 2
    block_span: Length | None = None
    rail_span: Length | None = None
    close_contact: bool = False
    moving: Literal["block", "rail"] = "block"
    block_length: Length | None = None
    K_roll: MomentFactor | None = None
    K_pitch: MomentFactor | None = None
    K_yaw: MomentFactor | None = None
    K_roll_reverse: MomentFactor | None = None
    K_pitch_reverse: MomentFactor | None = None
    M0_roll: Moment | None = None
    M0_pitch: Moment | None = None
    M0_yaw: Moment | None = None
    CL_ratio: Ratio = 1.0
    CT_ratio: Ratio = 1.0
    C0L_ratio: Ratio = 1.0
    C0T_ratio: Ratio = 1.0
    Y_radial: Ratio | None = None
    Y_reverse: Ratio | None = None
    # Splines
    loaded_rows: Annotated[Count, POSITIVE] | None = None
    ball_center_diameter: Length | None = None
    contact_angle: Annotated[Angle, Field(ge=0, lt=1.5)] | None = None
    C_torque: Moment | None = None
    # Bushings
    ball_rows: Annotated[Count, POSITIVE] | None = None
    load_between_rows: bool = False
    # Cross roller guides and ball guides
    rolling_elements: Annotated[Count, Field(ge=2, le=1000)] | None = None
    # Flat rollers
    loaded_length: Length | None = None
    # Followers
    outer_diameter: Length | None = None
    permissible_load: Force | None = None


class Screw(Rated):
    lead: Length | None = None
    root_diameter: Length | None = None
    ball_center_diameter: Length | None = None
    dn_limit: Ratio | None = None
    span: Length | None = None
    fixing: Fixing = "fixed-supported"
    buckling_fixing: Fixing | None = None


class Bearing(Rated):
    lead: Length | None = None  # the screw's, where the axis lists no screw


class Actuator(Table):
    model: str
    grade: Literal["normal", "high", "precision"] | None = None
    blocks: Annotated[Count, Field(ge=1, le=2)] | None = None

"""The tables of an axis's parts, as written. `parts` completes them."""

from typing import Annotated, Literal

from pydantic import Field, PlainValidator

from axislife import units
from axislife.plant.fields import (
    POSITIVE,
    Angle,
    BadKey,
    Count,
    Distance,
    Factor,
    Force,
    Inertia,
    Length,
    Moment,
    MomentFactor,
    Number,
    Speed,
    Table,
    Volume,
)

Element = Literal["ball", "roller", "sliding"]
Family = Literal["guide", "spline", "bushing", "cross-roller", "slide", "roller", "follower"]
Fixing = Literal["fixed-fixed", "fixed-supported", "supported-supported", "fixed-free"]
Ratio = Annotated[Number, POSITIVE]
LoadFactor = Annotated[Number, Field(ge=1, le=10)]
Sharing = Annotated[Count, Field(ge=1, le=8)]  # like parts that share a load evenly

# The keys that say how a part is fitted, and so stay when another model takes its place.
ARRANGEMENT = {
    *("rails", "blocks_per_rail", "block_span", "rail_span", "close_contact", "moving", "preload"),
    *("hardness_factor", "temperature_factor", "span", "fixing", "buckling_fixing", "load_between_rows"),
    *("count", "load_factor", "safety_factor", "cam_diameter", "alternating", "greased", "inertia"),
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
    load_factor: LoadFactor | None = None
    grease: Volume | None = None
    permissible_load: Force | None = None
    safety_factor: Annotated[Number, Field(ge=1)] | None = None  # the least that a sliding part may have

    def preload_force(self, role: str) -> float:
        size, kind = self.preload
        if isinstance(size, str):
            raise BadKey(
                f"{role}.preload",
                f"the catalogue has no figure for class {size} of this part: give the preload as a fraction of C "
                '(such as 0.02) or as a force (such as "500 N")',
            )
        return size if kind == "force" else size * (self.C or 0.0)


class Block(Rated):
    """The ratings of a guide's blocks, or of one that differs from the rest."""

    family: Family = "guide"
    rated_distance: Distance | None = None
    max_stroke: Length | None = None
    speed_limit: Speed | None = None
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
    C0_torque: Moment | None = None
    pitch_diameter: Length | None = None  # of a sliding spline's teeth, or an LM stroke's balls
    # Bushings
    ball_rows: Annotated[Count, POSITIVE] | None = None
    load_between_rows: bool = False
    # Cross roller guides and ball guides
    rolling_elements: Annotated[Count, Field(ge=2, le=1000)] | None = None
    # Flat rollers
    loaded_length: Length | None = None
    # Followers
    outer_diameter: Length | None = None
    max_rpm: Ratio | None = None


class Guide(Block):
    rails: Annotated[Count, Field(ge=1, le=4)] = 2
    blocks_per_rail: Annotated[Count, Field(ge=1, le=6)] = 2
    block_span: Length | None = None
    rail_span: Length | None = None
    close_contact: bool = False
    moving: Literal["block", "rail"] = "block"
    blocks: dict[str, Block] = Field(default_factory=dict)


class Screw(Rated):
    count: Sharing = 1
    pitch_diameter: Length | None = None  # the effective diameter of a sliding nut's thread
    lead: Length | None = None
    root_diameter: Length | None = None
    ball_center_diameter: Length | None = None
    dn_limit: Ratio | None = None
    span: Length | None = None
    fixing: Fixing = "fixed-supported"
    buckling_fixing: Fixing | None = None


class Bearing(Rated):
    lead: Length | None = None  # the screw's, where the axis lists no screw


class Ring(Rated):
    element: Element = "roller"
    pitch_diameter: Length | None = None


class Follower(Rated):
    """On a cam, which is the rotary axis."""

    element: Element = "roller"
    count: Sharing = 1
    outer_diameter: Length | None = None
    cam_diameter: Length | None = None
    max_rpm: Ratio | None = None


class Joint(Rated):
    element: Literal["sliding"] = "sliding"
    family: Literal["spherical", "rod-end", "link-ball"] = "spherical"
    count: Sharing = 1
    sphere_diameter: Length | None = None
    width: Length | None = None
    alternating: bool = False
    greased: bool = True
    b4: Ratio | None = None
    b5: Ratio | None = None


class Coupling(Rated):
    element: Literal["sliding"] = "sliding"
    C_torque: Moment | None = None
    C0_torque: Moment | None = None
    outer_diameter: Length | None = None
    max_rpm: Ratio | None = None
    inertia: Inertia = 0.0  # of what turns behind it


class Actuator(Table):
    model: str
    grade: Literal["normal", "high", "precision"] | None = None
    blocks: Annotated[Count, Field(ge=1, le=2)] | None = None


# Each table of an axis that rates a part. But for the guide's blocks, the part has the table's name.
TABLES: dict[str, type[Rated]] = {
    "guide": Guide,
    "screw": Screw,
    "bearing": Bearing,
    "spline_bearing": Rated,
    "ring": Ring,
    "follower": Follower,
    "joint": Joint,
    "coupling": Coupling,
}

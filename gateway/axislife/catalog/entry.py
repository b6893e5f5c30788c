"""One part of a catalogue, and the columns that describe it."""

import math
from dataclasses import dataclass, field

from axislife import units

# The plant-file table that takes each kind of part.
ROLES = {
    **dict.fromkeys(("guide", "spline", "bushing", "cross-roller", "slide", "roller", "follower"), "guide"),
    **dict.fromkeys(("sliding-spline", "slide-pack"), "guide"),
    **dict.fromkeys(("screw", "sliding-screw", "change-nut"), "screw"),
    **dict.fromkeys(("spherical", "rod-end", "link-ball"), "joint"),
    "ring": "ring",
    "coupling": "coupling",
    "spline-bearing": "spline_bearing",
    "bearing": "bearing",
    "radial-bearing": "bearing",
    "actuator": "actuator",
}

_SECOND_ROLES = {"ring": "bearing", "spline-bearing": "bearing", "follower": "follower"}

# Columns that say which part it is. The others rate it, and most are named as the plant file's keys.
NAMING = ("maker", "model", "kind", "size", "grade", "blocks")
_BY_QUANTITY = {
    "text": "maker model kind size grade blocks element preload_classes preloaded caution",
    "force": "C C0 screw_C screw_C0 bearing_C bearing_C0 permissible_load",
    "length": "rated_distance block_length lead root_diameter ball_center_diameter outer_diameter unit_length",
    "torque": "M0_roll M0_pitch M0_yaw M0_pitch_pair M0_yaw_pair C_torque",
    "moment factor": "K_roll K_pitch K_yaw K_roll_reverse K_pitch_reverse K_pitch_pair K_yaw_pair "
    "K_pitch_pair_reverse",
    "angle": "contact_angle",
    "volume": "grease",
    "number": "CL_ratio CT_ratio C0L_ratio C0T_ratio Y_radial Y_reverse dn_limit hardness_factor "
    "temperature_factor",
    "count": "loaded_rows ball_rows rolling_elements",
}
# A ledger of format 1 pinned its ratings before there were these columns.
_LATER = {
    "text": "load_factors speed_by_stroke lubricated",
    "length": "pitch_diameter sphere_diameter width max_stroke",
    "torque": "C0_torque",
    "speed": "speed_limit",
    "time": "grease_interval",
    "number": "max_rpm",
}
LATER_COLUMNS = {name: quantity for quantity, names in _LATER.items() for name in names.split()}
COLUMNS = {
    name: quantity for quantity, names in _BY_QUANTITY.items() for name in names.split()
} | LATER_COLUMNS


@dataclass(frozen=True)
class Entry:
    """`values` holds the filled cells as the plant file would spell them, such as "50200 N"."""

    values: dict[str, str]
    source: str
    place: str = field(default="", compare=False)  # file and line, for a user's own part

    @property
    def model(self) -> str:
        return self.values["model"]

    @property
    def kind(self) -> str | None:
        return self.values.get("kind")

    @property
    def label(self) -> str:
        """The name that finds this part and no other maker's."""
        return f"{self.values.get('maker', '')} {self.model}".strip()

    @property
    def variant(self) -> str:
        """The model, with what tells an actuator's variants apart."""
        blocks = "2 blocks" if self.values.get("blocks") == "2" else None
        return ", ".join(filter(None, (self.model, self.values.get("grade"), blocks)))

    @property
    def ratings(self) -> dict[str, str]:
        return {key: value for key, value in self.values.items() if key not in NAMING}

    def size_of(self, column: str) -> float:
        """A column's figure in SI, or 0 where it has none."""
        try:
            return units.measure(self.values.get(column, "0"))[0]
        except ValueError:  # a user's `size` may be any text
            return 0.0

    def steps(self, column: str) -> tuple[tuple[float, float], ...]:
        """A column such as "0.25=1.5 1=2": each figure holds up to the bound before it."""
        pairs = (pair.partition("=") for pair in self.values.get(column, "").split())
        return tuple(sorted((units.number(bound), units.number(figure)) for bound, _, figure in pairs))

    def has(self, **figures: float | None) -> bool:
        """Whether these columns hold these figures. None asks nothing."""
        return all(
            wanted is None or math.isclose(self.size_of(column), wanted, rel_tol=1e-6)
            for column, wanted in figures.items()
        )

    def serves_as(self, role: str) -> bool:
        return self.kind is None or role in (ROLES[self.kind], _SECOND_ROLES.get(self.kind))

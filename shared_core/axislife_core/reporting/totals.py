"""An epoch's running totals. All sums are integers, because a float32 total stops growing."""

from .spectrum import Spectrum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Totals that add up from one epoch to the next.
COUNTERS = (
    "elapsed_ms",
    "moving_ms",
    "travel_um",
    "unresolved_um",
    "strokes",
    "short_strokes",
    "jumps",
)


class PartTotals:
    """One part's Σ P^p·Δs for each of its corners, in N^p·µm, and its highest static load."""

    def __init__(self, element: str, sums: "list[int]", peak_mN: int = 0) -> None:
        self.element = element
        self.sums = sums
        self.peak_mN = peak_mN


class Totals:
    """What a node has counted in one epoch. No figure ever falls, except a signed sum."""

    def __init__(self, parts: "dict[str, PartTotals]") -> None:
        self.elapsed_ms = 0  # time under watch, by the node's own clock
        self.moving_ms = 0
        self.travel_um = 0
        self.unresolved_um = 0  # travel over which the signal could not show the acceleration
        self.strokes = 0
        self.short_strokes = 0  # finished strokes shorter than the model's `short_stroke`
        self.jumps = 0  # position steps that cannot be motion
        self.peak_speed_um_s = 0
        self.parts = parts
        self.spectrum = Spectrum()
        self.condition: "dict[str, int]" = {}  # signed sums, by name, for the measured condition

    def to_dict(self, spectrum: bool = False) -> "dict[str, Any]":
        data = {name: getattr(self, name) for name in COUNTERS}
        data["peak_speed_um_s"] = self.peak_speed_um_s
        data["parts"] = {
            name: {"element": part.element, "sums": list(part.sums), "peak_mN": part.peak_mN}
            for name, part in self.parts.items()
        }
        if self.condition:
            data["condition"] = dict(self.condition)
        if spectrum:
            data["spectrum"] = self.spectrum.to_dict()
        return data

    @classmethod
    def from_dict(cls, data: "dict[str, Any]") -> "Totals":
        """The inverse of `to_dict`, for data that has been checked already."""
        parts = data["parts"].items()
        totals = cls({name: PartTotals(p["element"], list(p["sums"]), p["peak_mN"]) for name, p in parts})
        for name in COUNTERS:
            setattr(totals, name, data[name])
        totals.peak_speed_um_s = data["peak_speed_um_s"]
        totals.condition = dict(data.get("condition", {}))
        if "spectrum" in data:
            totals.spectrum = Spectrum.from_dict(data["spectrum"])
        return totals

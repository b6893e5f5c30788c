"""An edit that nobody has decided on, and whatever else about an axis's history rests on more than measurement."""

from collections.abc import Iterator
from dataclasses import replace

from axislife.formatting import distance, figure
from axislife.history.both_ways import Effect, both_ways
from axislife.history.edits import Edits
from axislife.history.settling import is_settled
from axislife.ledger import AxisRecord, Ledger, covering
from axislife.maintenance.assessment import Assessment
from axislife.maintenance.forecast import WEEK
from axislife.maintenance.times import iso, local
from axislife.mechanics.rating import rate, role_of
from axislife.mechanics.spectrum import count_scale
from axislife.plant import Plant
from axislife.status.alerts import Finding
from axislife.status.caveats import Caveat, CaveatKind
from axislife.status.history import UndecidedEdit
from axislife.status.monitored import AxisWear
from axislife.status.parts import PartStatus

_MOST_KEYS = 5
_DOUBTS: dict[str, tuple[CaveatKind, str]] = {
    "approximate": (
        "assumption",
        "The correction of {0} of travel is approximate, as its loads also follow an analogue input, "
        "the position or the speed. "
        "It errs toward a shorter life.",
    ),
    "borrowed": (
        "assumption",
        "{0} of corrected travel has no duty spectrum of its own. It has borrowed the one measured since.",
    ),
    "planned": (
        "assumption",
        "{0} of corrected travel has no duty spectrum of its own. It has borrowed that of the plant file's `duty`.",
    ),
    "guessed": (
        "assumption",
        "{0} of corrected travel has no duty spectrum, and the axis has no `duty` to borrow one from, so the "
        "correction is approximate. Once the axis has run for a day, undo the correction and make it again.",
    ),
    "unknown model": (
        "assumption",
        "{0} of corrected travel was counted under a description that no gateway has seen. "
        "Its loads are worked out anew, but its resolution and direction cannot be corrected.",
    ),
    "dropped": (
        "data",
        "{0} of reported travel was voided or dismissed, and counts for nothing: if it was real, the life is too "
        "long. `axislife epochs {1}` lists it, and `accept` books it again.",
    ),
    "simulated": (
        "data",
        "{0} of the travel comes from a simulator. If this is a real axis, list that travel with "
        "`axislife epochs {1}` and take it out with `void`.",
    ),
}


def doubt_caveats(plant: Plant, doubts: dict[str, int], rotary: bool = False) -> list[Caveat]:
    return [
        Caveat(kind, sentence.format(distance(doubts[cause] / 1e9, rotary), plant.path.name))
        for cause, (kind, sentence) in (_DOUBTS.items() if doubts else ())
        if doubts.get(cause)
    ]


class DescriptionCheck:
    """`wear` is the assessment's summary."""

    def __init__(
        self, plant: Plant, ledger: Ledger, assessment: Assessment, record: AxisRecord, wear: AxisWear
    ) -> None:
        self._plant, self._ledger, self._assessment, self._record, self._wear = (
            plant,
            ledger,
            assessment,
            record,
            wear,
        )
        self._axis = axis = assessment.axis
        self._command = f"axislife history {plant.path.name} {axis.name}"
        self.edit: UndecidedEdit | None = None
        self._worse: dict[str, Effect] = {}
        self._more_travel, self._scale = 0.0, 1.0
        if not is_settled(record, axis) and (edits := Edits(ledger, axis, assessment.now)).undecided:
            self._compare(edits)

    def _compare(self, edits: Edits) -> None:
        fitted = {part.name: done.at for part in self._axis.parts if (done := self._assessment.fitted(part))}
        ways, measured = both_ways(edits, self._record, fitted), self._record.wear.travel
        self.edit = {"keys": edits.keys, "since": iso(edits.since), "parts": []}
        self._more_travel = ways.travel
        self._scale = max(
            abs(count_scale(old.spec, self._axis.model)) if old.spec else 1.0 for old in edits.undecided
        )
        for part in self._wear["parts"]:
            name, used = part["part"], part["life_used"]
            # Earlier use counts at the measured loads, so it follows them.
            weight = part["travel_km"] * 1000 / measured if measured and name not in fitted else 1.0
            correct, changed = (
                max(0.0, used + weight * way[name].used) for way in (ways.correct, ways.changed)
            )
            self._worse[name] = Effect(
                max(correct, changed), max(ways.correct[name].peak, ways.changed[name].peak)
            )
            self.edit["parts"].append(
                {
                    "part": name,
                    "life_used": used,
                    "life_used_if_corrected": correct,
                    "life_used_if_changed": changed,
                }
            )

    def at_worst(self, part: PartStatus) -> PartStatus:
        """For the alerts, which go by the worse of the two ways. Brings the part's earliest date forward to match."""
        worse, used, peak = self._worse.get(part["part"]), part["life_used"], part["peak_load_N"] or 0.0
        if not worse or (worse.used <= used and worse.peak <= peak):
            return part
        part = part.copy()
        if worse.used > used:
            part["life_used"] = worse.used
            earliest, start = self._assessment.earliest, self._assessment.history.end.time
            if (due := earliest[part["part"]]) and used < 1:
                earliest[part["part"]] = start + (due - start) * max(0.0, 1 - worse.used) / (1 - used)
        if worse.peak > peak and (safety := part["static_safety"]):
            part["peak_load_N"], part["static_safety"] = worse.peak, safety * peak / worse.peak
        return part

    def grease_at_worst(self) -> AxisWear:
        """The summary for the lubrication alert, with the travel that a corrected resolution would add."""
        wear = self._wear
        if not self.edit or self._more_travel <= 0:
            return wear
        parts = []
        for part in wear["parts"]:
            grease = part["lubrication"]
            if (grease["last"] or "") <= (self.edit["since"] or ""):
                run = grease["interval_km"] - grease["remaining_km"]
                run += min(self._more_travel / 1000, run * (self._scale - 1))
                grease = {**grease, "used": max(grease["used"], run / grease["interval_km"])}
            parts.append(part | {"lubrication": grease})
        used = max(part["lubrication"]["used"] for part in parts)
        return {**wear, "parts": parts, "lubrication": {**wear["lubrication"], "used": used}}

    def findings(self) -> Iterator[Finding]:
        if not self.edit:
            return
        keys = self.edit["keys"]
        named = f" ({', '.join(keys[:_MOST_KEYS])}{', …' * (len(keys) > _MOST_KEYS)})" if keys else ""
        differing = [
            part
            for part in self.edit["parts"]
            if len({f"{used:.3g}" for used in part.values() if isinstance(used, float)}) > 1
        ]
        part = max(differing or self.edit["parts"], key=lambda part: self._worse[part["part"]].used)
        correct, changed = (
            f"{figure(100 * part[way])} %" for way in ("life_used_if_corrected", "life_used_if_changed")
        )
        travel = distance((self._record.wear.travel + self._more_travel) / 1000, self._axis.rotary)
        message = (
            f"The description has been edited{named}, and the wear until then was booked under the old one. "
            f"If the old one was wrong, {part['part']} has used {correct} of its life"
            f"{f' in {travel} of travel' if self._more_travel else ''}: run `{self._command} correct`. "
            f"If the machine changed, it has used {changed}: run `{self._command} changed`. "
            "Until then, alerts go by the worse."
        )
        yield Finding("description", "", "warning", message, dict.fromkeys(keys, 0))

    def caveats(self) -> Iterator[Caveat]:
        yield from doubt_caveats(self._plant, self._record.doubts, self._axis.rotary)
        yield from self._vanished_blocks()
        if self._record.corrected and self._assessment.now - self._record.corrected < WEEK:
            for entry in self._ledger.corrections.of_axis(self._axis.name):
                if (
                    entry.details.get("notice")
                    and not entry.undone
                    and self._assessment.now - entry.recorded < WEEK
                ):
                    yield Caveat("catalogue", f"On {local(iso(entry.recorded))}: {entry.details['summary']}")

    def _vanished_blocks(self) -> Iterator[Caveat]:
        """With fewer blocks described, a worn one may now go by the name of a neighbour that did less."""
        axis, wear = self._axis, self._record.wear
        if len(wear.by_part) <= len(axis.parts) or not (
            blocks := [part for part in axis.parts if part.role == "guide"]
        ):
            return
        if fitted := covering("guide", self._assessment.replaced):
            wear = self._assessment.history.wear_since(fitted.at)
        names = {name for name in wear.by_part if role_of(name) == "guide"} - {part.name for part in blocks}
        used = {}
        for name in sorted(names):
            own = sum(kind.travel_um for kind in wear.by_part[name]) / wear.counters["travel_um"]
            used[name] = rate(axis, replace(blocks[0], name=name), wear).used * own
        if used:
            yield Caveat(
                "description",
                f"The plant file no longer has {', '.join(used)}, which had used up to "
                f"{figure(100 * max(used.values()))} % of their life. If such a block is still fitted under another "
                "name, that one's life is too long: replace the blocks, and run "
                f"`axislife service {self._plant.path.name} {axis.name} replaced --part guide`.",
            )

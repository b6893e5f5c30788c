"""The duty that an axis really had, under any description of it."""

from typing import NamedTuple

from axislife.history.edits import Edits
from axislife.ledger import AxisBookings, CorrectedWear, Ledger, Periods, measured_motion
from axislife.mechanics.rerating import assumptions, loads_of
from axislife.mechanics.spectrum import Spec
from axislife.mechanics.wear import Wear
from axislife.plant import Axis
from axislife.status.history import SpectrumClass

_GROUPS = 20


class MeasuredWear(NamedTuple):
    wear: Wear  # all of the axis's history, as that description would have booked it
    pace: float | None  # metres for each second since monitoring began
    doubts: dict[str, int]  # as `AxisRecord.doubts`


class MeasuredDuty:
    """Reads the history once, and rates it under as many descriptions as are asked for. It books nothing."""

    def __init__(self, ledger: Ledger, axis: Axis) -> None:
        with ledger.snapshot():
            edits, record = Edits(ledger, axis, ledger.now()), ledger.axes.get(axis.name)
            bookings = AxisBookings(ledger, axis.name)
        self._axis, self._planned = axis, edits.present.body["planned"]
        self._periods = Periods(edits.descriptions, [*edits.entries, edits.entry("correct")])
        self._pieces = bookings.pieces(self._periods)
        self.travel = record.wear.travel
        watched = (record.reported or 0.0) - (record.first_seen or 0.0)
        self._seconds = max(watched, record.wear.counters["elapsed_ms"] / 1000)

    def wear(self, axis: Axis | None = None) -> MeasuredWear:
        """Under the present description, or under another of the same axis, such as one with a larger part."""
        model = (axis or self._axis).model
        periods = {id(piece.period): piece.period for piece in self._pieces}
        # An encoder that was changed stays changed: each period keeps its own resolution and direction.
        rated = {
            key: period._replace(spec=model | _sensor(period.spec), capacities={})
            for key, period in periods.items()
        }
        pieces = [piece._replace(period=rated[id(piece.period)]) for piece in self._pieces]
        corrected = CorrectedWear(self._periods, pieces)
        wear = sum(corrected.convert(pieces, most=_GROUPS), Wear())
        return MeasuredWear(
            wear, wear.travel / self._seconds if self._seconds else None, dict(corrected.doubts)
        )

    def classes(self) -> list[SpectrumClass]:
        """The spectrum in order of direction and acceleration, with each class's share of each part's damage."""
        spec, motion = self._axis.model, [state for state in measured_motion(self._pieces) if state.um]
        assumed = assumptions([spec], motion, self._planned)[-1]
        damage = [
            {
                key.partition("/")[0]: [total * state.um for total in sums]
                for key, sums in loads_of(spec, [state], assumed).damage.items()
            }
            for state in motion
        ]
        shares: list[dict[str, float]] = [{} for _ in motion]
        for name in damage[0] if damage else ():
            worst = max(zip(*(each[name] for each in damage), strict=True), key=sum)
            for own, part in zip(shares, worst, strict=True):
                own[name] = part / (sum(worst) or 1.0)
        travel = sum(state.um for state in motion)
        switches = [each for each in spec["inputs"] if each["kind"] == "digital"]
        classes: list[SpectrumClass] = [
            {
                "direction": "forward" if state.direction > 0 else "backward",
                "acceleration_m_s2": state.acceleration * state.direction,
                "speed_m_s": state.speed,
                "inputs_on": [
                    each["name"]
                    for each in switches
                    if each["name"] in state.signals
                    and state.signals[each["name"]][0] * each["scale"] + each["offset"] >= 0.5
                ],
                "travel_km": state.um / 1e9,
                "travel_share": state.um / travel,
                "damage_share": own,
            }
            for state, own in zip(motion, shares, strict=True)
        ]
        return sorted(classes, key=lambda each: (each["direction"] != "forward", each["acceleration_m_s2"]))


def _sensor(spec: Spec | None) -> Spec:
    return {"resolution": spec["resolution"], "reverse": spec.get("reverse", False)} if spec else {}

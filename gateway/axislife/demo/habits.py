"""How each machine of plant.toml is run, and how well it is looked after."""

from typing import NamedTuple

from axislife.ledger import Ledger
from axislife.maintenance import record_service
from axislife.plant import Axis
from axislife.status.monitored import AxisStatus
from axislife.units import DAY

# The crew leaves what is due to the visitor, and steps in only when it is well overdue.
_OVERDUE = 1.3
_SQUEALING = 0.55  # more friction than at first
_MOIST_DAYS = 20


class Habit(NamedTuple):
    weekends: bool = False
    pace_from_today: float = 1.0  # as a multiple of the duty's cycles
    greased_at: float = _OVERDUE  # of the interval
    greased_by: str = "Day shift"
    dries_by: float = 0.0  # the share that its friction gains in a day, once the grease has dried out

    def dryness(self, seconds: float) -> float:
        """The share that the friction has gained, so long after a greasing."""
        return self.dries_by * max(0.0, seconds / DAY - _MOIST_DAYS)


HABITS = {
    "press-feeder": Habit(greased_at=0.45),
    "saw-carriage": Habit(),
    "mill-table": Habit(greased_at=0.45, greased_by="pump"),
    "die-lift": Habit(weekends=True, pace_from_today=4.0, greased_at=0.7),
    "gauge-slide": Habit(),
    "glue-beam": Habit(weekends=True, dries_by=0.015),
    "index-table": Habit(greased_at=0.7),
}


def look_after(ledger: Ledger, axis: Axis, status: AxisStatus) -> None:
    habit = HABITS[axis.name]
    if (
        status["lubrication"]["used"] >= habit.greased_at
        or (status["condition"]["friction_rise"] or 0.0) >= _SQUEALING
    ):
        cycle = f"{ledger.now():.0f}" if habit.greased_by == "pump" else None
        record_service(ledger, axis, "lubricated", ledger.now(), who=habit.greased_by, key=cycle)
    for part in status["parts"]:
        if part["life_used"] >= _OVERDUE:
            record_service(
                ledger, axis, "replaced", ledger.now(), part=part["part"], who="Day shift", note="Ran rough."
            )

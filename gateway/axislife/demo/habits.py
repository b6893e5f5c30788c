"""How each machine of plant.toml is run, and how well it is looked after."""

from typing import NamedTuple

from axislife.ledger import Ledger
from axislife.maintenance import record_service
from axislife.plant import Axis
from axislife.status.monitored import AxisStatus

# The crew leaves what is due to the visitor, and steps in only when it is well overdue.
_OVERDUE = 1.3


class Habit(NamedTuple):
    weekends: bool = False
    pace_from_today: float = 1.0  # as a multiple of the duty's cycles
    greased_at: float = _OVERDUE  # of the interval
    greased_by: str = "Day shift"


HABITS = {
    "press-feeder": Habit(greased_at=0.45),
    "saw-carriage": Habit(),
    "mill-table": Habit(greased_at=0.45, greased_by="pump"),
    "die-lift": Habit(weekends=True, pace_from_today=4.0, greased_at=0.7),
    "gauge-slide": Habit(),
}


def look_after(ledger: Ledger, axis: Axis, status: AxisStatus) -> None:
    habit = HABITS[axis.name]
    if status["lubrication"]["used"] >= habit.greased_at:
        record_service(ledger, axis, "lubricated", ledger.now(), who=habit.greased_by)
    for part in status["parts"]:
        if part["life_used"] >= _OVERDUE:
            record_service(
                ledger, axis, "replaced", ledger.now(), part=part["part"], who="Day shift", note="Ran rough."
            )

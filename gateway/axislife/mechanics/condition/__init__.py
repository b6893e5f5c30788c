"""What an axis's own signals say of its condition and of its description."""

from axislife.mechanics.condition.calibration import description_caveats
from axislife.mechanics.condition.commissioning import duty_caveats, judge_move as judge_move
from axislife.mechanics.condition.readings import figures_of, torque_caveats
from axislife.mechanics.condition.vibration import vibration_caveats
from axislife.mechanics.condition.wording import condition_rows as condition_rows
from axislife.mechanics.wear import Wear
from axislife.plant import Axis
from axislife.status.caveats import Caveat
from axislife.status.condition import Condition


def figures(axis: Axis, wear: Wear) -> Condition:
    return figures_of(axis, wear.condition)


def condition_caveats(axis: Axis, wear: Wear, in_counts: bool = True) -> list[Caveat]:
    """`in_counts` says that `sensor.resolution` gave the positions their scale."""
    return [
        *torque_caveats(axis, wear.condition),
        *description_caveats(axis, wear.condition),
        *vibration_caveats(axis, wear.condition, wear),
        *duty_caveats(axis, wear, in_counts),
    ]

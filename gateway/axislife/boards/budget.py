"""What to expect of a board with these axes, from the emulated Pico W of docs/measurements.md."""

from collections.abc import Sequence

from axislife.boards.models import Board
from axislife.plant import Axis

# Shares of a Pico W's CPU: for the node, and then for an axis at rest and for each short move a second.
_NODE = 0.05
_PLAIN = (0.07, 0.065)
_VARYING = (0.16, 0.16)  # the loads follow an input or the position, so a move takes many more evaluations
_TORQUE = (0.18, 0.25)  # and the mass and friction are fitted too
_FULL = 0.95


def _costs(axis: Axis) -> tuple[float, float]:
    if axis.model["motor"]:
        return _TORQUE
    return _VARYING if axis.model["inputs"] or axis.model["moving_rail"] else _PLAIN


def at_rest(axes: Sequence[Axis]) -> float:
    return _NODE + sum(_costs(axis)[0] for axis in axes)


def expectation(board: Board, axes: Sequence[Axis]) -> str:
    moves = (_FULL - at_rest(axes)) / sum(_costs(axis)[1] for axis in axes)
    figures = (
        f"about {100 * at_rest(axes):.0f} % of the CPU at rest, and 1,000 samples a second up to about {moves:.1f} "
        f"smooth moves a second{' on each axis' if len(axes) > 1 else ''}"
    )
    beyond = "Beyond that it samples less often, and travel stays exact."
    if board.name == "pico-w":
        return f"Expect {figures}, as found in an emulator. {beyond}"
    return f"The {board.name} has not been timed. A Pico W, whose processor is slower, would take {figures}. {beyond}"


def overload_notices(board: Board, axes: Sequence[Axis]) -> list[str]:
    """Where the axes' `duty` asks more than the board can do. A cycle is two moves."""
    duties = [(axis.table.duty.cycles or 0.0) if axis.table.duty else 0.0 for axis in axes]
    load = at_rest(axes) + sum(
        2 * cycles * _costs(axis)[1] for axis, cycles in zip(axes, duties, strict=True)
    )
    if load <= _FULL or board.name != "pico-w":
        return []
    return [
        f"at their `duty`, these axes may need {100 * load:.0f} % of the CPU, which would make the lives less exact. "
        "Put fewer on this board, or watch the node's `cpu_load`."
    ]

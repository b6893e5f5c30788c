import argparse
import contextlib
import queue
import sys
import threading
import time
from typing import NamedTuple

from axislife import units
from axislife.cli.options import quantity
from axislife.cli.output import print_json
from axislife.errors import UserError
from axislife.ledger import Ledger
from axislife.maintenance.condition import ConditionTrend
from axislife.mechanics.condition import judge_move
from axislife.mechanics.condition.wording import reading_words
from axislife.plant import Axis, Plant, load_plant
from axislife.status.condition import SensorVerdict

_POLL_SECONDS = 0.2
_REPORT_SECONDS = 2.5  # a node reports the end of a move within this time
_STALE_SECONDS = 180  # a node at rest reports once a minute
_DITHER = 10  # counts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("--axis", help="the axis, where the plant has several")
    parser.add_argument(
        "--distance",
        metavar="LENGTH",
        help='how far you will move it forward, such as "100 mm"; else it is asked',
    )
    parser.add_argument(
        "--counted", metavar="LENGTH", help="what the sensor counted over --distance; then no node is needed"
    )
    parser.add_argument(
        "--rest",
        type=quantity("time"),
        default=5.0,
        metavar="TIME",
        help='with --distance, the rest that ends the move ("5 s")',
    )
    parser.add_argument(
        "--timeout",
        type=quantity("time"),
        default=900.0,
        metavar="TIME",
        help='give up after this ("15 min")',
    )
    parser.add_argument(
        "--json", action="store_true", help="print JSON at the end; the live lines go to stderr"
    )


def run(args: argparse.Namespace) -> int:
    plant = load_plant(args.plant)
    axis = plant.axis(args.axis)
    known = None if args.distance is None else _known(axis, args.distance, "--distance")
    result: dict[str, object] = {"axis": axis.name, "reading": None, "warnings": []}
    warnings: list[str] = []
    if args.counted is not None:
        if known is None:
            raise UserError("--counted needs --distance, the length that the axis truly went")
        verdict: SensorVerdict | None = judge_move(axis, _length(axis, args.counted, "--counted"), known)
    else:
        with Ledger.read(plant.data) as ledger:
            verdict = _follow(args, plant, ledger, axis, known)
            record = ledger.axes.get(axis.name)
            warnings += ConditionTrend(ledger, axis, plant.alerts, record, ledger.now()).caveats()
            result["reading"] = record.reading
    if args.json:
        print_json(result | {"warnings": warnings, "verdict": verdict})
    else:
        for sentence in [
            *(f"Warning: {each}" for each in warnings),
            *(verdict["sentences"] if verdict else []),
        ]:
            print(sentence.replace("axislife history PLANT", f"axislife history {args.plant}"))
    return int(verdict is not None and not (verdict["scale_ok"] and verdict["direction_ok"]))


def _length(axis: Axis, text: str, name: str) -> float:
    try:
        return units.turns(text) if axis.rotary else units.quantity(text, "length")
    except ValueError as error:
        raise UserError(f"{name}: {error}") from None


def _known(axis: Axis, text: str, name: str) -> float:
    if not (length := _length(axis, text, name)):
        raise UserError(f"{name}: needs a length other than zero")
    return length


class _Place(NamedTuple):
    position: float
    words: str


def _place(plant: Plant, ledger: Ledger, axis: Axis) -> _Place:
    record = ledger.axes.get(axis.name)
    if record.reported is None or ledger.now() - record.reported > _STALE_SECONDS:
        raise UserError(
            f"{axis.name} has {'not reported lately' if record.reported else 'never reported'}: start its node, and "
            f"`axislife gateway {plant.path}` on this computer"
        )
    if not (reading := record.reading):
        raise UserError(f"the node of {axis.name} sends no live position: install the present firmware on it")
    if record.model != axis.model["id"]:
        raise UserError(
            f"the node of {axis.name} does not count under the present plant file yet: try again in a few seconds, "
            "or see `axislife status` for the reason"
        )
    position = reading["position_um"] / 1e6
    words = reading_words(axis, position, reading["velocity_um_s"] / 1e6, reading["inputs"])
    return _Place(position, words)


def _origin(ledger: Ledger, axis: Axis) -> tuple[int, int]:
    """Changes whenever the position may have changed without motion. A node that restarts begins an epoch."""
    return len(ledger.epochs.of_axis(axis.name)), ledger.axes.get(axis.name).wear.counters["jumps"]


def _typed_lines() -> "queue.SimpleQueue[str | None]":
    """None ends them. They are read unbuffered, as a buffer's lock would hold up the program's exit."""
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()

    def read() -> None:
        with (
            contextlib.suppress(OSError, AttributeError),
            open(sys.stdin.fileno(), "rb", 0, closefd=False) as typed,
        ):
            for line in typed:
                lines.put(line.decode(errors="replace").strip())
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    return lines


def _follow(
    args: argparse.Namespace, plant: Plant, ledger: Ledger, axis: Axis, known: float | None
) -> SensorVerdict | None:
    """Prints each new reading until the move is over. None where no distance is given."""

    def say(text: str) -> None:
        print(text, file=sys.stderr if args.json else sys.stdout, flush=True)

    origin = _origin(ledger, axis)
    start = shown = resting = _place(plant, ledger, axis)
    say(f"{axis.name}: {start.words}")
    example = "90 deg" if axis.rotary else "100 mm"
    lines, rest = _typed_lines() if known is None else queue.SimpleQueue(), args.rest
    say(
        f"Move the axis a known distance forward. Then type that distance, such as {example}, and press Enter."
        if known is None
        else f"Move the axis {args.distance} forward, and let it rest for {rest:g} s."
    )
    began = since = time.monotonic()
    must_move = known is not None
    while time.monotonic() < began + args.timeout:
        place = _place(plant, ledger, axis)
        if place.words != shown.words:
            say(f"{axis.name}: {place.words}")
        shown = place
        if abs(place.position - resting.position) > _DITHER * axis.model["resolution"]:
            resting, since, must_move = place, time.monotonic(), False
        if known is not None and not must_move and time.monotonic() - since >= rest:
            break
        if known is None and not lines.empty():
            if not (line := lines.get()):
                return None
            try:
                known, since, rest = _known(axis, line, "the distance"), time.monotonic(), _REPORT_SECONDS
            except UserError as error:
                say(f"{error}. Type it again.")
        time.sleep(_POLL_SECONDS)
    else:
        if not must_move:
            raise UserError(
                f"the move did not end within {args.timeout:g} s: check again, with a longer --timeout"
            )
    if _origin(ledger, axis) != origin:
        raise UserError("the node restarted or the position jumped during the move: check again")
    return judge_move(axis, shown.position - start.position, known or 0.0)

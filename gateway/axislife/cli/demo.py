import argparse
import contextlib
import math
import signal
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from pydantic import TypeAdapter, ValidationError
from rich.console import Console, Group
from rich.live import Live
from rich.text import Text

from axislife import units
from axislife.cli.output import table
from axislife.cli.status import first_due
from axislife.demo import Demo, demo_plant
from axislife.demo.run import HISTORY_DAYS, Moment
from axislife.formatting import distance
from axislife.maintenance import local, urgency
from axislife.plant import Plant
from axislife.plant.gateway import Address, Listen
from axislife.status.monitored import AxisStatus

_HEADINGS = ("Axis", "State", "Part", "Life", "Due", "Grease", "Travel")
_LINES_SECONDS = 10  # between two rounds of plain lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--listen", type=_address, metavar="HOST:PORT", help="for the page (127.0.0.1:8080, or a free port)"
    )
    parser.add_argument(
        "--duration",
        type=_seconds,
        default=math.inf,
        metavar="TIME",
        help='stop this long after today: "5 min"',
    )
    parser.add_argument(
        "--speed", type=_speed, default=14400, metavar="N", help="times real time, from today on (14400)"
    )
    parser.add_argument(
        "--data", type=Path, metavar="DIR", help="keep the plant file and ledger in a new folder"
    )
    parser.add_argument(
        "--with",
        dest="settings",
        type=Path,
        metavar="FILE",
        help="TOML with [influxdb], [alerts] or gateway.token",
    )


def _address(text: str) -> Address:
    try:
        return TypeAdapter[Address](Listen).validate_python(text)
    except ValidationError as error:
        raise argparse.ArgumentTypeError(str(error.errors()[0]["ctx"]["error"])) from None


def _seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        seconds, kind = units.measure(text)
        if kind in ("time", "number") and seconds >= 0:
            return seconds
    raise argparse.ArgumentTypeError('needs seconds, or a time such as "5 min"')


def _speed(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 1 <= (speed := units.number(text)) <= units.DAY:
            return speed
    raise argparse.ArgumentTypeError("needs a number from 1 (real time) to 86400 (a day a second)")


def run(args: argparse.Namespace) -> None:
    signals: list[int] = []
    for name in {"SIGINT", "SIGTERM", "SIGHUP"} & signal.Signals.__members__.keys():
        signal.signal(signal.Signals[name], lambda number, _: signals.append(number))
    with contextlib.ExitStack() as parts:
        folder = args.data or Path(parts.enter_context(tempfile.TemporaryDirectory(prefix="axislife-demo-")))
        plant = demo_plant(folder, args.listen, args.settings)
        demo = parts.enter_context(Demo(plant))
        print(_welcome(plant), flush=True)
        show = parts.enter_context(_display(args.speed))
        for moment in _moments(demo, args.speed, args.duration):
            show(moment)
            if signals:
                break


def _moments(demo: Demo, speed: float, duration: float) -> Iterator[Moment]:
    yield from demo.catch_up()
    end = time.monotonic() + duration
    later = demo.carry_on(speed)
    while time.monotonic() < end:
        yield next(later)


def _welcome(plant: Plant) -> str:
    token = " (with the token for changes)" if plant.gateway.token else ""
    return (
        f"A simulated plant of {len(plant.axes)} axes, through real nodes, broker and gateway. Ctrl-C ends it.\n"
        f"Page:       http://{plant.gateway.listen.local}/\n"
        f"Plant file: {plant.path}{token}\n"
    )


@contextlib.contextmanager
def _display(speed: float) -> Iterator[Callable[[Moment], None]]:
    """A table that is redrawn in a terminal, and plain lines anywhere else."""
    console = Console()
    if console.is_terminal and not console.is_dumb_terminal:
        with Live(console=console, refresh_per_second=4) as live:
            yield lambda moment: live.update(
                Group(Text(_title(moment, speed), "bold"), table(_HEADINGS, _rows(moment), left=3))
            )
        return
    next_lines = 0.0

    def print_lines(moment: Moment) -> None:
        nonlocal next_lines
        if (
            moment.day % (HISTORY_DAYS // 4) == 0
            if moment.day < HISTORY_DAYS
            else time.monotonic() > next_lines
        ):
            line = "  {}: {}; {} at {} of its life, due {}; grease {} used; travel {}"
            print(_title(moment, speed), *(line.format(*row) for row in _rows(moment)), sep="\n", flush=True)
            next_lines = time.monotonic() + _LINES_SECONDS if moment.day >= HISTORY_DAYS else 0.0

    yield print_lines


def _title(moment: Moment, speed: float) -> str:
    pace = (
        "catching up with today" if moment.day < HISTORY_DAYS else f"running at {speed:,.0f} times real time"
    )
    return f"Day {moment.day}, {local(moment.axes[0]['as_of'], with_time=True)}: {pace}"


def _rows(moment: Moment) -> list[list[str]]:
    return [_row(axis) for axis in sorted(moment.axes, key=urgency)]


def _row(axis: AxisStatus) -> list[str]:
    part = max(axis["parts"], key=lambda part: part["life_used"])
    alerts = axis["alerts"]
    return [
        axis["axis"],
        f"{alerts[0]['level'].upper()} {alerts[0]['kind']}" if alerts else "ok",
        part["part"],
        f"{part['life_used']:.1%}",
        first_due([part]),
        f"{axis['lubrication']['used']:.0%}",
        distance(axis["travel_km"], axis["motion"] == "rotary"),
    ]

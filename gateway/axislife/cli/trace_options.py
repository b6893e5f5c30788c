"""The flags that say how to read a recording, shared by `replay` and `node run`."""

import argparse

from axislife import units
from axislife.errors import UserError
from axislife.plant import Axis
from axislife.recordings import Choices, Recording, TextRecording
from axislife.recordings.numbers import MARKS


def add_trace_arguments(parser: argparse.ArgumentParser, live: bool = False) -> None:
    """The caller adds `trace`. With `live`, a grbl controller can take its place."""
    group = parser.add_argument_group("where the recording does not tell")
    group.add_argument(
        "--position", metavar="COLUMN", help="the position's column: a name, or a number from 1"
    )
    group.add_argument("--unit", help="the position's unit, such as mm, in, counts or 5um")
    group.add_argument("--time", metavar="COLUMN", help="the time's column")
    group.add_argument("--time-unit", metavar="UNIT", help="the time's unit, such as s, ms or 0.5ms")
    group.add_argument("--rate", metavar="HZ", type=_rate, help="rows a second; overrides any time column")
    group.add_argument("--decimal", choices=MARKS, help="the decimal mark, where 1,234 can be read two ways")
    group.add_argument(
        "--where",
        metavar="COLUMN=VALUE",
        action="append",
        default=[],
        help="read only these rows; may be repeated",
    )
    group.add_argument("--wrap", metavar="SPAN", type=_span, help="the position wraps at this, such as 4000")
    group.add_argument("--overruns", metavar="COLUMN", help="the column that counts lost samples")
    group.add_argument("--sheet", help="the sheet of an .xlsx workbook: a name, or a number from 1")
    if live:
        group = parser.add_argument_group("a grbl, grblHAL or FluidNC controller")
        group.add_argument("--grbl", metavar="PORT", help="poll this serial port; --position names the axis")
        group.add_argument("--baud", type=int, default=115200, help="the port's speed (default: 115200)")


def _rate(text: str) -> float:
    try:
        rate, kind = units.measure(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if kind not in ("number", "rate") or not 1e-6 <= rate <= 1e6:
        raise argparse.ArgumentTypeError(f"{text} is no rate: give the rows a second, such as 1000")
    return rate


def _span(text: str) -> float:
    try:
        span = units.number(text)
    except ValueError:
        span = 0.0
    if span <= 0:
        raise argparse.ArgumentTypeError(
            f"{text} is no span: give a number as the column has them, such as 4000"
        )
    return span


def trace_choices(args: argparse.Namespace) -> Choices:
    return Choices(
        args.position,
        args.unit,
        args.time,
        args.time_unit,
        args.rate,
        MARKS.get(args.decimal),
        tuple(args.where),
        args.wrap,
        args.overruns,
        args.sheet,
    )


def open_trace(args: argparse.Namespace, axis: Axis) -> Recording | None:
    """The recording that the flags of `node run` name, if any."""
    choices = trace_choices(args)
    if args.trace is not None:
        return TextRecording(args.trace, choices, axis)
    if choices != Choices():
        raise UserError("flags such as --position and --rate describe a recording: add --trace")
    return None

"""Chooses the columns of the position and the time, and their units. What is in doubt is asked, never guessed."""

import difflib
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from axislife import units
from axislife.errors import UserError
from axislife.plant import Axis
from axislife.recordings import names
from axislife.recordings.cells import SPACES
from axislife.recordings.choices import Choices
from axislife.recordings.layout import Column, Layout
from axislife.recordings.names import Unit
from axislife.recordings.notes import Notes, quoted
from axislife.recordings.numbers import BadCell, Numbers, is_missing

MOST_LISTED = 60

_STATED_RATE = re.compile(
    r"(?im)^\W*(?:sampl\w*[ _]?(?:rate|freq\w*|period|interval|time)|abtast(?:rate|frequenz|zeit)|messrate)"
    r"(?: is)?[\s:=,;\"]*+(?:[(\[](\w+)[)\]])?[\s:=,;\"]*(\d+(?:[.,]\d+)?)[ \t,;\"]*([^\W\d]*)"
)
_DIAMETER_MODE = re.compile(
    r"(?i)diameter[ _-](?:mode|programming|value)|(?:\bas|\bin|mode:?) diameter|\b(?:mm|in|inch)\W{0,2}dia\b"
    r"|\bDIAMON\b|\bG0?7\b"
)


def listing(columns: Sequence[Column], numbered: bool = True) -> str:
    lines = []
    for column in columns[:MOST_LISTED]:
        example = next((cell for cell in column.cells if not is_missing(cell)), "")
        parts = [f"{column.index + 1:>3}"] if numbered else []
        parts += [quoted(column.title)] if column.title else []
        parts += [f"in {column.unit.text}"] if column.unit else []
        parts += [f"starts at {quoted(example)[1:-1]}"] if example else []
        lines.append("\n  " + "  ".join(parts))
    more = len(columns) - MOST_LISTED
    return "".join(lines) + (f"\n  and {more} more" if more > 0 else "")


def find(wanted: str, columns: Sequence[Column], asker: str, numbered: bool = True) -> Column:
    """The column with this name or number. `asker` is the flag or the key that named it."""
    wanted = wanted.strip()
    if numbered and (number := re.fullmatch(r"(?i)(?:column )?([0-9]{1,9})", wanted)):
        if not 1 <= int(number[1]) <= len(columns):
            raise UserError(f"has no column {number[1]} for {asker}; they count from 1:{listing(columns)}")
        return columns[int(number[1]) - 1]
    titles = [column.title for column in columns]
    found = [columns[index] for index in names.matches(wanted, titles)]
    if not found and (split := names.split_unit(wanted))[1]:  # the unit may have a row of its own
        found = [columns[index] for index in names.matches(split[0], titles, in_part=False)]
        found = [column for column in found if column.unit == split[1]]
    found = found or [column for column in columns if names.matches(wanted, column.aliases, in_part=False)]
    if len(found) == 1:
        return found[0]
    if found:
        raise UserError(f"{quoted(wanted)} fits several; give {asker} one of:{listing(found, numbered)}")
    close = difflib.get_close_matches(wanted, titles, 1)
    hint = f" (did you mean {quoted(close[0])}?)" if close else ""
    raise UserError(
        f"has nothing named {quoted(wanted)}{hint}; give {asker} one of:{listing(columns, numbered)}"
    )


def position_column(
    choices: Choices, columns: Sequence[Column], taken: Sequence[Column], axis: Axis, numbered: bool = True
) -> Column:
    if choices.position is not None:
        return find(choices.position, columns, "--position", numbered)
    free = [column for column in columns if column.kind == "number" and column not in taken]
    free = [column for column in free if not _is_time(column)]
    possible = [column for column in free if _may_be_position(column, axis)]
    likely = [column for column in possible if column.unit or _is_named_as_position(column, axis)]
    if len(likely) == 1 and (likely[0].unit or numbered):
        return likely[0]
    if len(free) == 1 and (possible or choices.unit):
        return free[0]
    offered = likely if len(likely) > 1 else free or columns
    raise UserError(
        f"does not tell which {'column' if numbered else 'item'} is the position; give --position "
        f"{'the name or number of ' if numbered else ''}one of:{listing(offered, numbered)}"
    )


def _kinds(axis: Axis) -> tuple[str, str]:
    return "angle" if axis.rotary else "length", "counts"


def _is_named_as_position(column: Column, axis: Axis) -> bool:
    words = names.words(column.title)
    return bool(names.POSITION.search(words) or (axis.rotary and names.ANGLE.search(words)))


def _may_be_position(column: Column, axis: Axis) -> bool:
    if column.unit and column.unit.kind not in _kinds(axis):
        return False
    return not names.NOT_POSITION.search(names.words(column.title))


def _is_time(column: Column) -> bool:
    if column.kind == "stamp":
        return True
    if column.unit:
        named = names.TIME.search(names.words(column.title))
        return column.unit.kind == "time" or bool(column.unit.kind == "counts" and named)
    return bool(names.TIME.search(names.words(column.title)))


def position_size(choices: Choices, column: Column, axis: Axis, notes: Notes) -> float:
    """Metres, or on a rotary axis turns, per unit of the position column."""
    examples = "deg, rad, turns, counts or 0.001deg" if axis.rotary else "mm, um, in, counts or 0.005mm"
    unit = _unit(choices.unit, "--unit", _kinds(axis), examples, column, notes)
    if unit.kind == "angle":
        return unit.size / math.tau
    if unit.kind == "length":
        return unit.size * _radius_share(choices, column, notes)
    if "resolution" not in axis.table.sensor.model_fields_set:
        raise UserError(
            f"{column.label} is in counts: give the size of one, such as --unit {examples.split()[-1]}, "
            f"or set axis.{axis.name}.sensor.resolution"
        )
    return float(axis.model["resolution"])


def _radius_share(choices: Choices, column: Column, notes: Notes) -> float:
    """A lathe's slide moves by half of a change in diameter. A unit with a number is the user's last word."""
    named = any(names.DIAMETER.search(names.words(title)) for title in (column.title, *column.aliases))
    if not (named or "⌀" in column.title) or re.match(r"\s*[\d.]", choices.unit or ""):
        return 1.0
    unit = choices.unit or (column.unit.text if column.unit else "mm")
    notes.say(
        f"{column.label} is named as a diameter, so the slide was taken to move half as far. If it is the "
        f"slide's own position, the life is too long: give --unit 1{unit}."
    )
    return 0.5


def warn_of_diameter_mode(choices: Choices, column: Column, layout: Layout, notes: Notes) -> None:
    """A title row does not say which of the columns it means."""
    title = names.words(column.title)
    other = names.DIAMETER.search(title) or re.search(r"\b[yzw]\d?(abs|act|pos)?\b|radius", title)
    if _DIAMETER_MODE.search(layout.preamble) and not other and not re.match(r"\s*[\d.]", choices.unit or ""):
        notes.say(
            f"A title row speaks of diameter mode. If {column.label} is a lathe's diameter, its travel and "
            "acceleration are doubled: give half its unit, such as --unit 0.5mm."
        )


def time_size(choices: Choices, column: Column, notes: Notes) -> float:
    """Seconds per unit of a numeric time column."""
    examples = "s, ms, us or 0.5ms; or give the rows a second with --rate"
    return _unit(
        None if choices.rate else choices.time_unit, "--time-unit", ("time",), examples, column, notes
    ).size


def in_counts(choices: Choices, column: Column) -> bool:
    """Whether `position_size` is the axis's `sensor.resolution`."""
    unit = column.unit if choices.unit is None else names.parse_unit(choices.unit)
    return bool(unit and unit.kind == "counts")


def _unit(
    given: str | None, flag: str, kinds: tuple[str, ...], examples: str, column: Column, notes: Notes
) -> Unit:
    stated = column.unit
    if given is None:
        if stated and stated.kind in kinds:
            return stated
        cause = f"is in {stated.text}, which is no {kinds[0]}" if stated else "has no unit"
        raise UserError(f"{column.label} {cause}: give {flag}, such as {examples}")
    unit = names.parse_unit(given)
    if not unit or unit.kind not in kinds:
        kind = "an angle" if kinds[0] == "angle" else f"a {kinds[0]}"
        raise UserError(f"{flag} {quoted(given)} is not {kind}: use one such as {examples}")
    if stated and stated.kind not in ("counts", "signal") and stated[1:] != unit[1:]:
        notes.say(
            f"The recording gives {column.label} in {stated.text}; it was read in {given}, as {flag} says."
        )
    return unit


def time_column(choices: Choices, layout: Layout, taken: Sequence[Column]) -> Column | float:
    """The column of the time, or the rows a second. `taken` starts with the position."""
    if choices.rate:
        return _sample_numbers(layout, choices.rate, taken) or choices.rate
    columns = layout.columns
    if choices.time is not None:
        column = find(choices.time, columns, "--time")
        clock = columns[column.index + 1 : column.index + 2]
        return clock[0] if column.kind == "date" and clock and clock[0].kind == "stamp" else column
    free = [column for column in columns if column.kind in ("number", "stamp") and column not in taken]
    named = [column for column in free if _is_time(column)]
    if len(named) == 1 and names.TIME.fullmatch(named[0].words):
        return named[0]
    if running := [column for column in named if column.kind == "stamp" or _runs(column, layout)]:
        return _best_clock(running, choices, taken[0].index if taken else 0)
    if rate := _stated_rate(layout.preamble):
        return rate
    running = [column for column in free if _runs(column, layout)]
    if choices.time_unit and running and (len(running) == 1 or running[0].index == 0):
        return running[0]
    raise UserError(
        "does not tell the time of its rows: give the rows a second with --rate"
        + (f", or --time and --time-unit with one of:{listing(running)}" if running else "")
    )


def _sample_numbers(layout: Layout, rate: float, taken: Sequence[Column]) -> Column | None:
    """The first column of `halsampler -t`, as a clock. Unlike a count of rows, it shows lost samples."""
    first = layout.columns[0]
    if (
        layout.separator != SPACES
        or first.title
        or first in taken
        or not all(cell.isdecimal() and len(cell) <= 20 for cell in first.cells)
    ):
        return None
    steps = [int(b) - int(a) for a, b in pairwise(first.cells)]
    if not steps or min(steps) < 1 or steps.count(1) < 0.9 * len(steps):
        return None
    return replace(first, unit=Unit(f"1/{rate:g} s", 1 / rate, "time"))


def _best_clock(clocks: list[Column], choices: Choices, position: int) -> Column:
    """The finest one whose unit is known. Of several with one name, each serves the columns to its right."""

    def worth(column: Column) -> tuple[bool, int]:
        return column.kind == "stamp" or bool(column.unit or choices.time_unit), len(set(column.cells))

    best = max(clocks, key=worth)
    own = [clock for clock in clocks if clock.title == best.title != "" and clock.index < position]
    return own[-1] if own else best


def _runs(column: Column, layout: Layout) -> bool:
    """Whether the column's first cells behave as a clock does."""
    try:
        values = [
            value for value in Numbers(None, layout.mark, column.unit).read(column.cells) if value is not None
        ]
    except BadCell:
        return True  # the reader will name the cell
    rises = sum(b > a for a, b in pairwise(values))
    falls = sum(b < a for a, b in pairwise(values))
    return len(values) == 1 or rises > 4 * falls


def _stated_rate(preamble: str) -> float | None:
    """The rate in a title row such as "Sample rate: 1 kHz" or "Sampling interval (ms);2"."""
    if not (match := _STATED_RATE.search(preamble)):
        return None
    try:
        unit = names.parse_unit(match[1] or match[3])
        size, kind = units.measure(f"{match[2]} {unit.text if unit else ''}")
    except ValueError:
        return None
    return {"rate": size, "time": 1 / size}.get(kind) if size else None

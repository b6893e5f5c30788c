"""The page that `replay --report` writes: one file, with no script and nothing to fetch."""

from html import escape
from importlib.resources import files
from itertools import accumulate
from pathlib import Path

from axislife.formatting import NO_LIFE, NOT_FATIGUE, distance, figure, life_figure, outlasts
from axislife.mechanics.condition import condition_rows
from axislife.mechanics.wear import Wear
from axislife.plant import Axis
from axislife.recordings import Recording
from axislife.replay.course import Course
from axislife.replay.moves import MoveLog
from axislife.replay.report.charts import ChartBand, Charts
from axislife.replay.report.measures import LINEAR, ROTARY, TURNS, Measures
from axislife.replay.report.tables import (
    clock,
    condition_table,
    limits_table,
    moves_table,
    parts_table,
    phases_table,
)
from axislife.replay.shares import Shares
from axislife.replay.stretches import Stretch
from axislife.status.condition import Condition
from axislife.status.parts import PartSummary
from axislife.status.summary import Prediction
from axislife_core.loads.model import LoadModel

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


class ReplayReport:
    """Takes the stretches of a replay as they come, in bounded memory."""

    def __init__(self, axis: Axis) -> None:
        self._axis = axis
        self._names = [name for name, _, _ in LoadModel(axis.model).parts]
        self._blocks = {part.name for part in axis.parts if part.role == "guide"}
        self._measures = ROTARY if axis.rotary else LINEAR
        self._course = Course()
        self._moves = MoveLog(axis.table.min_stroke)

    def add(self, stretch: Stretch) -> None:
        self._course.add(stretch)
        self._moves.add(stretch)

    def page(self, summary: Prediction, wear: Wear, recording: Recording) -> str:
        self._moves.finish()
        seconds = wear.counters["elapsed_ms"] / 1000
        charts, shares = Charts(seconds), Shares(wear, self._names)
        worn = sorted(
            (part for part in summary["parts"] if part["life_km"]), key=lambda part: part["life_km"] or 0.0
        )
        machine = self._axis.table.machine
        title = escape(self._axis.name + (f" ({machine})" if machine else ""))
        body = [
            f"<h1>{title}</h1>",
            f'<p class="note">{escape(Path(recording.name).name)}: {escape(recording.description)}.</p>',
            _headline(summary, seconds, worn, self._measures),
            *(f'<p class="warning"><b>Warning.</b> {escape(text)}</p>' for text in summary["warnings"]),
            "<h2>Life</h2>",
            f'<p class="note">What {summary["reliability"] * 100:g} % of such parts survive, at a load factor of '
            f"{summary['load_factor']:g}. The hours suppose that the recording repeats without a break.</p>",
            parts_table(summary["parts"], self._measures),
            *_remarks(summary["parts"]),
            *(["<h2>Limits</h2>", limits_table(summary["limits"])] if summary["limits"] else ()),
            *_condition(summary["condition"]),
            *(self._damage(shares, [part["part"] for part in worn]) if worn else ()),
            "<h2>Motion</h2>",
            *self._motion(charts),
            *([self._damage_so_far(charts, shares, worn[0]["part"])] if worn else ()),
            charts.time_axis(),
            "<h2>Loads</h2>",
            '<p class="note">The equivalent load on each part, in N. A band reaches up to the highest load within '
            "a ramp or run. The dashed line is the mean load.</p>",
            *self._loads(charts, summary["parts"]),
        ]
        style = files(__name__).joinpath("report.css").read_text("utf-8")
        return (
            '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f"<title>{title}: axislife replay</title><style>{style}</style></head><body>\n"
            + "\n".join(body)
            + "\n</body></html>\n"
        )

    def _damage(self, shares: Shares, worn: list[str]) -> list[str]:
        """For the part that goes first, and the first of the other family: blocks, or screw and bearing."""
        others = [name for name in worn if (name in self._blocks) != (worn[0] in self._blocks)]
        parts = [worn[0], *others[:1]]
        return [
            "<h2>Which moves do the damage</h2>",
            '<p class="note">A rolling part\'s damage grows with the cube of the load or faster, so a few hard moves '
            "can do most of it. A screw or bearing wears separately for each direction of thrust, and the worse one "
            "counts.</p>",
            moves_table(self._moves, shares, parts, self._measures),
            phases_table(self._moves, shares, parts),
        ]

    def _motion(self, charts: Charts) -> list[str]:
        position, speed = self._measures.position, self._measures.speed
        if self._axis.rotary and any(max(-point.low, point.high) > 3 for point in self._points(0)):
            position = TURNS
        return [
            charts.band("Position", position.unit, self._points(0, position.per_si), "motion"),
            charts.band("Speed", speed.unit, self._points(1, speed.per_si), "motion"),
        ]

    def _points(self, series: int, scale: float = 1.0) -> list[ChartBand]:
        width = self._course.width
        return [
            ChartBand((index + 0.5) * width, scale * piece.lows[series], scale * piece.highs[series])
            for index, piece in sorted(self._course.slices.items())
        ]

    def _damage_so_far(self, charts: Charts, shares: Shares, part: str) -> str:
        pieces = sorted(self._course.slices.items())
        done = accumulate(100 * shares.of(part, piece.damage) for _, piece in pieces)
        points = [
            ChartBand((index + 0.5) * self._course.width, share, share)
            for (index, _), share in zip(pieces, done, strict=True)
        ]
        return charts.band(f"Damage to {part} so far", "%", points, "damage", (0, 100))

    def _loads(self, charts: Charts, parts: list[PartSummary]) -> list[str]:
        """The blocks share one scale, and so do the other parts."""
        points = {name: self._points(2 + index) for index, name in enumerate(self._names)}
        drawn = []
        for guide in (True, False):
            family = [part for part in parts if (part["part"] in self._blocks) == guide]
            top = max((point.high for part in family for point in points[part["part"]]), default=0.0)
            for part in family:
                name, mean = part["part"], part["mean_load_N"]
                note = f"mean {figure(mean)} N" if mean else ""
                drawn.append(charts.band(name, note, points[name], "load", (0, top), mean))
            drawn += [charts.time_axis()] if family else []
        return drawn


def _remarks(parts: list[PartSummary]) -> list[str]:
    """Why a part has no life, or one that means nothing."""
    remarks = {
        NO_LIFE: [part for part in parts if not part["ratings"]["has_life"]],
        NOT_FATIGUE: [part for part in parts if outlasts(part["life_km"], part["remaining_h"])],
    }
    return [
        f'<p class="note">{escape(" ".join(part["part"] for part in named))}: {remark}.</p>'
        for remark, named in remarks.items()
        if named
    ]


def _condition(condition: Condition) -> list[str]:
    if not (rows := condition_rows(condition)):
        return []
    return [
        "<h2>Measured condition</h2>",
        '<p class="note">Mass and friction come from the motor\'s torque, and vibration from the position. '
        "A figure that this recording cannot show is left out.</p>",
        condition_table(rows),
    ]


def _headline(summary: Prediction, seconds: float, worn: list[PartSummary], measures: Measures) -> str:
    tiles = [
        ("Recorded", clock(seconds)),
        ("Travel", distance(summary["travel_km"], measures.rotary)),
        ("Strokes", f"{summary['strokes']:,}"),
    ]
    if worn:
        life = life_figure(worn[0]["life_km"], measures.rotary)
        tiles.append((f"Shortest life: {worn[0]['part']}", f"{life} {measures.life}"))
    return (
        "<dl>"
        + "".join(f"<div><dt>{escape(name)}</dt><dd>{value}</dd></div>" for name, value in tiles)
        + "</dl>"
    )

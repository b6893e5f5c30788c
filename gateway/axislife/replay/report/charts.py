"""Charts over time in plain SVG. The labels are HTML, so they keep their size at any width."""

import math
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

_TIME_UNITS = ((3 * 86400, 86400, "d"), (3 * 3600, 3600, "h"), (300, 60, "min"), (0, 1, "s"))


class ChartBand(NamedTuple):
    time: float
    low: float
    high: float


def round_step(span: float, most: int) -> float:
    """The least of 1, 2, 5, 10, ... that parts `span` into at most `most` steps."""
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(step * power for step in (1, 2, 5, 10) if step * power * most >= span * 0.999999)


def _label(value: float, step: float) -> str:
    return f"{value:,.{max(0, -math.floor(math.log10(step)))}f}".replace("-", "−")


class Charts:
    """Charts that share one time axis."""

    def __init__(self, duration: float) -> None:
        self._duration = duration or 1.0
        size, unit = next((size, unit) for least, size, unit in _TIME_UNITS if duration >= least)
        step = round_step(self._duration / size, 8)
        self._times = [
            (100 * n * step * size / self._duration, f"{_label(n * step, step)} {unit}")
            for n in range(int(self._duration / size / step) + 1)
        ]

    def time_axis(self) -> str:
        labels = "".join(f'<span style="left:{x:.2f}%">{text}</span>' for x, text in self._times)
        return f'<div class="times">{labels}</div>'

    def band(
        self,
        title: str,
        note: str,
        points: Sequence[ChartBand],
        style: str,
        reach: Sequence[float] = (),
        mark: float | None = None,
    ) -> str:
        """The range of a value in each slice of time. The scale includes `reach`; `mark` is a dashed level."""
        values = [*reach, *(value for point in points for value in point[1:])]
        least, most = min(values, default=0.0), max(values, default=0.0)
        step = round_step(max(most - least, 1e-3), 4)
        first = math.floor(least / step + 0.05)
        last = max(first + 1, math.ceil(most / step - 0.05))

        def y(value: float) -> float:
            return 100 * (last - value / step) / (last - first)

        outline = [(point.time, point.high) for point in points]
        outline += [(point.time, point.low) for point in reversed(points)]
        shape = " ".join(f"{100 * time / self._duration:.2f},{y(value):.1f}" for time, value in outline)
        levels = [n * step for n in range(first, last + 1)]
        grid = [f"M0 {y(level):.1f}H100" for level in levels] + [f"M{x:.2f} 0V100" for x, _ in self._times]
        labels = "".join(
            f'<span style="top:{y(level):.1f}%">{_label(level, step)}</span>' for level in levels
        )
        dashed = "" if mark is None else f'<path class="mark" d="M0 {y(mark):.1f}H100"/>'
        return (
            f'<figure class="{style}"><figcaption><b>{escape(title)}</b> {escape(note)}</figcaption>'
            f'<div class="plot">{labels}<svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" '
            f'aria-label="{escape(title)} over time"><path class="grid" d="{"".join(grid)}"/>'
            f'{dashed}<polygon points="{shape}"/></svg></div></figure>'
        )

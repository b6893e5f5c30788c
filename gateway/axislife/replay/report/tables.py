"""The report's tables. Every cell is escaped here."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from html import escape
from typing import Literal

from axislife.formatting import distance, figure
from axislife.replay.moves import MoveLog, Moves
from axislife.replay.shares import Shares
from axislife.status.parts import PartSummary

MOST_ROWS = 10


def clock(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds < 300 else str(timedelta(seconds=round(seconds)))


def _table(headings: Sequence[str], rows: Iterable[Sequence[str | float]]) -> str:
    """A number is a share, and gets a bar."""

    def cell(value: str | float) -> str:
        if isinstance(value, str):
            return f"<td>{escape(value)}</td>"
        return (
            f'<td class="share"><span><i style="width:{value:.1%}"></i></span><b>{100 * value:.0f} %</b></td>'
        )

    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'


def parts_table(parts: list[PartSummary]) -> str:
    columns: dict[str, Literal["mean_load_N", "peak_load_N", "static_safety", "life_km", "remaining_h"]] = {
        "Mean load, N": "mean_load_N",
        "Peak load, N": "peak_load_N",
        "Static safety": "static_safety",
        "Life, km": "life_km",
        "Hours left": "remaining_h",
    }
    return _table(
        ["Part", *columns],
        ([part["part"], *(figure(part[key]) for key in columns.values())] for part in parts),
    )


def moves_table(log: MoveLog, shares: Shares, parts: list[str]) -> str:
    """The kinds of move, with the worst for the first of `parts` on top."""
    kinds = sorted(log.kinds, key=lambda kind: -shares.of(parts[0], kind.damage))
    rest = Moves()
    for kind in [*kinds[MOST_ROWS:], log.others]:
        if kind.count:
            rest.join(kind)

    def row(moves: Moves, name: str, first: str) -> list[str | float]:
        figures = [f"{moves.count:,}", figure(moves.speed), f"{moves.acceleration:.1f}", first]
        return [name, *figures, *(shares.of(part, moves.damage) for part in parts)]

    rows = [
        row(
            kind,
            f"{distance(kind.travel / kind.count / 1000)} {'forward' if kind.direction > 0 else 'backward'}",
            clock(kind.first),
        )
        for kind in kinds[:MOST_ROWS]
    ]
    headings = ["Move", "Times", "Top speed, m/s", "Acceleration, m/s²", "First at"]
    return _table(
        [*headings, *(f"Damage to {part}" for part in parts)],
        [*rows, row(rest, "All others", "")] if rest.count else rows,
    )


def phases_table(log: MoveLog, shares: Shares, parts: list[str]) -> str:
    travel = sum(phase.travel for phase in log.phases.values())
    return _table(
        ["Phase", "Share of the travel", *(f"Damage to {part}" for part in parts)],
        (
            [name, f"{100 * phase.travel / travel:.0f} %", *(shares.of(part, phase.damage) for part in parts)]
            for name, phase in log.phases.items()
        ),
    )

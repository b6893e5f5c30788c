"""The report's tables. Every cell is escaped here."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from html import escape

from axislife.formatting import figure, hours_figure, life_figure
from axislife.mechanics.limits import in_words
from axislife.replay.moves import MoveLog, Moves
from axislife.replay.report.measures import Measures
from axislife.replay.shares import Shares
from axislife.status.parts import LimitMargin, PartSummary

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


def parts_table(parts: list[PartSummary], measures: Measures) -> str:
    def row(part: PartSummary) -> list[str]:
        loads = map(figure, (part["mean_load_N"], part["peak_load_N"], part["static_safety"]))
        return [
            part["part"],
            *loads,
            life_figure(part["life_km"], measures.rotary),
            hours_figure(part["remaining_h"]),
        ]

    headings = [
        "Part",
        "Mean load, N",
        "Peak load, N",
        "Static safety",
        f"Life, {measures.life}",
        "Hours left",
    ]
    return _table(headings, map(row, parts))


def limits_table(limits: list[LimitMargin]) -> str:
    """Parts that reach the same figure share a row."""
    parts: dict[tuple[str, ...], list[str]] = {}
    for limit in limits:
        name = in_words(limit["name"]) + (f", {limit['unit']}" if limit["unit"] else "")
        figures = map(figure, (limit["value"], limit["limit"], limit["margin"]))
        parts.setdefault((name, *figures), []).append(limit["part"])
    rows = ([f"{' '.join(names)}: {name}", *figures] for (name, *figures), names in parts.items())
    return _table(["Limit", "Reached", "Allowed", "Margin"], rows)


def condition_table(rows: list[tuple[str, str]]) -> str:
    return _table(["Quantity", "Measured"], rows)


def moves_table(log: MoveLog, shares: Shares, parts: list[str], measures: Measures) -> str:
    """The kinds of move, with the worst for the first of `parts` on top."""
    kinds = sorted(log.kinds, key=lambda kind: -shares.of(parts[0], kind.damage))
    rest, speed, acceleration = Moves(), measures.speed, measures.acceleration
    for kind in [*kinds[MOST_ROWS:], log.others]:
        if kind.count:
            rest.join(kind)

    def row(moves: Moves, name: str, first: str) -> list[str | float]:
        top, hardest = moves.speed * speed.per_si, moves.acceleration * acceleration.per_si
        figures = [f"{moves.count:,}", figure(top), f"{hardest:.1f}", first]
        return [name, *figures, *(shares.of(part, moves.damage) for part in parts)]

    rows = [
        row(
            kind,
            f"{measures.length(kind.travel / kind.count)} {'forward' if kind.direction > 0 else 'backward'}",
            clock(kind.first),
        )
        for kind in kinds[:MOST_ROWS]
    ]
    headings = ["Move", "Times", f"Top speed, {speed.unit}", f"Acceleration, {acceleration.unit}", "First at"]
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

"""Prints the shared JSON shape, as JSON or as tables. Users' text is never read as markup."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, cast

from axislife.formatting import NO_LIFE, NOT_FATIGUE, distance, figure, hours_figure, life_figure, outlasts

if TYPE_CHECKING:
    from rich.console import RenderableType

    from axislife.status.monitored import AxisStatus
    from axislife.status.parts import LimitMargin, PartSummary
    from axislife.status.summary import AxisSummary, Prediction


def json_text(data: object) -> str:
    from pydantic_core import to_json  # four times as quick as json.dumps on a large plant's floats

    return to_json(data, ensure_ascii=True, inf_nan_mode="null").decode()


def print_json(data: object) -> None:
    print(json_text(data))


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> "RenderableType":
    """The first `left` columns hold text, and the rest figures."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    result = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        result.add_column(heading, justify="left" if index < left else "right", overflow="fold")
    for row in rows:
        result.add_row(*(Text(cell) for cell in row))
    return result


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
    from rich.console import Console

    console = Console()
    if not console.is_terminal:
        console.width = 200
    console.print(table(headings, rows, left))


def print_axes(axes: "Sequence[AxisSummary | AxisStatus]", as_json: bool) -> None:
    if as_json:
        print_json({"axes": axes})
        return
    for index, axis in enumerate(axes):
        if index:
            print()
        _print_axis(axis)


def _print_axis(axis: "AxisSummary | AxisStatus") -> None:
    title = axis["axis"] + (f" ({axis['machine']})" if axis["machine"] else "")
    rotary = axis["motion"] == "rotary"
    unit = "turns" if rotary else "km"
    travel = distance(axis["travel_km"], rotary)
    counted = f"{travel} of travel, {axis['strokes']:,} strokes, {axis['cycles']:,} cycles; "
    print(f"{title}: {counted if axis['travel_km'] else ''}load factor {axis['load_factor']:g}")
    print_table(
        [
            "Part",
            "Mean\nload N",
            "Peak\nload N",
            "Static\nsafety",
            f"Life\n{unit}",
            "Used\n%",
            f"Left\n{unit}",
            "Left\nh",
        ],
        (
            [
                part["part"],
                *map(figure, (part["mean_load_N"], part["peak_load_N"], part["static_safety"])),
                life_figure(part["life_km"], rotary),
                figure(part["life_used"] * 100) if part["ratings"]["has_life"] else "-",
                life_figure(part["remaining_km"], rotary),
                hours_figure(part["remaining_h"]),
            ]
            for part in axis["parts"]
        ),
    )
    limits = cast("Prediction", axis).get("limits", ())
    for line in [*_ratings(axis["parts"], rotary), *_remarks(axis["parts"]), *_limits(limits)]:
        print(line)
    for label, text in _condition(axis):
        print(f"{label}: {text}")
    grease = axis["lubrication"]
    print(
        f"Lubrication: {grease['used']:.0%} of the interval used; "
        f"{life_figure(grease['remaining_km'], rotary)} {unit} or {figure(grease['remaining_days'])} days left"
    )
    for alert in axis["alerts"]:
        print(f"{alert['level'].upper()} {alert['kind']}: {alert['message']}")
    for warning in axis["warnings"]:
        print(f"Warning: {warning}")


def _ratings(parts: "Sequence[PartSummary]", rotary: bool) -> list[str]:
    names: dict[str, list[str]] = {}
    for part in parts:
        used = part["ratings"]
        static = f"C0 {figure(used['C0_N'])} N" if used["C0_N"] else "no C0, so no check for overload"
        basis = distance(used["rated_km"], True) if rotary else f"{used['rated_km']:,.6g} km"
        text = f"C {figure(used['C_N'])} N{f' at {basis}' if used['has_life'] else ''}, {static}"
        model = (f"{used['count']} × " if used["count"] > 1 else "") + (
            f"{used['model']}, " if used["model"] else ""
        )
        names.setdefault(f"{model}{text} ({used['source']})", []).append(part["part"])
    return _grouped(names)


def _condition(axis: "AxisSummary | AxisStatus") -> list[tuple[str, str]]:
    from axislife.mechanics.condition import condition_rows  # as in `_limit`

    condition = cast("AxisSummary", axis).get("condition")
    return condition_rows(condition) if condition else []


def _grouped(names: dict[str, list[str]]) -> list[str]:
    return [f"{' '.join(group)}: {text}" for text, group in names.items()]


def _remarks(parts: "Sequence[PartSummary]") -> list[str]:
    names: dict[str, list[str]] = {}
    for part in parts:
        if not part["ratings"]["has_life"]:
            names.setdefault(NO_LIFE, []).append(part["part"])
        elif outlasts(part["remaining_km"], part["remaining_h"]):
            names.setdefault(NOT_FATIGUE, []).append(part["part"])
        if swings := part["life_swings"]:
            names.setdefault(f"a life of {figure(swings)} swings", []).append(part["part"])
    return _grouped(names)


def _limits(limits: "Sequence[LimitMargin]") -> list[str]:
    """Blocks that reach the same figure share a line."""
    names: dict[str, list[str]] = {}
    for limit in limits:
        names.setdefault(_limit(limit), []).append(limit["part"])
    return [f"{' '.join(group)} {text}" for text, group in names.items()]


def _limit(limit: "LimitMargin") -> str:
    from axislife.mechanics.limits import in_words  # `catalog` prints without loading the plant's tables

    reached = f"{in_words(limit['name'])}: {figure(limit['value'])}"
    if limit["limit"] is None:
        return f"{reached} {limit['unit']}".rstrip() + "; no limit is known"
    margin = f", margin {figure(limit['margin'])}" if limit["margin"] else ""
    return f"{reached} of {figure(limit['limit'])} {limit['unit']}".rstrip() + margin

import argparse
import math
from collections.abc import Sequence
from typing import Any

from axislife import units
from axislife.catalog.search import described
from axislife.cli.output import print_json, print_table
from axislife.errors import UserError
from axislife.formatting import NO_LIFE, distance, figure, life_figure
from axislife.history.measured import MeasuredDuty
from axislife.ledger import Ledger, pinned
from axislife.maintenance.description import doubt_caveats
from axislife.maintenance.forecast import WINDOW_DAYS
from axislife.mechanics.rating import caveats
from axislife.mechanics.upgrade import Rebook, candidates, fitted_rating, fitted_size, roles
from axislife.mechanics.wear import Wear
from axislife.plant import Axis, Plant, load_plant
from axislife.plant.fields import suggestion

RECENT = WINDOW_DAYS * units.DAY
LEAST_RECENT = 100  # metres; less is a few jogs, and no duty


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("--axis", help="the axis, where the plant has several")
    parser.add_argument("--life", required=True, help='the wanted life, such as "50000 km" or "10 year"')
    parser.add_argument("--part", help="only this part, such as guide, screw or actuator")
    parser.add_argument("--size", type=units.number, help="with --part: another size than the fitted one")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    plant = load_plant(args.plant)
    with Ledger.read(plant.data) as ledger, ledger.snapshot():
        axis = pinned(plant, ledger).axis(args.axis)
        duty = MeasuredDuty(ledger, axis)
        recent = ledger.axes.get(axis.name).wear - ledger.wear_at(axis.name, ledger.now() - RECENT)
    if not duty.travel:
        raise UserError(f"the ledger holds no travel of {axis.name}: compare models with `axislife predict`")
    whole, _, doubts = duty.wear()
    wears = [whole, recent] if recent.travel >= LEAST_RECENT else [whole]
    wanted = _wanted_distance(args.life, wears, axis.rotary)

    def rebook(other: Axis) -> Wear | None:
        wear, _, unsure = duty.wear(other)
        return None if unsure.get("guessed") else wear

    result = {
        "axis": axis.name,
        "motion": axis.table.motion,
        "wanted_km": wanted / 1000,
        "parts": [
            _choices(plant, axis, role, args.size, wears, wanted, rebook) for role in _roles(axis, args)
        ],
        "warnings": [*caveats(axis, whole), *doubt_caveats(plant, doubts)],
    }
    if args.json:
        print_json(result)
    else:
        _print(result)


def _wanted_distance(text: str, wears: Sequence[Wear], rotary: bool) -> float:
    """A time counts as time with the node switched on, at the busier of the paces."""
    try:
        size, kind = units.measure(text)
    except ValueError as error:
        raise UserError(f"--life: {error}") from None
    if kind not in ("angle" if rotary else "length", "time") or size <= 0:
        example = '"50000000 turns"' if rotary else '"50000 km"'
        raise UserError(f'--life needs a distance or a time, such as {example} or "10 year"')
    pace = max(wear.travel * 1000 / max(1, wear.counters["elapsed_ms"]) for wear in wears)
    return size * pace if kind == "time" else size / units.TURN if rotary else size


def _roles(axis: Axis, args: argparse.Namespace) -> list[str]:
    known = roles(axis)
    if not known or any(args.part in (part.name, part.role) and not part.has_life for part in axis.parts):
        raise UserError(
            f"{args.part or axis.name}: {NO_LIFE}; compare those with `axislife predict --measured`"
        )
    if args.part is None:
        if args.size and len(known) > 1:
            raise UserError(f"--size needs --part: {', '.join(known)}")
        return known
    role = {part.name: part.role for part in axis.parts}.get(args.part, args.part)
    if role not in known:
        raise UserError(f'--part: {axis.name} has no "{args.part}" to order; {suggestion(role, known)}')
    return [role]


def _choices(
    plant: Plant,
    axis: Axis,
    role: str,
    size: float | None,
    wears: Sequence[Wear],
    wanted: float,
    rebook: Rebook,
) -> dict[str, Any]:
    """Where the fitted part suffices, only better ones are listed. None is that would raise an alert."""
    size = size or fitted_size(axis, role)
    fitted = fitted_rating(axis, role, wears)
    alerted = fitted.raises_alert(plant.alerts)
    suffices = fitted.life >= wanted and not alerted
    found = candidates(axis, role, size, wears, plant.catalog, rebook) if size else ()
    sound = sorted(
        (each for each in found if not each.rating.raises_alert(plant.alerts)), key=lambda c: c.life
    )
    better = suffices and size == fitted_size(axis, role)
    return {
        "part": role,
        "size": size,
        "life_km": _km(fitted.life),
        "suffices": suffices,
        "raises_alert": alerted,
        "best_km": _km(sound[-1].life) if sound else None,
        "candidates": [
            described(entry)
            | {
                "life_km": _km(rating.life),
                "static_safety": rating.static_safety,
                "lower_bound": rating.bounded,
            }
            | {"warnings": warnings}
            for entry, rating, warnings in sound
            if rating.life >= wanted and not (better and rating.life <= fitted.life * 1.001)
        ],
    }


def _km(metres: float) -> float | None:
    return metres / 1000 if math.isfinite(metres) else None


def _print(result: dict[str, Any]) -> None:
    rotary = result["motion"] == "rotary"
    unit = "turns" if rotary else "km"
    print(
        f"{result['axis']}: parts that reach {distance(result['wanted_km'], rotary)} under the measured loads"
    )
    for part in result["parts"]:
        name = part["part"]
        reach = (
            f"reaches {life_figure(part['life_km'], rotary)} {unit}" if part["life_km"] else "carries no load"
        )
        verdict = ", but is overloaded or past a limit." if part["raises_alert"] else "."
        print(f"\nThe fitted {name} {reach}{', so it suffices.' if part['suffices'] else verdict}")
        if part["candidates"]:
            rows = (_row(each, rotary) for each in part["candidates"])
            print_table(["Model", "Source", "C N", "Static safety", f"Life {unit}"], rows, 2)
        elif part["suffices"]:
            continue
        elif part["size"]:
            best = f" (the best reaches {distance(part['best_km'], rotary)})" if part["best_km"] else ""
            print(f"No part of size {part['size']:g} is enough{best}: try --part {name} --size N.")
        else:
            print(f"Its size is not known: give --part {name} --size N.")
    listed = [each for part in result["parts"] for each in part["candidates"]]
    if listed:
        print(
            "\nThe same size need not be the same outline: check heights, holes and rails on the data sheet."
        )
    for warning in [*result["warnings"], *(warning for each in listed for warning in each["warnings"])]:
        print(f"Warning: {warning}")


def _row(part: dict[str, Any], rotary: bool) -> list[str]:
    life = life_figure(part["life_km"], rotary)
    return [
        ", ".join(filter(None, (part["model"], part.get("grade")))),
        part["source"],
        figure(part["C_N"]),
        figure(part["static_safety"]),
        f"at least {life}" if part["lower_bound"] and not life.startswith("over") else life,
    ]

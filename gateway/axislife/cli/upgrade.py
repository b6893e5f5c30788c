import argparse
import math
from collections.abc import Sequence
from typing import Any

from axislife import units
from axislife.catalog import Catalog
from axislife.catalog.search import described
from axislife.cli.output import print_json, print_table
from axislife.errors import UserError
from axislife.formatting import figure
from axislife.ledger import Ledger, pinned
from axislife.maintenance.forecast import WINDOW_DAYS
from axislife.mechanics.rating import caveats
from axislife.mechanics.upgrade import candidates, fitted_size, least_life, roles
from axislife.mechanics.wear import Wear
from axislife.plant import Axis, load_plant
from axislife.plant.fields import suggestion

RECENT = WINDOW_DAYS * units.DAY
LEAST_RECENT = 100  # metres; less is a few jogs, and no duty


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("--axis", help="the axis, where the plant has several")
    parser.add_argument("--life", required=True, help='the wanted life, such as "50000 km" or "10 year"')
    parser.add_argument("--part", help="only guide, screw, bearing or actuator")
    parser.add_argument("--size", type=units.number, help="with --part: another size than the fitted one")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    plant = load_plant(args.plant)
    with Ledger.read(plant.data) as ledger, ledger.snapshot():
        axis = pinned(plant, ledger).axis(args.axis)
        whole = ledger.axes.get(axis.name).wear
        recent = whole - ledger.wear_at(axis.name, ledger.now() - RECENT)
    if not whole.travel:
        raise UserError(f"the ledger holds no travel of {axis.name}: compare models with `axislife predict`")
    wears = [whole, recent] if recent.travel >= LEAST_RECENT else [whole]
    wanted = _wanted_distance(args.life, wears)
    parts = [_choices(axis, role, args.size, wears, wanted, plant.catalog) for role in _roles(axis, args)]
    result = {"axis": axis.name, "wanted_km": wanted / 1000, "parts": parts, "warnings": caveats(axis, whole)}
    if args.json:
        print_json(result)
    else:
        _print(result)


def _wanted_distance(text: str, wears: Sequence[Wear]) -> float:
    """A time counts as time with the node switched on, at the busier of the paces."""
    try:
        size, kind = units.measure(text)
    except ValueError as error:
        raise UserError(f"--life: {error}") from None
    if kind not in ("length", "time") or size <= 0:
        raise UserError('--life needs a distance or a time, such as "50000 km" or "10 year"')
    pace = max(wear.travel * 1000 / max(1, wear.counters["elapsed_ms"]) for wear in wears)
    return size if kind == "length" else size * pace


def _roles(axis: Axis, args: argparse.Namespace) -> list[str]:
    known = roles(axis)
    if args.part is None:
        if args.size and len(known) > 1:
            raise UserError(f"--size needs --part: {', '.join(known)}")
        return known
    role = {part.name: part.role for part in axis.parts}.get(args.part, args.part)
    if role not in known:
        raise UserError(f'--part: {axis.name} has no "{args.part}" to order; {suggestion(role, known)}')
    return [role]


def _choices(
    axis: Axis, role: str, size: float | None, wears: Sequence[Wear], wanted: float, catalog: Catalog
) -> dict[str, Any]:
    size = size or fitted_size(axis, role)
    found = sorted(candidates(axis, role, size, wears, catalog), key=lambda c: c.life) if size else []
    return {
        "part": role,
        "size": size,
        "life_km": _km(least_life(axis, role, wears)),
        "best_km": _km(found[-1].life) if found else None,
        "candidates": [
            described(each.entry)
            | {"life_km": _km(each.life), "static_safety": each.static_safety, "lower_bound": each.bounded}
            | {"warnings": each.warnings}
            for each in found
            if each.life >= wanted
        ],
    }


def _km(metres: float) -> float | None:
    return metres / 1000 if math.isfinite(metres) else None


def _print(result: dict[str, Any]) -> None:
    print(f"{result['axis']}: parts that reach {figure(result['wanted_km'])} km under the measured loads")
    for part in result["parts"]:
        print(f"\nThe fitted {part['part']} reaches {figure(part['life_km'])} km.")
        if part["candidates"]:
            print_table(
                ["Model", "Source", "C N", "Static safety", "Life km"], map(_row, part["candidates"]), 2
            )
        elif part["size"]:
            best = f" (the best reaches {figure(part['best_km'])} km)" if part["best_km"] else ""
            print(f"No part of size {part['size']:g} is enough{best}: try --part {part['part']} --size N.")
        else:
            print(f"Its size is not known: give --part {part['part']} --size N.")
    print("\nThe same size need not be the same outline: check heights, holes and rails on the data sheet.")
    listed = [each for part in result["parts"] for each in part["candidates"]]
    for warning in [*result["warnings"], *(warning for each in listed for warning in each["warnings"])]:
        print(f"Warning: {warning}")


def _row(part: dict[str, Any]) -> list[str]:
    return [
        ", ".join(filter(None, (part["model"], part.get("grade")))),
        part["source"],
        figure(part["C_N"]),
        figure(part["static_safety"]),
        ("at least " if part["lower_bound"] else "") + figure(part["life_km"]),
    ]

"""What an axis's figures rest on, in a form that can be stored and compared with a later one."""

import functools
import zlib
from collections.abc import Iterator
from typing import Any

from typing_extensions import TypedDict

from axislife.mechanics.duty import phases, top_speed
from axislife.mechanics.rating import capacity
from axislife.mechanics.spectrum import POSITION, Spec
from axislife.plant import Axis
from axislife_core.life import EXPONENT

# These keys of the plant file, and these of a load model, change no load and no rating.
_IDLE_KEYS = {"like", "machine", "reliability", "lubrication", "earlier", "duty", "standstill"}
_IDLE_IN_MODEL = {"id", "v", "max_speed", "stroke", "short_stroke", "reverse"}
_RULES = {"pressed", "lifted", "torque", "torque_static", "halves"}
_PART_FIELDS = (
    "element",
    "C",
    "C0",
    "rated_distance",
    "factor",
    "model",
    "source",
    "load_factor",
    "has_life",
)


class PartRating(TypedDict):
    capacity: float
    fields: dict[str, Any]  # of `Part`


class Description(TypedDict):
    model: str  # the load model's id
    keys: dict[str, Any] | None  # the plant file's, in SI units; None where only the load model is known
    ratings: dict[str, PartRating]
    duty: list[list[float]]  # the distance, acceleration and top speed of each phase of a planned stroke
    planned: dict[str, float]  # the inputs' values, and the position, where nothing has measured them


def describe(axis: Axis) -> Description:
    table, duty = axis.table, axis.table.duty
    keys = dict(_flat("", table.model_dump(exclude=_IDLE_KEYS, exclude_unset=True, warnings=False)))
    if duty and not (table.load_factor or table.max_speed):
        keys["duty.speed"] = duty.speed  # it sets the load factor
    planned = {name: each.planned[0] for name, each in table.inputs.items() if each.planned}
    return {
        "model": axis.model["id"],
        "keys": keys,
        "ratings": {
            part.name: {
                "capacity": capacity(axis, part),
                "fields": {key: getattr(part, key) for key in _PART_FIELDS},
            }
            for part in axis.parts
        },
        "duty": [[phase.distance, phase.acceleration, top_speed(duty)] for phase in phases(duty)]
        if duty
        else [],
        "planned": planned | {POSITION: duty.stroke} if duty else planned,
    }


def _flat(key: str, value: object) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _flat(f"{key}.{name}" if key else name, inner)
    elif isinstance(value, tuple | list) and value and isinstance(value[0], dict):
        for number, inner in enumerate(value, 1):
            yield from _flat(f"{key}[{number}]", inner)
    else:
        yield key, list(value) if isinstance(value, tuple) else value


def fingerprint(axis: Axis) -> str:
    """Changes with the loads and the ratings, and costs much less than `describe`."""
    ratings = [(part.name, part.model, capacity(axis, part)) for part in axis.parts]
    return f"{axis.model['id']}-{_checksum(*ratings):x}"


@functools.lru_cache(1024)
def _checksum(*ratings: tuple[str, str | None, float]) -> int:
    return zlib.crc32(repr(list(ratings)).encode())


def same_loads(one: Spec | None, other: Spec | None) -> bool:
    if one is None or other is None or one.get("reverse", False) != other.get("reverse", False):
        return False
    return one is other or all(one.get(key) == other.get(key) for key in {*one, *other} - _IDLE_IN_MODEL)


def rerated_parts(old: Description, new: Description) -> list[str]:
    """The parts of both that the same loads would wear at another rate."""
    return [
        name
        for name, rating in old["ratings"].items()
        if name in new["ratings"]
        and abs(new["ratings"][name]["capacity"] - rating["capacity"]) > 1e-9 * rating["capacity"]
    ]


def with_corrected_c(own: PartRating, part: str, old: Description, new: Description) -> PartRating:
    """An earlier rating of a part, such as a bearing's under another lead, once a C that it shared is corrected."""
    before, after = (each["ratings"].get(part, own)["fields"] for each in (old, new))
    if any(own["fields"][key] != before[key] for key in ("C", "model", "element")):
        return own
    gain = (after["C"] / before["C"]) ** EXPONENT[before["element"]]
    return {
        "capacity": own["capacity"] * gain,
        "fields": own["fields"] | {"C": after["C"], "model": after["model"]},
    }


def without_rules(spec: Spec) -> Spec:
    """A load model without the figures that only a correction of the catalogues' rules changes."""
    guide = spec["guide"] and {key: value for key, value in spec["guide"].items() if key not in _RULES}
    parts = [
        {key: value for key, value in part.items() if key not in _RULES} for part in spec["thrust_parts"]
    ]
    return spec | {"guide": guide, "thrust_parts": parts}


def edited_keys(old: Description, new: Description) -> list[str]:
    before, after = old["keys"], new["keys"]
    if before is None or after is None:
        return []
    return [key for key in {**after, **before} if before.get(key) != after.get(key)]


def carried_over(own: Any, old: Any, new: Any) -> Any:
    """A load model, or a piece of one, with each difference from `old` to `new` in which it agrees with `old`.

    So a corrected span also reaches the time before the mass changed, and that time keeps its mass.
    """
    if own == old or old == new:
        return new if own == old else own
    if all(isinstance(each, dict) for each in (own, old, new)):
        if "inputs" in own and not _names(own) == _names(old) == _names(new):
            old, new = (each | {key: own[key] for key in ("inputs", "loads", "motor")} for each in (old, new))
        merged = {key: carried_over(own.get(key), old.get(key), new.get(key)) for key in {**own, **new}}
        return {
            key: value for key, value in merged.items() if value is not None or key in own.keys() & new.keys()
        }
    lists = all(isinstance(each, list) and len(each) == len(own) for each in (own, old, new))
    if lists and all(isinstance(item, dict) for item in own):
        return list(map(carried_over, own, old, new))
    return own


def _names(spec: Spec) -> list[str]:
    return [each["name"] for each in spec["inputs"]]

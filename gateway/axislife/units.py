"""Quantities as data sheets print them, such as "4791 kgf" or "0,5 m/s", turned into SI.

The table is our own because a general unit library takes longer to load than a whole command may,
reads "0,5" as 5, and counts a revolution as 2π.
"""

import difflib
import functools
import math
import re
import unicodedata

GRAVITY = 9.80665
DAY = 86400.0
TURN = 2 * math.pi

# Powers of length, mass, time and angle.
Dimension = tuple[int, int, int, int]

# Each kind of quantity: its dimension, and the unit that messages suggest.
KINDS: dict[str, tuple[Dimension, str]] = {
    "length": ((1, 0, 0, 0), "mm"),
    "mass": ((0, 1, 0, 0), "kg"),
    "time": ((0, 0, 1, 0), "day"),
    "angle": ((0, 0, 0, 1), "deg"),
    "speed": ((1, 0, -1, 0), "m/s"),
    "acceleration": ((1, 0, -2, 0), "m/s^2"),
    "force": ((1, 1, -2, 0), "N"),
    "torque": ((2, 1, -2, 0), "N*m"),
    "inertia": ((2, 1, 0, 0), "kg*cm^2"),
    "rate": ((0, 0, -1, 0), "/min"),
    "moment factor": ((-1, 0, 0, 0), "/mm"),
    "volume": ((3, 0, 0, 0), "cc"),
    "number": ((0, 0, 0, 0), "%"),
    "angular speed": ((0, 0, -1, 1), "rad/s"),
    "angular acceleration": ((0, 0, -2, 1), "rad/s^2"),
    "change of rate": ((0, 0, -2, 0), "rpm/s"),
    "viscous drag": ((0, 1, -1, 0), "N*s/m"),
    "viscous torque": ((2, 1, -1, -1), "N*m*s/rad"),
}

_POUND = 0.45359237
_SPELLINGS = {
    "length": {
        "nm": 1e-9,
        "um μm micron": 1e-6,
        "mm millimetre millimeter": 1e-3,
        "cm": 1e-2,
        "m metre meter": 1.0,
        "km": 1e3,
        'in inch inches "': 0.0254,
        "ft foot feet": 0.3048,
        "mi mile": 1609.344,
    },
    "mass": {"g gram": 1e-3, "kg kilogram": 1.0, "t tonne": 1e3, "lb lbs pound": _POUND, "oz": _POUND / 16},
    "time": {
        "ns": 1e-9,
        "us μs": 1e-6,
        "ms": 1e-3,
        "s sec second": 1.0,
        "min minute": 60.0,
        "h hr hour": 3600.0,
        "d day": DAY,
        "week": 7 * DAY,
        "month": 365.25 / 12 * DAY,
        "year yr": 365.25 * DAY,
    },
    "angle": {"deg ° degree": math.pi / 180, "rad radian": 1.0, "turn revolution": TURN},
    "acceleration": {"G": GRAVITY},
    "force": {
        "N newton": 1.0,
        "daN": 10.0,
        "kN": 1e3,
        "kgf kp": GRAVITY,
        "tf": 1e3 * GRAVITY,
        "lbf": _POUND * GRAVITY,
    },
    "torque": {"Nm": 1.0, "kNm": 1e3, "Nmm": 1e-3, "Ncm": 1e-2, "kgfm": GRAVITY},
    "inertia": {"kgm2": 1.0, "kgcm2": 1e-4},
    "rate": {"Hz": 1.0, "kHz": 1e3, "rpm cpm": 1 / 60},
    "speed": {"ipm": 0.0254 / 60, "ips": 0.0254},
    "volume": {"cc ml": 1e-6},
    # A sensor's scale is per volt, ampere or count; a lead is per revolution.
    "number": {"V mV A mA count cycle rev": 1.0, "%": 0.01},
}
_UNITS = {
    name: (factor, KINDS[kind][0])
    for kind, table in _SPELLINGS.items()
    for names, factor in table.items()
    for name in names.split()
}
# Case is forgiven, except where it tells two units apart.
_ANY_CASE = {name.lower(): unit for name, unit in _UNITS.items() if name.lower() not in ("g", "nm")}

_QUANTITY = re.compile(r"([+-]?(?:\d(?:[\d.,']|\s(?=\d{3}(?!\d)))*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.S)
_FACTOR = re.compile(r"(\D+?)(?:\^?(-?\d))?")


def number(text: str) -> float:
    """A number with a point or a comma as its decimal mark, and any grouping that cannot be mistaken."""
    bare = re.sub(r"[\s']", "", text)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", bare):
        whole, decimal = bare.replace(",", ""), bare.replace(",", ".")
        raise ValueError(f"the comma in {text} can be read two ways: write {whole} or {decimal}")
    if re.fullmatch(r"[+-]?\d{1,3}(,\d{3})+\.\d*|[+-]?\d{1,3}(,\d{3}){2,}", bare):
        bare = bare.replace(",", "")
    elif re.fullmatch(r"[+-]?\d{1,3}(\.\d{3})+,\d*|[+-]?\d{1,3}(\.\d{3}){2,}", bare):
        bare = bare.replace(".", "")
    try:
        value = float(bare.replace(",", "."))
    except ValueError:
        raise ValueError(f"{text!r} is not a number") from None
    if not math.isfinite(value) or abs(value) > 1e15 or 0 < abs(value) < 1e-15:
        raise ValueError(f"{text} is out of range")
    return value


def _simple_unit(name: str) -> tuple[float, Dimension] | None:
    singular = name.lower().removesuffix("s") if len(name) > 3 else ""
    return _UNITS.get(name) or _ANY_CASE.get(name.lower()) or _ANY_CASE.get(singular)


@functools.lru_cache(maxsize=256)
def unit(text: str) -> tuple[float, str]:
    """The size in SI and the kind of a unit such as "mm/s²" or "kgf·m"."""
    size, dimension = 1.0, (0, 0, 0, 0)
    for index, group in enumerate(re.split(r"/|\bper\b", _plain(text).replace("**", "^"))):
        for word in re.split(r"[\s*·⋅.]+|-(?=\D)", group):
            if word in ("", "1"):
                continue
            name, power = word, 1
            if not _simple_unit(word) and (match := _FACTOR.fullmatch(word)):
                name, power = match[1], int(match[2] or 1)
            found = _simple_unit(name)
            if not found:
                close = difflib.get_close_matches(name, _UNITS, 1)
                raise ValueError(
                    f"unknown unit {name!r}" + (f": did you mean {close[0]!r}?" if close else "")
                )
            power *= -1 if index else 1
            size *= found[0] ** power
            a, b, c, d = (have + power * more for have, more in zip(dimension, found[1], strict=True))
            dimension = (a, b, c, d)
    return size, next((kind for kind, (known, _) in KINDS.items() if known == dimension), "unknown quantity")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").replace("’", "'").strip()


@functools.lru_cache(maxsize=4096)
def measure(text: str) -> tuple[float, str]:
    """The value in SI and the kind of a quantity. A bare number is of the kind "number"."""
    match = _QUANTITY.fullmatch(_plain(text)) if len(text) < 100 else None
    if not match:
        raise ValueError(f"{text[:100]!r} is not a number with a unit")
    digits, name = match[1], match[2]
    size, kind = unit(name)
    return number(digits) * size, kind


def turns(value: object, order: int = 0) -> float:
    """An angle in turns; with `order` 1 a speed in turns a second, and with 2 an acceleration."""
    angular, counted, example = (
        ("angle", "number", '"90 deg" or "2 turns"'),
        ("angular speed", "rate", '"30 rpm" or "2 rad/s"'),
        ("angular acceleration", "change of rate", '"10 rad/s^2"'),
    )[order]
    size, kind = measure(str(value))
    if kind == angular:
        return size / TURN
    if kind == counted and (order or "rev" in str(value).lower()):
        return size
    raise ValueError(f'"{value}" is not an {angular}: write it such as {example}')


def quantity(value: object, kind: str, usual: str | None = None) -> float:
    """`value` in SI, or a ValueError that says how to write a quantity of this kind, in the `usual` unit."""
    usual = usual or KINDS[kind][1]
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(f'needs a {kind} in quotes, such as "10 {usual}"')
    text = str(value)
    size, found = measure(text)
    if found == kind:
        return size
    if found == "number":
        raise ValueError(f'{text} has no unit: write it in quotes with one, such as "{text} {usual}"')
    if (found, kind) == ("mass", "force"):
        kgf = re.sub(
            r"(?i)\b(kg|lb|t)s?$", lambda m: m[1].lower() + "f", re.sub(r"(\d)(?=[kKlt])", r"\1 ", text)
        )
        raise ValueError(f'"{text}" is a mass, and a force is needed: write "{kgf}", or give it in N')
    raise ValueError(f'"{text}" is not a {kind}: use a unit such as {usual}'.replace(" a a", " an a"))

"""What the name of a column tells: its unit, whether it is a position or a time, and whether it is meant."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

from axislife import units

POSITION = re.compile(
    r"\b(pos|[xyzuvw]\d?|[xyz](abs|act|pos)|[amw]pos|actpos|enc|set ?point|stroke|travel|hub|course|corsa"
    r"|disp|dist|lage|carrera)\b|posi[tczç]|pozi|poloha|położen|displacement|distance|encoder|crosshead"
    r"|traverse|weg\b|déplacement|desplazamiento|spostamento|位置|位移|変位|위치|позици|положени|перемещени"
)
ANGLE = re.compile(
    r"\b([abc]\d?|[abc](abs|act|pos)|theta|phi|rot)\b|angle|angular|winkel|rotation|ángulo|angolo|角度|угол"
)
PLACES = ("length", "angle")  # the kinds of unit that a position can have
DIAMETER = re.compile(r"(?i)\b[xu]?diam?\b|diamet|diámet|diamèt|durchmesser|[ø⌀]|直径|диаметр")
NOT_POSITION = re.compile(
    r"\b(err|lag|vel|acc|accel|diff|dev|load|limit)\b|error|fehler|deviation|following|velocity|speed|accelerat"
    r"|jerk|current|torque|force|volt|power"
)
TIME = re.compile(
    r"\b(t|ts|czas|čas|tid|tijd|hora|heure)\b|time|zeit|elapsed|date|datum|temps\b|tiempo|tempo\b|clock|millis\b"
    r"|micros\b|時間|時刻|时间|시간|время"
)
ITEM = re.compile(
    r"(\w+ )?(name|tag|tagname|item|signal|channel|variable|field|key|metric|topic|parameter|sensor|axis|kanal"
    r"|achse)( ?id)?|(\w+ )?id"
)
VALUE = re.compile(r"(\w+ )?(value|val|reading|wert|messwert|valeur|valor|valore)( .*)?")
MILLISECONDS = re.compile(r"ms|msec|millitm|milli ?seconds?")
UNIT = re.compile(r"units?|einheit|unité|uom")

_COUNTS = re.compile(r"(?i)counts?|cnts?|cts|steps?|pulses?|inc|incr|increments?|ticks?")
_TURNS = re.compile(r"(?i)turns?|revs?|revolutions?|umdr(ehungen)?")
_SIGNALS = {"V", "mV", "A", "mA", "Arms", "%", "‰"}
_SPELLINGS = {
    "MM": "mm",
    "Mm": "mm",
    "M": "m",
    "msec": "ms",
    "millis": "ms",
    "millisecond": "ms",
    "usec": "us",
    "μsec": "us",
    "micros": "us",
    "microsecond": "us",
    "nanosecond": "ns",
    "nsec": "ns",
    "micrometre": "um",
    "micrometer": "um",
    "sek": "s",
    "мм": "mm",
    "мкм": "um",
    "м": "m",
    "с": "s",  # noqa: RUF001
    "мс": "ms",
    "秒": "s",
    "grad": "deg",
    "mdeg": "0.001deg",
    "mrad": "0.001rad",
    "radian": "rad",
    "volt": "V",
    "pct": "%",
    "percent": "%",
}
_CODE_PAGES = ("cp1252", "cp850", "mac_roman", "cp1250", "cp1251", "cp932", "gbk", "big5", "cp949", "cp866")


class Unit(NamedTuple):
    text: str
    size: float  # in SI
    kind: str  # one of units.KINDS, "counts", or "signal" for volts, amperes and per cent


def parse_unit(text: str) -> Unit | None:
    """A unit such as "mm", "[0.1 ms]" or "counts"."""
    text = unicodedata.normalize("NFKC", text).strip().strip("()[]{}<>").strip().removeprefix("in ")
    text = _SPELLINGS.get(text) or _SPELLINGS.get(text.lower().removesuffix("s"), text)
    text = _SPELLINGS.get(text.lower(), text)
    if _COUNTS.fullmatch(text):
        return Unit(text, 1.0, "counts")
    if _TURNS.fullmatch(text):
        return Unit(text, math.tau, "angle")
    if text in _SIGNALS:
        return Unit(text, 1.0, "signal")
    try:
        size, kind = units.measure(text) if re.match(r"[\d.]", text) else units.unit(text)
    except (ValueError, ArithmeticError):
        return None
    return Unit(text, size, kind) if size > 0 and kind != "number" else None


def _tokens(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    return re.findall(r"[^\W_]+|%", unicodedata.normalize("NFKC", spaced))


def words(name: str) -> str:
    """The words of a name in lower case, so that "X1_ActualPosition" gives "x1 actual position"."""
    return " ".join(_tokens(name)).lower()


def split_unit(title: str) -> tuple[str, Unit | None]:
    """The name and the unit in a title such as "Position (mm)", "pos_mm" or "Weg / mm"."""
    title = unicodedata.normalize("NFKC", title).strip()
    for bracket in reversed(list(re.finditer(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]", title))):
        if unit := parse_unit(bracket[1]):
            return (title[: bracket.start()] + title[bracket.end() :]).strip(), unit
    if title.endswith((")", "]")):
        return title, None
    if (parted := re.fullmatch(r"(.+), *([^,]+)", title)) and (unit := parse_unit(parted[2])):
        return parted[1], unit
    tokens = _tokens(title)
    # The longest ending wins, so that "speed_mm_s" is no time and "speed mm/s" no length.
    for length in (3, 2, 1):
        name, ending = tokens[:-length], [token for token in tokens[-length:] if token != "per"]
        if not name or not ending or any(token[0].isdigit() for token in ending):
            continue
        if len(ending) > 1 and ending[0].lower() in ("in", "t", "a", "v"):
            continue  # "Position in mm"
        unit = parse_unit("/".join(ending))
        if unit and (len(ending) == 1 or unit.kind in ("speed", "acceleration")):
            # These are words or labels as often as they are units: "analog_in", "axis_A".
            doubtful = unit.text.lower() in ("in", "a", "v", "d", "h", "t", "g", "min", "day")
            if not doubtful or _expected(words(" ".join(name)), unit):
                return " ".join(name[:-1] if name[-1] == "in" else name), unit
    return title, None


def _expected(name: str, unit: Unit) -> bool:
    if unit.kind == "signal":
        return bool(re.search("current|strom|volt|spannung", name))
    return bool(POSITION.search(name) if unit.kind == "length" else unit.kind == "time" and TIME.search(name))


def matches(wanted: str, titles: Sequence[str], in_part: bool = True) -> list[int]:
    """The titles that `wanted` fits best: exactly, but for case and marks, without the unit, or in part."""

    def bare(text: str) -> str:
        return words(text).replace(" ", "")

    key = bare(wanted)
    tests: list[Callable[[str], bool]] = [lambda title: title.strip() == wanted.strip()]
    if key:
        tests += [lambda title: bare(title) == key, lambda title: bare(split_unit(title)[0]) == key]
    if key and in_part:
        tests += [lambda title: f" {words(wanted)} " in f" {words(title)} "]
        tests += [lambda title: len(key) > 1 and key in bare(title)]
    for test in tests:
        if found := [index for index, title in enumerate(titles) if test(title)]:
            return found
    return []


def code_page(data: bytes, names: Sequence[str]) -> str:
    """The legacy code page in which most of `names` and of the words we know can be read.

    Statistical detectors go astray on a table of numbers with one or two accented letters.
    """
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:50])[:20_000]

    def known(encoding: str) -> int:
        text = unicodedata.normalize("NFKC", sample.decode(encoding, "replace")).lower()
        found = [match[0] for pattern in (POSITION, TIME) for match in pattern.finditer(text)]
        found += re.findall(r"\bμ[ms]\b|°c\b|prüf|länge", text)
        found += [name for name in names if unicodedata.normalize("NFKC", name).lower() in text] * 5
        return sum(not word.isascii() for word in found)

    return max(_CODE_PAGES, key=known)

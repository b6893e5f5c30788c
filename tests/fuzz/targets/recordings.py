"""A recording, through the reader and the meter to its summary. The first line stands for replay's flags."""

import json
import re

from axislife.errors import UserError
from axislife.recordings import Choices, TextRecording
from axislife.replay import measure, summarise
from tests.recordings.reading import AXIS, axis_of
from tests.recordings.test_exports import EXPORTS

_WITH_INPUTS = f"""{AXIS}
max_speed = "2 m/s"
forces = [{{ input = "force", direction = [0, 0, -1] }}, {{ force = ["9 N", "0 N", "0 N"], when = "grip" }}]
inputs.force = {{ scale = "1 N" }}
"""
AXES = {"plain": axis_of(), "inputs": axis_of(_WITH_INPUTS)}
_FLAGS = ("position", "unit", "time", "time_unit", "rate", "mark")


def _seed(content, flags, axis="plain"):
    lines = (content if isinstance(content, bytes) else content.encode()).splitlines(keepends=True)
    first = "|".join([axis, *(str(flags.get(name, "")) for name in _FLAGS)])
    return first.encode() + b"\n" + b"".join(lines[: max(8, len(lines) - 292) if len(lines) < 400 else 16])


_INPUTS = "Time (s),Position (mm),Force (kN),Grip\n" + "".join(f"0.0{n},{n * n},1.{n},on\n" for n in range(9))
SEEDS = [_seed(*export) for export in EXPORTS.values()]
SEEDS += [_seed(_INPUTS, {}, "inputs"), _seed(_INPUTS.encode("utf-16"), {"mark": "."})]
SEEDS.append(
    _seed("Date;x [in]\n" + "".join(f"Mon, {n} Mar 2025 1:05:00 PM +01;{n},5\n" for n in (1, 2, 9)), {})
)
_PIECES = re.compile(rb"\d+|[A-Za-z\x80-\xff]+|.", re.S)
_WORDS = sorted({piece for seed in SEEDS for piece in _PIECES.findall(seed) if not piece.isdigit()})
_ODD = "0 1 12 60 9999 1e19 1e308 1e-320 -1e19 nan inf 4294967296 ٣ ² ½ − 年 \0 \x1a \r \ufeff \x85 \u2028 ^ * \\"
_NUMBERS = [*(word.encode() for word in _ODD.split(" ")), b"9" * 20, b"9" * 400, b"0" * 4400, b""]


def check(data, folder):
    first, _, content = data.partition(b"\n")
    name, *words = (first.decode(errors="surrogateescape").split("|") + [""] * len(_FLAGS))[: 1 + len(_FLAGS)]
    flags = {flag: word or None for flag, word in zip(_FLAGS, words, strict=True)}
    flags["rate"] = flags["rate"] and {"1": 1e-6, "9": 1e6}.get(flags["rate"][0], 500.0)
    flags["mark"] = flags["mark"] and ("," if flags["mark"] == "," else ".")
    axis = AXES.get(name, AXES["plain"])
    path = folder / "trace.csv"
    path.write_bytes(content)
    try:
        recording = TextRecording(str(path), Choices(**flags), axis)
        wear = measure(axis, recording)
    except UserError:
        return
    assert min(wear.counters.values()) >= 0
    assert all(total >= 0 for sums in wear.damage.values() for total in sums)
    json.dumps(summarise(axis, wear, recording), allow_nan=False)


def mutate(data, chance):
    lines = data.splitlines(keepends=True) or [b""]
    at, how = chance.randrange(len(lines)), chance.random()
    if how < 0.15:
        source = chance.choice([data, chance.choice(SEEDS)]).splitlines(keepends=True)
        lines[at : at + chance.randint(0, 1)] = source[chance.randint(0, len(source)) :][
            : chance.randint(0, 3)
        ]
        return b"".join(lines)
    pieces = _PIECES.findall(lines[at]) or [b""]
    index = chance.randrange(len(pieces))
    old = pieces[index]
    new = chance.choice(_NUMBERS if chance.random() < (0.7 if old.isdigit() else 0.2) else _WORDS)
    if how < 0.3 and old:  # in every row, as a format would differ
        return b"".join(lines[:1] + [line.replace(old, new)[:5000] for line in lines[1:]])
    pieces[index] = chance.choice([new, new, old + new, old * chance.choice((2, 40, 2000))])
    lines[at] = b"".join(pieces)
    return b"".join(lines)

"""A recording, through the reader and the meter to its summary. The first line stands for replay's flags."""

import json

from axislife.errors import UserError
from axislife.recordings import Choices, TextRecording
from axislife.replay import summarise
from tests.fuzz.metering import check_blocks
from tests.fuzz.text_changes import mutator
from tests.recordings.faults import logged, text
from tests.recordings.reading import AXIS, axis_of
from tests.recordings.test_exports import EXPORTS
from tests.recordings.test_hard_logs import LAYOUTS, REFUSED
from tests.recordings.test_rotary import TABLE

_WITH_INPUTS = f"""{AXIS}
max_speed = "2 m/s"
forces = [{{ input = "force", direction = [0, 0, -1] }}, {{ force = ["9 N", "0 N", "0 N"], when = "grip" }}]
inputs.force = {{ scale = "1 N" }}
"""
DUTY = 'duty = { stroke = "1 m", speed = "1 m/s", acceleration = "4 m/s^2", deceleration = "2 m/s^2" }\n'
AXES = {
    "plain": axis_of(),
    "inputs": axis_of(_WITH_INPUTS),
    "duty": axis_of(AXIS + DUTY),
    "rotary": axis_of(TABLE),
}
_FLAGS = ("position", "unit", "time", "time_unit", "rate", "mark", "where", "wrap", "overruns")


def _seed(content, flags, axis="plain", lines=slice(None)):
    rows = (content if isinstance(content, bytes) else content.encode()).splitlines(keepends=True)
    words = flags | {"where": "".join(flags.get("where", ()))}
    first = "|".join([axis, *(str(words.get(name, "")) for name in _FLAGS)])
    return first.encode() + b"\n" + b"".join(rows[lines])


def _export(content, flags):
    count = len(content.splitlines())
    return _seed(content, flags, lines=slice(max(8, count - 292) if count < 400 else 16))


_INPUTS = "Time (s),Position (mm),Force (kN),Grip,Quality\n" + "".join(
    f"0.0{n},{n * n},1.{n},on,192\n" for n in range(9)
)
_MOVE = logged(0.01)[25:75]
SEEDS = [_export(*export) for export in EXPORTS.values()]
SEEDS += [_seed(*layout, lines=slice(12)) for layout in LAYOUTS.values()]
SEEDS += [
    _seed("".join(content.splitlines(True)[:3] + content.splitlines(True)[88:96]), {})
    for content, _ in REFUSED.values()
]
SEEDS += [
    _seed(_INPUTS, {}, "inputs"),
    _seed(_INPUTS.encode("utf-16"), {"mark": "."}),
    _seed("Date;x [in]\n" + "".join(f"Mon, {n} Mar 2025 1:05:00 PM +01;{n},5\n" for n in (1, 2, 9)), {}),
    _seed(text(logged(0.1)), {}, "duty"),
    _seed(text(_MOVE + _MOVE[30:]), {}, "duty"),
    _seed(text([(time // 0.016 * 0.016, x) for time, x in _MOVE]), {}),
    _seed(text([(time, _MOVE[n // 2 * 2][1]) for n, (time, _) in enumerate(_MOVE)]), {}),
    _seed(text([(time, round(900 * x) % 65536) for time, x in _MOVE], "t (s),x (um)", "{:.2f},{}"), {}),
    _seed(text([(time, 9 * x % 360) for time, x in _MOVE], "t (s),angle (deg)"), {"wrap": 360}, "rotary"),
    _seed(
        text([(n, n + 9 * (n > 20), 9 * (n > 20)) for n in range(40)], "", "{} 0.{:03} {}"),
        {"position": 2, "unit": "mm", "rate": 5, "overruns": 3},
    ),
]
mutate = mutator(SEEDS)


def check(data, folder):
    first, _, content = data.partition(b"\n")
    name, *words = (first.decode(errors="surrogateescape").split("|") + [""] * len(_FLAGS))[: 1 + len(_FLAGS)]
    flags = {flag: word or None for flag, word in zip(_FLAGS, words, strict=True)}
    flags["rate"] = flags["rate"] and {"1": 1e-6, "9": 1e6}.get(flags["rate"][0], 500.0)
    flags["wrap"] = flags["wrap"] and {"1": 1e-15, "9": 1e15}.get(flags["wrap"][0], 360.0)
    flags["mark"] = flags["mark"] and ("," if flags["mark"] == "," else ".")
    flags["where"] = (flags["where"],) if flags["where"] else ()
    check_file(content, folder, Choices(**flags), AXES.get(name, AXES["plain"]))


def check_file(content, folder, choices, axis):
    path = folder / "trace.csv"
    path.write_bytes(content)
    try:
        recording = TextRecording(str(path), choices, axis)
        wear = check_blocks(axis, recording)
    except UserError:
        return
    json.dumps(summarise(axis, wear, recording), allow_nan=False)

"""Changes to lines of the form `WORD JSON` that leave the JSON well-formed, so that they reach the logic."""

import contextlib
import json

from tests.node.plants import JUNK

_EDGES = [2**bits + step for bits in (30, 31, 53, 60, 63, 64) for step in (-1, 0)]
_ODD = [*JUNK, *_EDGES, 1, 2, 0.5, 1e-300, float("inf"), 10**60, False, [[]], {"": {}}]
_TEXTS = ["", " ", "speed", "screw", "A1", "roller", "x" * 65, "\0", "\n", "\ud800", "é", "a/b", "'--", "٣"]


def line(word, message):
    return word.encode() + b" " + json.dumps(message, separators=(",", ":")).encode()


def parts(data):
    """The word and the payload of each line."""
    return [text.partition(b" ")[::2] for text in data.split(b"\n")]


def mutate(data, chance):
    lines = data.split(b"\n")
    at = chance.randrange(len(lines))
    if chance.random() < 0.15:
        lines.insert(chance.randint(0, len(lines)), lines[at] if chance.random() < 0.5 else lines.pop(at))
    elif chance.random() < 0.05:
        del lines[at]
    else:
        word, _, payload = lines[at].partition(b" ")
        with contextlib.suppress(ValueError, RecursionError):
            root = [json.loads(payload)]
            _change(list(_places(root)), chance)
            lines[at] = line(word.decode(), root[0] if root else None)
    return b"\n".join(lines)


def _places(value):
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


def _change(places, chance):
    (holder, key), (other, other_key) = chance.choices(places, k=2)
    value, how = holder[key], chance.random()
    if how < 0.05:
        del holder[key]
    elif how < 0.1 and isinstance(holder, dict):
        holder[chance.choice(_TEXTS)] = holder.pop(key) if how < 0.08 else value
    elif how < 0.1:
        holder.append(value)
    elif how < 0.2:
        holder[key] = json.loads(json.dumps(other[other_key]))
    elif how < 0.35:
        holder[key] = chance.choice(_ODD)
    elif isinstance(value, bool):
        holder[key] = not value
    elif isinstance(value, int):
        scale = 10 ** chance.randint(1, 12)
        holder[key] = chance.choice(
            [0, value + 1, value - 1, value * 2, value * scale, value // scale, *_EDGES[5:7]]
        )
    elif isinstance(value, float):
        holder[key] = chance.choice([0.0, -value, value * 10.0 ** chance.randint(-20, 20)])
    elif isinstance(value, str):
        holder[key] = chance.choice([*_TEXTS, value[:-1], value + "1", value[::-1], value * 9])

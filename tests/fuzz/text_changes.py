"""Changes to lines of text that mostly keep their form: a number, a word or a line is swapped for another."""

import re

_PIECES = re.compile(rb"\d+|[A-Za-z\x80-\xff]+|.", re.S)
_ODD = "0 1 12 60 9999 1e19 1e308 1e-320 -1e19 nan inf 4294967296 ٣ ² ½ − 年 \0 \x1a \r \ufeff \x85 \u2028 ^ * \\"
_NUMBERS = [*(word.encode() for word in _ODD.split(" ")), b"9" * 20, b"9" * 400, b"0" * 4400, b""]


def mutator(seeds):
    words = sorted({piece for seed in seeds for piece in _PIECES.findall(seed) if not piece.isdigit()})
    return lambda data, chance: _changed(data, chance, seeds, words)


def _changed(data, chance, seeds, words):
    lines = data.splitlines(keepends=True) or [b""]
    at, how = chance.randrange(len(lines)), chance.random()
    if how < 0.15:
        source = chance.choice([data, chance.choice(seeds)]).splitlines(keepends=True)
        lines[at : at + chance.randint(0, 1)] = source[chance.randint(0, len(source)) :][
            : chance.randint(0, 3)
        ]
        return b"".join(lines)
    pieces = _PIECES.findall(lines[at]) or [b""]
    index = chance.randrange(len(pieces))
    old = pieces[index]
    new = chance.choice(_NUMBERS if chance.random() < (0.7 if old.isdigit() else 0.2) else words)
    if how < 0.3 and old:  # in every row, as a format would differ
        return b"".join(lines[:1] + [line.replace(old, new)[:5000] for line in lines[1:]])
    pieces[index] = chance.choice([new, new, old + new, old * chance.choice((2, 40, 2000))])
    lines[at] = b"".join(pieces)
    return b"".join(lines)

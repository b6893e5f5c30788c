"""A model name or order code, as `axislife catalog` and each part table of the plant file take it."""

import contextlib
import json
import re

from axislife.catalog import Catalog, NotFound
from axislife.catalog.search import described, search
from axislife.errors import UserError
from axislife.mechanics.predict import predict
from tests.catalog.test_names import NAMES
from tests.support.predicting import SPANS, axis_of

CATALOG = Catalog()
MODELS = sorted({entry.model for entry in CATALOG.entries})
TYPED = [*(name for names in NAMES.values() for name in names), "FT4030P1-150L", "KP3305KN-2-300-P(D)"]
SEEDS = [name.encode() for name in TYPED]
_PIECES = re.compile(r"\d+|[A-Za-z]{1,2}|.", re.S)
_WORDS = sorted({piece for name in TYPED for piece in _PIECES.findall(name)})
_WORDS += ["0", "1", "9" * 40, "٣", "²", "½", "\0", "ß", "ﷺ", "TBI", "THK", "-P2", "BLOCK"]


def check(data, folder):
    typed = data.decode(errors="surrogateescape")
    found = CATALOG.matches(typed)[0]
    for role in NAMES:
        if any(entry.serves_as(role) for entry in found):
            _predict(typed, role)
    if len(data) % 16 == 0:  # looking for the nearest names takes a hundred times as long as all the rest
        with contextlib.suppress(NotFound):
            json.dumps([described(entry) for entry in search(CATALOG, typed)[:5]], allow_nan=False)


def _predict(typed, role):
    table = {"model": typed} | (SPANS if role == "guide" else {})
    beside = {"screw": {"C": "9 kN", "C0": "20 kN", "lead": "10 mm"}} if role == "bearing" else {}
    with contextlib.suppress(UserError):
        summary = predict(axis_of(**{role: table}, **beside))
        json.dumps(summary, allow_nan=False)
        assert all(part["life_km"] is None or part["life_km"] > 0 for part in summary["parts"])


def mutate(data, chance):
    pieces = _PIECES.findall(data.decode(errors="surrogateescape"))
    at = chance.randint(0, len(pieces))
    if chance.random() < 0.2:
        pieces[:at] = chance.choice(MODELS)
    else:
        pieces[at : at + chance.randint(0, 1)] = chance.choices(_WORDS, k=chance.choice((0, 1, 1, 2)))
    return "".join(pieces).encode(errors="surrogateescape")

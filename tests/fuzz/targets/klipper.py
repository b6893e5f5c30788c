"""Klipper's messages, one a line, through its moves to the meter."""

import json
from pathlib import Path

from axislife.errors import UserError
from axislife.recordings.notes import Notes
from axislife.sources.klipper import KlipperClient
from axislife.sources.troubles import Troubles
from tests.fuzz.following import source_of
from tests.fuzz.metering import check_blocks
from tests.fuzz.text_changes import mutator

_SHIFTED = 'forces = [{ force = ["0 N", "0 N", "-9 N"], shift.y = "y" }]\ninputs.y = { scale = "1 mm" }\n'
AXIS, TABLE = source_of(
    'kind = "klipper"\nsocket = "s"\naxis.x = { position = "X", inputs.y = "Y" }', _SHIFTED
)
_MOVES = [
    [1.0, 0.1, 0.0, 1000.0, [0.0, 0.0, 0.0], [0.6, 0.8, 0.0]],
    [1.1, 0.2, 100.0, 0.0, [3.0, 4.0, 0.0], [0.6, 0.8, 0.0]],
    [1.3, 0.1, 100.0, -1000.0, [15.0, 20.0, 0.0], [0.6, 0.8, 0.0]],
    [9.0, 0.0, 0.0, 0.0, [250.0, 0.0, 0.0], [0.0, 0.0, 0.0]],
    [9.5, 1.0, 5.0, 0.0, [250.0, 0.0, 0.0], [-1.0, 0.0, 0.0]],
]
_ANSWERS = [
    {"id": 1, "result": {"process_id": 7}},
    {"id": 2, "result": {"status": {"toolhead": {"position": [0.0, 0.0, 0.0, 0.0], "print_time": 0.5}}}},
    {"id": 3, "result": {"status": {"configfile": {"settings": {"printer": {"kinematics": "delta"}}}}}},
    {"id": 4, "result": {}},
]
SEEDS = [
    "".join(json.dumps(message) + "\n" for message in messages).encode()
    for messages in (
        [*_ANSWERS, *({"params": {"data": [move]}} for move in _MOVES)],
        [{"params": {"data": _MOVES}}, _ANSWERS[0], {"id": 4, "error": {"message": "not ready"}}],
    )
]
mutate = mutator(SEEDS)


def check(data, folder):
    client = KlipperClient(TABLE, Path("unused"))
    for message in data.splitlines():
        try:
            client.take(message)
        except UserError:
            break
    check_blocks(AXIS, client.follower(AXIS, Notes(), Troubles()).take(client._moves))

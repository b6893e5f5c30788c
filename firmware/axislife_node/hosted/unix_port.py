"""The program that `axislife node run --micropython` starts.

Standard input carries frames: eight digits for the length of the JSON and eight for the number of samples, then
the JSON, and then a block's ticks and counts as 32-bit integers. The first frame holds the job and the
broker's settings, which keeps the password out of the process list. The pipe's end stops the node.
"""

# mypy: disable-error-code="attr-defined"

import json
import select
import sys
import time
from array import array

from ..links.mqtt_link import MqttLink
from .session import STOP, TURN_MS, Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, BinaryIO


def _frame(pipe: "BinaryIO") -> "Any":
    head = pipe.read(16)
    size, samples = (int(head[:8]), int(head[8:])) if len(head) == 16 else (0, 0)
    body, ticks, counts = pipe.read(size), pipe.read(4 * samples), pipe.read(4 * samples)
    if not size or len(body) != size or len(counts) != 4 * samples:
        return STOP
    message = json.loads(body)
    if samples:
        message[:2] = array("i", ticks), array("i", counts)
    return message


def main() -> None:
    with open(0, "rb") as pipe:
        start = _frame(pipe)
        if start == STOP:
            return
        arrivals = select.poll()
        arrivals.register(pipe, select.POLLIN)
        link = MqttLink(start["mqtt"], time.ticks_ms)
        session = Session(start["job"], link, time.ticks_ms, print)
        sys.exit(session.run(lambda: _frame(pipe) if arrivals.poll(TURN_MS) else None))

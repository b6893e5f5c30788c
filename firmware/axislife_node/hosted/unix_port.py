"""The program that `axislife node run --micropython` starts.

Standard input carries frames: eight digits for the length, then JSON. The first holds the job and the
broker's settings, which keeps the password out of the process list. Blocks follow. The pipe's end stops the node.
"""

# mypy: disable-error-code="attr-defined"

import json
import select
import sys
import time

from ..links.mqtt_link import MqttLink
from .session import STOP, TURN_MS, Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, BinaryIO


def _frame(pipe: "BinaryIO") -> "Any":
    head = pipe.read(8)
    size = int(head) if len(head) == 8 else 0
    body = pipe.read(size)
    return json.loads(body) if size and len(body) == size else STOP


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

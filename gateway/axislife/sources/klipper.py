"""The toolhead's moves from Klipper's API socket: each with its exact speed and acceleration.

Only `info`, `objects/query` and `motion_report/dump_trapq` are ever requested, and all three only read.
"""

import json
import math
import socket
import time
from pathlib import Path
from typing import Any

from axislife.errors import UserError
from axislife.plant import Axis
from axislife.plant.sources import KlipperTable
from axislife.recordings.notes import Notes, quoted
from axislife.sources.client import BATCH_S, TIMEOUT_S, Client, Pace
from axislife.sources.klipper_moves import Move, MoveFollower, parse_moves
from axislife.sources.troubles import Troubles

_END = b"\x03"  # of each message
_MOST_BYTES = 32 << 20  # in one message
_ASK_S = 1.0  # of silence, after which we ask whether it still runs
PATIENCE_S = 10.0  # it is slow to answer while it plans, and leaving early loses a batch
_OVERLAP_S = 1e-6
_INFO, _STATE, _SETTINGS, _MOVES = 1, 2, 3, 4  # the ids of our requests
_STRAIGHT = ("cartesian", "corexy", "corexz")  # the end of the names of kinematics whose rails are X, Y and Z


class KlipperClient(Client[Move]):
    loss = "moves until then may be missed, so the life may be too long"

    def __init__(self, table: KlipperTable, path: Path) -> None:
        self.where = str(path)
        self._table = table
        self._socket: socket.socket | None = None
        self._buffer = b""
        self._moves: list[Move] = []
        self._heard = self._asked = 0.0
        self._subscribed = False
        self._process: object = None
        self._until = -math.inf  # the end of the last move, on the printer's clock
        self._placed = False  # whether the followers know where the toolhead is
        self._fresh = False  # whether the printer's clock has yet to be compared with `_until`
        self._warnings: list[str] = []

    def follower(self, axis: Axis, notes: Notes, troubles: Troubles) -> MoveFollower:
        return MoveFollower(axis, self._table.axis[axis.name], notes)

    def pace(self) -> Pace:
        return Pace(None, "every move, with its exact speed and acceleration, so no rate limits it")

    def warnings(self) -> list[str]:
        return self._warnings

    def connect(self) -> None:
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(TIMEOUT_S)
        self._socket.connect(self.where)
        self._buffer, self._subscribed, self._fresh = b"", False, True
        self._heard = time.monotonic()
        self._request(_INFO, "info")
        self._ask_state()
        self._request(_SETTINGS, "objects/query", objects={"configfile": ["settings"]})
        self._request(_MOVES, "motion_report/dump_trapq", name="toolhead", response_template={"key": "moves"})
        while not self._subscribed:
            self._receive()

    def close(self) -> None:
        if self._socket:
            self._socket.close()

    def read(self) -> list[Move]:
        if not self._moves:
            self._receive()
        if time.monotonic() - max(self._heard, self._asked) > _ASK_S:
            self._ask_state()
        moves, self._moves = self._moves, []
        return moves

    def _ask_state(self) -> None:
        self._asked = time.monotonic()
        self._request(_STATE, "objects/query", objects={"toolhead": ["position", "print_time"]})

    def _request(self, number: int, method: str, **params: object) -> None:
        assert self._socket
        self._socket.sendall(json.dumps({"id": number, "method": method, "params": params}).encode() + _END)

    def _receive(self) -> None:
        assert self._socket
        self._socket.settimeout(BATCH_S)
        try:
            data = self._socket.recv(1 << 20)
        except TimeoutError:
            if time.monotonic() - self._heard > PATIENCE_S:
                raise TimeoutError("it has stopped answering") from None
            return
        if not data:
            raise ConnectionError("it has closed the connection, as it does to restart")
        self._heard = time.monotonic()
        *messages, self._buffer = (self._buffer + data).split(_END)
        if len(self._buffer) > _MOST_BYTES:
            raise UserError(f"it sends a message of more than {_MOST_BYTES >> 20} MB")
        for message in messages:
            self.take(message)

    def take(self, message: bytes) -> None:
        """One message, without its end."""
        try:
            self._dispatch(json.loads(message))
        except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
            raise UserError(
                "it does not speak as Klipper's API does: `socket` is klippy's -a option"
            ) from None

    def _dispatch(self, message: dict[str, Any]) -> None:
        number, result = message.get("id"), message.get("result") or {}
        status = result.get("status", {})
        if number == _MOVES:
            if error := message.get("error"):
                raise UserError(f"it is not ready to tell its moves, and says {quoted(error['message'])}")
            self._subscribed = True
        elif number == _INFO and result.get("process_id") != self._process:
            self._process, self._until = result.get("process_id"), -math.inf
        elif number == _STATE and (toolhead := status.get("toolhead", {})).get("position"):
            self._take_state(toolhead)
        elif number == _SETTINGS:
            self._warnings = _misfits(status.get("configfile", {}).get("settings") or {})
        elif number is None and "data" in message.get("params", {}):
            for move in parse_moves(message["params"]["data"]):
                if move.time + _OVERLAP_S >= self._until:  # a homing move can come again, cut short
                    self._moves.append(move)
                    self._until, self._placed = move.time + move.duration, True

    def _take_state(self, toolhead: dict[str, Any]) -> None:
        if self._fresh and (toolhead.get("print_time") or 0.0) + _OVERLAP_S < self._until:
            self._until = -math.inf  # it has restarted, and its clock with it
        if not self._placed:
            self._moves += parse_moves([[0, 0, 0, 0, toolhead["position"][:3], [0, 0, 0]]])
        self._fresh, self._placed = False, True


def _misfits(settings: dict[str, Any]) -> list[str]:
    kinematics = str(settings.get("printer", {}).get("kinematics", "cartesian"))
    found = []
    if not kinematics.endswith(_STRAIGHT):
        found.append(
            f"This printer's kinematics is {quoted(kinematics)}, whose carriages do not move as the toolhead's "
            "X, Y and Z do, so the lives are wrong. Count its motors' steps with a board."
        )
    if any(name.startswith("dual_carriage") for name in settings):
        found.append(
            "Klipper tells one position for both carriages of a dual carriage, so each is given the moves of both."
        )
    return found

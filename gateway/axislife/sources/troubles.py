"""What is wrong with a live source at present: for the log at once, and for the node's health once it lasts."""

import time
from collections import deque

_REPEAT_S = 60.0  # a trouble that comes and goes is logged no more often
_LONGEST = 450  # characters; the gateway refuses a node's health with much longer sentences


class Troubles:
    """A subject is an axis's name, or "" for all axes, and what of it is in trouble.

    The connection's thread writes, and others read.
    """

    def __init__(self) -> None:
        self._present: dict[tuple[str, str], tuple[float, str]] = {}
        self._logged: dict[tuple[str, str], float] = {}
        self._lines: deque[str] = deque(maxlen=100)

    def begin(self, axis: str, what: str, sentence: str) -> None:
        subject, now = (axis, what), time.monotonic()
        since, earlier = self._present.get(subject, (now, ""))
        self._present[subject] = (since, sentence)
        if sentence != earlier and (subject not in self._logged or now - self._logged[subject] > _REPEAT_S):
            self._logged[subject] = now
            self._lines.append(sentence)

    def end(self, axis: str, what: str) -> None:
        self._present.pop((axis, what), None)

    def lasting(self, axis: str, seconds: float) -> str | None:
        """The oldest trouble of this axis, if it has lasted so long."""
        own = [trouble for (name, _), trouble in self._present.copy().items() if name in ("", axis)]
        return min(own)[1][:_LONGEST] if own and time.monotonic() - min(own)[0] >= seconds else None

    def news(self) -> list[str]:
        """The sentences that no earlier call gave."""
        return [self._lines.popleft() for _ in range(len(self._lines))]

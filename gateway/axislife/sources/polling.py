"""The pace of a client that must ask for each sample."""

import time
from collections import deque
from collections.abc import Iterator

from axislife.sources.client import BATCH_S, Pace, per_second


class Polls:
    def __init__(self, rate: float) -> None:
        self._period = 1 / rate
        self._due = 0.0
        self._answers: deque[float] = deque(maxlen=1000)

    def batch(self) -> Iterator[None]:
        """Yields whenever a poll is due, for BATCH_S."""
        end = time.monotonic() + BATCH_S
        while True:
            time.sleep(max(0.0, min(self._due, end) - time.monotonic()))
            if self._due > end:
                return
            yield
            # A late answer puts off the next poll, so that two samples never crowd together.
            self._due = max(self._due + self._period, time.monotonic() + self._period / 2)

    def answered(self) -> None:
        self._answers.append(time.monotonic())

    def pace(self) -> Pace:
        answers = self._answers
        if len(answers) < 2 or answers[-1] == answers[0]:
            return Pace(1.0, "1 poll a second or fewer")
        rate = (len(answers) - 1) / (answers[-1] - answers[0])
        return Pace(rate, f"{per_second(rate)} polls a second")

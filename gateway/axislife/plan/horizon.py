"""The span of time that a plan covers."""

from dataclasses import dataclass
from datetime import datetime

from axislife.maintenance import iso
from axislife.units import DAY

PLAN_DAYS = 92  # the longest quarter
ROUND_DAYS = 14
GROUP_DAYS = 14
MAX_DAYS = 3660


def moment(stamp: str) -> float:
    return datetime.fromisoformat(stamp).timestamp()


@dataclass(frozen=True)
class Horizon:
    now: float
    days: float

    @property
    def end(self) -> float:
        return self.now + self.days * DAY

    def stamp(self, time: float) -> str:
        """No work can be planned for the past, so that is now."""
        return iso(max(time, self.now)) or "2000-01-01T00:00:00Z"  # under a clock that was never set

    def occurrences(self, first: float, every_days: float | None) -> int:
        """Of a job that is first due at `first`."""
        if first > self.end:
            return 0
        return 1 + int((self.end - max(first, self.now)) / (every_days * DAY)) if every_days else 1

"""What is left of a part at the recent rate of damage."""

from typing import NamedTuple

from axislife.maintenance.history import History, Stretch
from axislife.mechanics.rating import rate
from axislife.mechanics.summary import Json
from axislife.plant import Axis, Part
from axislife.units import DAY

WEEK = 7 * DAY
# Long enough to even out the jobs of a month, and short enough to follow a lasting change.
WINDOW_DAYS = 28


class Remaining(NamedTuple):
    """Metres and calendar seconds. None is unknown or unbounded."""

    distance: float | None = None
    time: float | None = None
    shortest: float | None = None
    longest: float | None = None


class Forecast:
    """Rests on whole weeks, so that it is the same on any weekday; in the first week, on whole days."""

    def __init__(self, history: History) -> None:
        self._whole = history.whole()
        days = min(WINDOW_DAYS, int(self._whole.seconds / DAY))
        self.days = days - days % 7 or days
        self.week = history.last(WEEK)
        self.recent = history.last(self.days * DAY) if self.days else self._whole

    @property
    def pace(self) -> float | None:
        """Metres a second, pauses included."""
        return self.recent.wear.travel / self.recent.seconds if self.days else None

    def remaining(self, axis: Axis, part: Part, used: float) -> Remaining:
        """The range is that of three rates: the window's, the last week's and the whole history's."""
        if used >= 1:
            return Remaining(0.0, 0.0, 0.0, 0.0)
        if not self.days:
            return Remaining()

        def lasts(stretch: Stretch, spent: float) -> float | None:
            return (1 - used) * stretch.seconds / spent if spent > 0 else None

        recent = rate(axis, part, self.recent.wear)
        time = lasts(self.recent, recent.used)
        others = [lasts(stretch, rate(axis, part, stretch.wear).used) for stretch in (self.week, self._whole)]
        known = [seconds for seconds in (time, *others) if seconds]
        return Remaining(
            (1 - used) * recent.life if recent.life else None,
            time,
            min(known, default=None),
            max(known) if len(known) == 3 else None,
        )

    def summary(self) -> Json:
        pace, note = self.pace, None
        if pace is None:
            note = "There is too little history for a forecast: it takes a day."
        elif pace <= 0:
            note = f"The axis has not moved in {self.days} day(s), so there is no due date."
        elif self.days < 7:
            note = (
                f"The forecast rests on only {self.days} day(s), and may swing until there is a whole week."
            )
        return {"days": self.days or None, "km_per_day": pace and pace * DAY / 1000, "note": note}

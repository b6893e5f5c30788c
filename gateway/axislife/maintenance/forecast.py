"""What is left of a part at the recent rate of damage."""

from typing import NamedTuple

from axislife.maintenance.timeline import WearSpan, WearTimeline
from axislife.maintenance.times import iso, local
from axislife.mechanics.rating import PartLife, rate
from axislife.plant import Axis, Part
from axislife.status.monitored import ForecastBasis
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

    def __init__(self, history: WearTimeline, held: bool = False, changed: float | None = None) -> None:
        """`held` says that the history is cut off at the last movement. `changed` is when the machine last changed."""
        self._held = held
        self.time = history.end.time  # dates run from here, so that a silence moves none of them
        self._whole = history.whole()
        days = min(WINDOW_DAYS, int(self._whole.seconds / DAY))
        self.days = days - days % 7 or days
        self.week = history.last(WEEK)
        self.recent = history.last(self.days * DAY) if self.days else self._whole
        self._change = None if changed is None else WearSpan(self.time - changed, history.wear_since(changed))

    @property
    def pace(self) -> float | None:
        """Metres a second, pauses included."""
        return self.recent.wear.travel / self.recent.seconds if self.days else None

    def due(self, seconds: float | None) -> float | None:
        return None if seconds is None else self.time + seconds

    def remaining(self, axis: Axis, part: Part, own: PartLife) -> Remaining:
        """The range spans three rates: the window's, the last week's, and the long-run pace at `own` mean load."""
        used = own.used
        if used >= 1:
            return Remaining(0.0, 0.0, 0.0, 0.0)
        # A span that reaches back past a change of the machine holds loads that may be too light.
        change = self._change
        present = rate(axis, part, change.wear).life if change else None

        def capped(stretch: WearSpan, life: float | None) -> float | None:
            return (
                min(life, present)
                if life and present and change and stretch.seconds > change.seconds
                else life
            )

        if not self.days:
            return Remaining(own.life and (1 - used) * min(own.life, present or own.life))

        def lasts(stretch: WearSpan, life: float | None) -> float | None:
            life, travel = capped(stretch, life), stretch.wear.travel
            return (1 - used) * life / travel * stretch.seconds if life and travel > 0 else None

        recent = capped(self.recent, rate(axis, part, self.recent.wear).life)
        time = lasts(self.recent, recent)
        weekly = lasts(self.week, rate(axis, part, self.week.wear).life)
        known = [seconds for seconds in (time, weekly, lasts(self._whole, own.life or recent)) if seconds]
        return Remaining(
            (1 - used) * recent if recent else None,
            time,
            min(known, default=None),
            max(known) if len(known) == 3 else None,
        )

    def summary(self) -> ForecastBasis:
        pace, note = self.pace, None
        if pace is None:
            note = "There is too little history for a forecast: it takes a day."
        elif self._held:
            note = f"The axis has not moved since {local(iso(self.time))}. The dates are as if it had run on."
        elif pace <= 0:
            note = f"The axis has not moved in {self.days} day(s), so there is no due date."
        elif self.days < 7:
            note = (
                f"The forecast rests on only {self.days} day(s), and may swing until there is a whole week."
            )
        return {"days": self.days or None, "km_per_day": pace and pace * DAY / 1000, "note": note}

"""What is left of a part at the recent rate of damage."""

from typing import NamedTuple

from axislife.maintenance.timeline import WearSpan, WearTimeline
from axislife.maintenance.times import iso, local
from axislife.mechanics.rating import PartLife, rate
from axislife.mechanics.rotation import part_turns
from axislife.mechanics.wear import Wear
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


def _turning_wear(axis: Axis, part: Part, own: PartLife, wear: Wear) -> float:
    """The share of a life that a span without travel takes: at the part's mean load, if it has one."""
    if own.life and own.turn:
        return (part_turns(axis, part, wear) or 0.0) * own.turn / own.life
    return rate(axis, part, wear).used


class Forecast:
    """Rests on whole weeks, so that it is the same on any weekday; in the first week, on whole days."""

    def __init__(self, history: WearTimeline, held: bool = False, changed: float | None = None) -> None:
        """`held` says that the history is cut off at the last movement. `changed` is when the machine last changed."""
        self._held = held
        self.time = history.end.time  # dates run from here, so that a silence moves none of them
        self._whole = history.whole()
        if held and self._whole.seconds < DAY:  # it stopped on its first day, and keeps that day's dates
            self._whole = self._whole._replace(seconds=DAY)
        days = min(WINDOW_DAYS, int(self._whole.seconds / DAY))
        self.days = days - days % 7 or days
        self.week = self._last(history, WEEK)
        self.recent = self._last(history, self.days * DAY)
        self._change = None if changed is None else WearSpan(self.time - changed, history.wear_since(changed))

    def _last(self, history: WearTimeline, seconds: float) -> WearSpan:
        return history.last(seconds) if 0 < seconds < self._whole.seconds else self._whole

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
        change = self._change
        present = rate(axis, part, change.wear).life if change else None
        if not self.days:
            return Remaining(own.life and (1 - used) * min(own.life, present or own.life))

        def lasts(span: WearSpan, life: float | None) -> tuple[float | None, float | None]:
            """Metres and seconds, if it goes on as in `span`, where a new part would last for `life`."""
            if life and present and change and span.seconds > change.seconds:
                life = min(life, present)  # from before a change of the machine, the loads may be too light
            if life and (travel := span.wear.travel) > 0:
                return (1 - used) * life, (1 - used) * life / travel * span.seconds
            turning = _turning_wear(axis, part, own, span.wear) if axis.table.rotation else 0.0
            return life and (1 - used) * life, (1 - used) / turning * span.seconds if turning else None

        recent = rate(axis, part, self.recent.wear).life
        distance, time = lasts(self.recent, recent)
        _, weekly = lasts(self.week, rate(axis, part, self.week.wear).life)
        _, ever = lasts(self._whole, own.life or recent)
        known = sorted(filter(None, (time, weekly, ever)))
        return Remaining(distance, time, known[0] if known else None, known[2] if len(known) == 3 else None)

    def summary(self, turning: bool) -> ForecastBasis:
        """`turning` says that the shaft has turned in the window."""
        pace, note = self.pace, None
        if pace is None:
            note = "There is too little history for a forecast: it takes a day."
        elif self._held:
            note = f"The axis has not moved since {local(iso(self.time))}. The dates are as if it had run on."
        elif pace <= 0 and turning:
            note = f"The shaft has only turned for {self.days} day(s), so only the parts that this wears have a date."
        elif pace <= 0:
            note = f"The axis has not moved in {self.days} day(s), so there is no due date."
        elif self.days < 7:
            note = (
                f"The forecast rests on only {self.days} day(s), and may swing until there is a whole week."
            )
        return {"days": self.days or None, "km_per_day": pace and pace * DAY / 1000, "note": note}

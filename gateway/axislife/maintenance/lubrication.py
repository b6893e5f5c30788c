"""Lubrication is due by distance or by time, whichever comes first."""

from axislife.ledger import Done, Leaps
from axislife.maintenance.forecast import Forecast
from axislife.maintenance.timeline import WearTimeline, elapsed
from axislife.maintenance.times import iso
from axislife.plant.maintenance import Lubrication
from axislife.status.lubrication import LubricationInterval, LubricationStatus
from axislife.units import DAY


def lubrication(
    history: WearTimeline,
    interval: tuple[float, float],
    done: Done | None,
    forecast: Forecast,
    now: float,
    leaps: Leaps,
) -> LubricationInterval:
    """Since the greasing that was `done`, or else since monitoring began."""
    distance, time = interval
    whole, last = history.end.wear, done.at if done else None
    travel, counted = (whole.travel, elapsed(whole)) if last is None else history.run_since(last)
    began = history.first_start if last is None else last
    aged_from = began - kept_leaps(history, done, leaps)
    # The node's own clock runs on where the gateway's has been put back.
    seconds = max(0.0, now - aged_from - leaps.wild(began), counted)
    distance_left = max(0.0, distance - travel)
    due = min(aged_from, history.end.time - counted if counted else began) + time
    if not distance_left:
        due = min(due, max(began, forecast.time))
    elif (pace := forecast.pace) and pace > 0:
        due = min(due, max(began, forecast.time) + distance_left / pace)
    return {
        "used": max(travel / distance, seconds / time),
        "remaining_km": distance_left / 1000,
        "remaining_days": max(0.0, time - seconds) / DAY,
        "due": iso(due),
        "last": iso(last),
        "interval_km": distance / 1000,
        "interval_days": time / DAY,
    }


def kept_leaps(history: WearTimeline, done: Done | None, leaps: Leaps) -> float:
    return leaps.kept(done.at, done.id) if done else leaps.kept(history.first_start)


def not_greased(table: Lubrication) -> LubricationInterval:
    """For a part that takes no grease: the axis's interval, of which none is ever used."""
    km, days = table.distance / 1000, table.time / DAY
    return LubricationInterval(
        used=0.0,
        remaining_km=km,
        remaining_days=days,
        due=None,
        last=None,
        interval_km=km,
        interval_days=days,
    )


def most_urgent(parts: list[LubricationInterval]) -> LubricationStatus:
    """The axis's lubrication, from that of its parts."""
    worst = max(parts, key=lambda part: part["used"])
    return {
        "used": worst["used"],
        "remaining_km": min(part["remaining_km"] for part in parts),
        "remaining_days": min(part["remaining_days"] for part in parts),
        "due": min((part["due"] for part in parts if part["due"]), default=None),
        "last": worst["last"],
    }

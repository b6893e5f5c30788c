"""Searching, ordering and counting the fleet."""

from axislife.maintenance import urgency
from axislife.status.monitored import AxisStatus
from axislife.web.responses import Fleet

STATES = ("critical", "warning", "ok", "unknown")


def _state(status: AxisStatus) -> str:
    if status["alerts"]:
        return str(status["alerts"][0]["level"])
    return "unknown" if status["node"]["state"] == "never" else "ok"


def _matches(status: AxisStatus, words: list[str]) -> bool:
    names = [status["axis"], status["machine"], *(part["ratings"]["model"] for part in status["parts"])]
    text = " ".join(filter(None, names)).casefold()
    return all(word in text for word in words)


def fleet(statuses: list[AxisStatus], search: str, by_urgency: bool, limit: int | None) -> Fleet:
    words = search.casefold().split()
    matching = [status for status in statuses if not words or _matches(status, words)]
    if by_urgency:
        matching.sort(key=urgency)
    states = [_state(status) for status in statuses]
    return {
        "axes": matching[:limit],
        "as_of": max((status["as_of"] for status in statuses if status["as_of"]), default=None),
        "matching": len(matching),
        "counts": {name: states.count(name) for name in STATES},
    }

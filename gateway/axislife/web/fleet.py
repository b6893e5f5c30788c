"""Searching, ordering and counting the fleet."""

from axislife.maintenance import urgency
from axislife.mechanics.summary import Json

STATES = ("critical", "warning", "ok", "unknown")


def _state(status: Json) -> str:
    if status["alerts"]:
        return str(status["alerts"][0]["level"])
    return "unknown" if status["node"]["state"] == "never" else "ok"


def _matches(status: Json, words: list[str]) -> bool:
    names = [status["axis"], status["machine"], *(part["ratings"]["model"] for part in status["parts"])]
    text = " ".join(filter(None, names)).casefold()
    return all(word in text for word in words)


def fleet(statuses: list[Json], search: str, by_urgency: bool, limit: int | None) -> Json:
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

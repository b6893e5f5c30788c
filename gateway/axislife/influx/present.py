"""Each axis's present state, as rows that are overwritten: live within seconds, at the cost of a row an hour."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from axislife.influx.database import BATCH_LINES, Database
from axislife.influx.lines import present_lines
from axislife.status.monitored import AxisStatus

ROW_SECONDS = 3600  # dashboards look back twice as far


class _Row(NamedTuple):
    time: float
    news: int
    shape: int


class Present:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._rows: dict[str, _Row] = {}
        self._seen: dict[str, AxisStatus] = {}  # most of a large plant's are the very same as last time

    def write(self, statuses: Iterable[AxisStatus], now: float) -> None:
        """Writes the axes that have news."""
        lines: list[str] = []
        rows: dict[str, _Row] = {}
        seen = {status["axis"]: status for status in statuses}
        for name, status in seen.items():
            if status is not self._seen.get(name) and (row := self._next_row(status, now)):
                rows[name] = row
                lines += present_lines(status, row.time)
            if len(lines) >= BATCH_LINES:
                self._database.write(lines)
                lines.clear()
        self._database.write(lines)
        self._rows |= rows
        self._seen = seen

    def _next_row(self, status: AxisStatus, now: float) -> _Row | None:
        last, news = self._rows.get(status["axis"]), _news(status)
        if last and last.news == news:
            return None
        # Overwriting cannot take a field away, so a figure that becomes unknown needs a new row.
        shape = _shape(status)
        same_row = last and last.shape == shape and 0 <= now - last.time < ROW_SECONDS
        return _Row(last.time if last and same_row else now, news, shape)


def _news(status: AxisStatus) -> int:
    """Each minute is news too, because lubrication also falls due at rest."""
    minute = status["as_of"] and status["as_of"].rpartition(":")[0]
    figures = [status["travel_km"], status["live"], status["alerts"], status["node"], status["warnings"]]
    return hash((minute, repr(figures), _services(status)))


def _services(status: AxisStatus) -> tuple[object, ...]:
    return tuple((part["replaced"], part["lubrication"]["last"]) for part in status["parts"])


def _shape(status: AxisStatus) -> int:
    groups: list[Mapping[str, object]] = [status, status["forecast"], status["live"], status["node"]]
    groups.append(status["condition"])
    groups += [group for part in status["parts"] for group in (part, part["lubrication"])]
    known = tuple(name for group in groups for name, value in group.items() if value is not None)
    return hash((known, _services(status)))

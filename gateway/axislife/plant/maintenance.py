"""The [alerts] table, and an axis's `lubrication` and `earlier`."""

from axislife.plant.fields import Duration, Length, Secret, Table
from axislife.units import DAY


class Alerts(Table):
    notify: tuple[Secret, ...] = ()


class Lubrication(Table):
    distance: Length = 100e3
    time: Duration = 180 * DAY


class Earlier(Table):
    """Use before monitoring began."""

    travel: Length | None = None
    hours: Duration | None = None

"""What runs beside the gateway's event loop: the page, the feed to InfluxDB and the embedded broker.

The first two are slow to import, so only what is used is loaded.
"""

import contextlib
import logging
from collections.abc import Callable, Iterator, Mapping

from axislife.broker.embedded import EmbeddedBroker
from axislife.ledger import Clock
from axislife.plant import Plant
from axislife.status.monitored import AxisStatus

log = logging.getLogger(__name__)


class Servers:
    def __init__(self, plant: Callable[[], Plant], clock: Clock, web: bool) -> None:
        self.broker = None if plant().mqtt.url else EmbeddedBroker(plant())
        self._plant = plant
        self._clock = clock
        self._web = web
        self._feeding = False
        self._statuses: Mapping[str, AxisStatus] = {}
        self._parts = contextlib.ExitStack()

    @contextlib.contextmanager
    def running(
        self, statuses: Mapping[str, AxisStatus], health: Callable[[], Mapping[str, object]]
    ) -> Iterator[None]:
        self._statuses = statuses
        with self._parts as parts:
            if self._web:
                from axislife.web import serve

                address = parts.enter_context(
                    serve(self._plant(), self._clock, statuses, health, self._plant)
                )
                log.info("The page is at http://%s/", address.local)
            self._start_feed()
            if self.broker:
                parts.callback(self.broker.stop)
                self.broker.start()
            yield

    def prepare(self, plant: Plant) -> Callable[[], None]:
        """Raises UserError where a server could not serve this plant. Call the result once it is in force."""
        if self._web:
            from axislife.web.access import Access

            Access.of(plant)
        if plant.influxdb:
            from axislife.influx.database import Database

            Database(plant, plant.influxdb).close()
        configuration = self.broker.configuration(plant) if self.broker else ""

        def reconfigure() -> None:
            if self.broker:
                self.broker.reconfigure(configuration)
            self._start_feed()

        return reconfigure

    def _start_feed(self) -> None:
        """Once it runs, it follows the plant by itself."""
        if self._plant().influxdb and not self._feeding:
            from axislife.influx.feed import feed

            self._parts.enter_context(feed(self._plant, self._clock, self._statuses))
            self._feeding = True

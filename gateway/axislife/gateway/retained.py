"""Keeps the broker's retained load models and discovery messages in step with the plant."""

import logging
from collections.abc import Callable, Iterable

from axislife.broker.topics import Topics
from axislife.gateway.home_assistant import discovery
from axislife.gateway.link import Link
from axislife.ledger import Damaged, Ledger, LedgerError
from axislife.plant import Plant
from axislife_core.reporting.protocol import encode

log = logging.getLogger(__name__)
_KEY = "retained"


class RetainedMessages:
    """The ledger remembers what was published, since an axis may also leave the plant while no gateway runs."""

    def __init__(self, plant: Callable[[], Plant], link: Link, ledger: Ledger) -> None:
        self._plant = plant
        self._link = link
        self._ledger = ledger
        self._topics = Topics.of(plant())

    async def publish(self, names: Iterable[str]) -> None:
        """For these axes, each as it is at its turn: a reload may come in between."""
        publish, topics = self._link.publish, self._topics
        for name in list(names):
            if axis := self._plant().axes.get(name):
                await publish(topics.axis(name, "model"), encode(axis.model), retain=True)
                if self._plant().mqtt.home_assistant:
                    await publish(topics.discovery(name), encode(discovery(topics, axis)), retain=True)
        try:
            await self._clear_leftovers()
        except Damaged:
            raise
        except LedgerError as error:
            log.debug("Leftovers are cleared at the next connection: %s", error)

    async def _clear_leftovers(self) -> None:
        """A model stays, as another gateway may have taken its axis over. So does all under an earlier site."""
        plant, topics = self._plant(), self._topics
        prefix = topics.discovery_prefix if plant.mqtt.home_assistant else None
        present = {"site": topics.site, "discovery": prefix, "axes": list(plant.axes)}
        earlier = self._ledger.get(_KEY)
        if earlier == present:
            return
        leftovers: list[str] = []
        if earlier and earlier["site"] == topics.site:
            gone = [name for name in earlier["axes"] if name not in plant.axes]
            if earlier["discovery"]:
                announced = Topics(topics.site, earlier["discovery"])
                leftovers += map(
                    announced.discovery, gone if earlier["discovery"] == prefix else earlier["axes"]
                )
            # Only now: Home Assistant logs errors for a device whose state is empty.
            leftovers += [topics.axis(name, "state") for name in gone]
        if all([await self._link.publish(topic, b"", retain=True) for topic in leftovers]):
            self._ledger.put(_KEY, present)

"""Runs the real gateway, broker and nodes on one simulated clock."""

import contextlib
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, Self

from axislife.broker.connection import node_connection
from axislife.demo.habits import HABITS, look_after
from axislife.demo.machine import Machine
from axislife.errors import UserError
from axislife.gateway.daemon import GatewayDaemon
from axislife.host.paho_link import PahoLink
from axislife.ledger import Ledger
from axislife.maintenance import plant_status
from axislife.plant import Axis, Plant
from axislife.plant.loading import Duty
from axislife.recordings.blocks import MASK
from axislife.status.monitored import AxisStatus
from axislife.units import DAY
from axislife_node.loop.channel import Channel
from axislife_node.loop.main_loop import MainLoop
from axislife_node.storage.store import Store

HISTORY_DAYS = 112  # whole weeks, so that the plant is in the same state on whichever weekday it starts
_PATIENCE_SECONDS = 90


class Moment(NamedTuple):
    day: int  # since the plant was new
    axes: list[AxisStatus]


class Demo:
    """For `with`. The plant is new HISTORY_DAYS before the real now."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._today = time.time()
        self._began = self._now = self._today - HISTORY_DAYS * DAY
        self._daemon = GatewayDaemon(plant, self._clock)
        self._machines: dict[str, Machine] = {}

    def _clock(self) -> float:
        return self._now

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as parts:
            self._gateway = parts.enter_context(ThreadPoolExecutor(1, "gateway")).submit(self._daemon.run)
            parts.callback(self._daemon.stop)
            self._await(self._daemon.ready.is_set, "the gateway did not start")
            self._ledger = parts.enter_context(Ledger.write(self._plant.data, self._clock))
            axes = self._plant.axes.values()
            self._nodes = {
                axis.name: self._node(axis, axis.table.duty, parts) for axis in axes if axis.table.duty
            }
            self._await(self._step_nodes, "the nodes did not reach the gateway")
            self._await(self._booked, "the nodes' reports did not arrive")
            self._parts = parts.pop_all()
        return self

    def __exit__(self, *error: object) -> None:
        self._parts.close()

    def catch_up(self) -> Iterator[Moment]:
        """Goes through the history a day at a time, as fast as this computer can."""
        for day in range(1, HISTORY_DAYS + 1):
            self._now = self._began + day * DAY
            self._await(self._booked, "the nodes' reports did not arrive")
            yield self._moment()

    def carry_on(self, speed: float) -> Iterator[Moment]:
        """For ever, in steps of about a second. `speed` is in simulated seconds a second."""
        last = time.monotonic()
        while True:
            time.sleep(1)
            passed, last = time.monotonic() - last, time.monotonic()
            self._now += min(passed * speed, DAY)
            self._step_nodes()
            self._check_gateway()
            yield self._moment()

    def _node(self, axis: Axis, duty: Duty, parts: contextlib.ExitStack) -> MainLoop:
        machine = self._machines[axis.name] = Machine(duty, HABITS[axis.name], self._clock, self._today)
        channel = Channel(axis.name, axis.model, machine, Store(str(self._plant.file("nodes"))), 0.0)
        link = PahoLink(node_connection(self._plant, axis.name))
        node = MainLoop([channel], link, lambda: int(self._now * 1000) & MASK)
        parts.callback(link.close)
        return node

    def _step_nodes(self) -> bool:
        """Whether all of them have heard from the gateway."""
        for node in self._nodes.values():
            node.step()
        return all(node.status == "online" for node in self._nodes.values())

    def _booked(self) -> bool:
        """Steps the nodes whose report is still to come: it may be waiting for the answer to an earlier one."""
        reported = {name for name, (at, _) in self._ledger.axes.live().items() if at >= self._now}
        waiting = [node for name, node in self._nodes.items() if name not in reported]
        for node in waiting:
            node.step()
        return not waiting

    def _moment(self) -> Moment:
        plant = self._daemon.plant
        statuses = plant_status(plant, self._ledger, self._ledger.now())
        for status in statuses:
            look_after(self._ledger, plant.axes[status["axis"]], status)
        for name, machine in self._machines.items():
            greasings = self._ledger.service.standing(name, self._now).lubricated.values()
            machine.greased = max((done.at for done in greasings), default=self._began)
        return Moment(int((self._now - self._began) / DAY + 1e-6), statuses)

    def _await(self, condition: Callable[[], bool], failure: str) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not condition():
            self._check_gateway()
            if time.monotonic() > deadline:
                raise UserError(f"{failure} within {_PATIENCE_SECONDS} seconds")
            time.sleep(0.005)

    def _check_gateway(self) -> None:
        """Raises whatever has ended it."""
        if self._gateway.done():
            self._gateway.result()

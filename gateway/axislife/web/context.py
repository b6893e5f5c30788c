"""What the routes work with: the plant, the gateway's live view, and connections to the ledger."""

import contextlib
import queue
from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, Self

from fastapi import Depends, HTTPException, Path, Query, Request

from axislife.ledger import Clock, Ledger
from axislife.maintenance import plant_status
from axislife.plant import Axis, Plant
from axislife.status.monitored import AxisStatus

HealthCheck = Callable[[], Mapping[str, Any]]
PresentPlant = Callable[[], Plant]

# Requests take turns with these, which bounds their share of the interpreter.
_LEDGERS = 2
_WAIT_SECONDS = 10
# Beside the booking of a larger plant, rating all axes for each request would take seconds.
RATED_AFRESH = 100


def busy() -> HTTPException:
    return HTTPException(503, "the gateway is busy with other requests", {"Retry-After": "5"})


class WebContext:
    def __init__(
        self, present: PresentPlant, clock: Clock, statuses: Mapping[str, AxisStatus], health: HealthCheck
    ) -> None:
        self._present = present
        self._watched = statuses
        self.health = health
        self._clock = clock
        self._free: queue.LifoQueue[Ledger] = queue.LifoQueue()

    @property
    def plant(self) -> Plant:
        """The one in force. A reload may replace it between two reads."""
        return self._present()

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as opened:
            for _ in range(_LEDGERS):
                self._free.put(opened.enter_context(Ledger.write(self.plant.data, self._clock)))
            self._opened = opened.pop_all()
        return self

    def __exit__(self, *error: object) -> None:
        self._opened.close()

    @contextlib.contextmanager
    def ledger(self) -> Iterator[Ledger]:
        try:
            ledger = self._free.get(timeout=_WAIT_SECONDS)
        except queue.Empty:
            raise busy() from None
        try:
            yield ledger
        finally:
            self._free.put(ledger)

    def now(self) -> float:
        with self.ledger() as ledger:
            return ledger.now()

    def statuses(self, only: str | None = None) -> list[AxisStatus]:
        """In the plant file's order."""
        plant = self.plant
        return self.statuses_of(plant, plant.select(only))

    def statuses_of(self, plant: Plant, axes: list[Axis]) -> list[AxisStatus]:
        """Many axes are as the alert watch last rated them."""
        found = dict(self._watched) if len(axes) > RATED_AFRESH else {}
        if missing := [axis for axis in axes if axis.name not in found]:
            with self.ledger() as ledger:
                rated = plant_status(plant, ledger, ledger.now(), missing)
            found |= {status["axis"]: status for status in rated}
        return [found[axis.name] for axis in axes]


async def _context(request: Request) -> WebContext:
    context: WebContext = request.app.state.context
    return context


TheContext = Annotated[WebContext, Depends(_context)]


def axis_named(context: WebContext, name: str) -> Axis:
    if found := context.plant.axes.get(name):
        return found
    raise HTTPException(404, f'the plant has no axis "{name[:64]}"')


async def _axis(
    context: TheContext, axis: Annotated[str, Path(description="Its name in the plant file.")]
) -> Axis:
    return axis_named(context, axis)


async def _only_axis(
    context: TheContext, axis: Annotated[str | None, Query(description="Only this axis.")] = None
) -> str | None:
    return None if axis is None else axis_named(context, axis).name


TheAxis = Annotated[Axis, Depends(_axis)]
OnlyAxis = Annotated[str | None, Depends(_only_axis)]

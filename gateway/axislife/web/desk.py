"""What the routes work with: the plant, the gateway's live view, and connections to the ledger."""

import contextlib
import queue
from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Self

from fastapi import Depends, HTTPException, Path, Query, Request

from axislife.ledger import Clock, Ledger
from axislife.maintenance import plant_status
from axislife.mechanics.summary import Json
from axislife.plant import Axis, Plant

Health = Callable[[], Json]

# Requests take turns with these, which bounds their share of the interpreter. One export leaves one for the page.
_LEDGERS = 2
_WAIT_SECONDS = 10
# Beside the booking of a larger plant, rating all axes for each request would take seconds.
RATED_AFRESH = 100


class Desk:
    def __init__(self, plant: Plant, clock: Clock, statuses: Mapping[str, Json], health: Health) -> None:
        self.plant = plant
        self._watched = statuses
        self.health = health
        self._clock = clock
        self._free: queue.LifoQueue[Ledger] = queue.LifoQueue()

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
            raise HTTPException(
                503, "the gateway is busy with other requests", {"Retry-After": "5"}
            ) from None
        try:
            yield ledger
        finally:
            self._free.put(ledger)

    def statuses(self, only: str | None = None) -> list[Json]:
        """In the plant file's order. Many axes are as the alert watch last rated them."""
        axes = self.plant.select(only)
        found = dict(self._watched) if len(axes) > RATED_AFRESH else {}
        if missing := [axis for axis in axes if axis.name not in found]:
            with self.ledger() as ledger:
                rated = plant_status(self.plant, ledger, ledger.now(), missing)
            found |= {status["axis"]: status for status in rated}
        return [found[axis.name] for axis in axes]


async def _desk(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


TheDesk = Annotated[Desk, Depends(_desk)]


async def _axis(desk: TheDesk, axis: Annotated[str, Path(description="Its name in the plant file.")]) -> Axis:
    if axis not in desk.plant.axes:
        raise HTTPException(404, f'the plant has no axis "{axis[:64]}"')
    return desk.plant.axes[axis]


async def _only_axis(
    desk: TheDesk, axis: Annotated[str | None, Query(description="Only this axis.")] = None
) -> str | None:
    return None if axis is None else (await _axis(desk, axis)).name


TheAxis = Annotated[Axis, Depends(_axis)]
OnlyAxis = Annotated[str | None, Depends(_only_axis)]

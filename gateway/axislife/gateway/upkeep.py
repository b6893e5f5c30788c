"""The gateway's slow chores: the ledger's clock and history, and the embedded broker."""

import asyncio
import itertools
import logging
from collections.abc import Callable

from axislife.broker.embedded import EmbeddedBroker
from axislife.errors import UserError
from axislife.ledger import Damaged, Ledger, LedgerError, checkpoint_silent
from axislife.maintenance import thin_history
from axislife.plant import Plant
from axislife.units import DAY

log = logging.getLogger(__name__)
_ROUNDS_PER_SWEEP = 10
_THIN_SECONDS = DAY / 4
_UNREACHABLE_ROUNDS = 30


def correct_clock(ledger: Ledger) -> None:
    if seconds := ledger.correct_clock():
        log.warning("The clock was wrong: what it stamped is moved by %+.1f days", seconds / DAY)


def _warn_of_lag(ledger: Ledger) -> None:
    state = ledger.clock_state()
    if state.time - state.wall > DAY:
        days = (state.time - state.wall) / DAY
        log.warning(
            "This computer's clock is %.0f days behind the ledger, which keeps its own time: set it", days
        )


async def tend_ledger(ledger: Ledger, plant: Callable[[], Plant]) -> None:
    """A little each second, so that booking never waits long."""
    unthinned: list[str] = []
    thinned = 0.0
    for round_ in itertools.count(1):
        await asyncio.sleep(1)
        try:
            correct_clock(ledger)
            if round_ % _ROUNDS_PER_SWEEP == 0:
                checkpoint_silent(ledger)
            if unthinned:
                thin_history(plant(), ledger, unthinned.pop())
            elif abs(ledger.now() - thinned) > _THIN_SECONDS:
                _warn_of_lag(ledger)
                unthinned, thinned = ledger.axes.names(), ledger.now()
        except Damaged:
            raise
        except LedgerError as error:
            log.debug("Upkeep waits: %s", error)


async def tend_broker(broker: EmbeddedBroker, connected: Callable[[], bool]) -> None:
    """Starts it again if it has ended, cannot store, or lets nobody in."""
    unreachable = 0
    while True:
        await asyncio.sleep(1)
        unreachable = 0 if connected() else unreachable + 1
        if broker.sound and unreachable < _UNREACHABLE_ROUNDS:
            continue
        log.warning("The embedded broker has failed; starting it again")
        unreachable = 0
        try:
            await asyncio.to_thread(broker.start)
        except (UserError, OSError) as error:
            log.error("%s", error)
            await asyncio.sleep(5)

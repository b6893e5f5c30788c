"""Writes all that the ledger holds, whether or not a gateway runs."""

import logging
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from axislife.errors import UserError
from axislife.influx.database import Database, Unavailable
from axislife.influx.history import HistoryCopy
from axislife.influx.lines import format_line
from axislife.influx.present import ROW_SECONDS, Present
from axislife.influx.progress import Progress
from axislife.ledger import Ledger, sole_gateway
from axislife.maintenance import plant_status
from axislife.plant import Plant

log = logging.getLogger(__name__)

T = TypeVar("T")
_BUSY = (429, 503)
_TRIES = 10
_NEWS_SECONDS = 10


def rebuild(plant: Plant, ledger: Ledger, database: Database) -> None:
    """Changes nothing in the ledger, and deletes no point but those that it has just written."""
    _patiently(partial(database.write, [format_line()]))
    now = ledger.now()
    # A running gateway goes on overwriting rows that it began within the hour, which a newer one would hide.
    stamp = now - ROW_SECONDS if _gateway_runs(plant) else now
    _patiently(partial(Present(database).write, plant_status(plant, ledger, now), stamp))
    history = HistoryCopy(plant, ledger, database, Progress())
    told = time.monotonic()
    while _patiently(history.step):
        if time.monotonic() - told > _NEWS_SECONDS:
            told = time.monotonic()
            log.info("%s points so far", f"{database.written:,}")


def _gateway_runs(plant: Plant) -> bool:
    try:
        with sole_gateway(plant.data):
            return False
    except UserError:
        return True


def _patiently(attempt: Callable[[], T]) -> T:
    """Waits for a server that is busy, but not for one that is wrong."""
    tries = 0
    while True:
        try:
            return attempt()
        except Unavailable as error:
            if error.cause not in _BUSY or (tries := tries + 1) == _TRIES:
                raise UserError(str(error)) from None
            pause = error.retry_after or tries
            log.info("%s; trying again in %.0f s", error, pause)
            time.sleep(pause)

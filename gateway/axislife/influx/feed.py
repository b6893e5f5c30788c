"""Keeps InfluxDB up to date, from a thread and a ledger connection of its own."""

import contextlib
import logging
import threading
import time
from collections.abc import Callable, Iterator, Mapping

from axislife.errors import UserError
from axislife.influx.database import WRITE_SECONDS, Database, Unavailable
from axislife.influx.history import HistoryCopy
from axislife.influx.lines import format_line
from axislife.influx.present import Present
from axislife.influx.progress import Progress, digest
from axislife.ledger import CLOCK_SET, Clock, Ledger, LedgerError
from axislife.plant import Plant
from axislife.status.monitored import AxisStatus

log = logging.getLogger(__name__)

TICK_SECONDS = 2.0
_LONGEST_PAUSE = 25 - WRITE_SECONDS  # with a write that times out, still a try in every 30 s
_SAVE_SECONDS = 60
_PARTING_SECONDS = 6


@contextlib.contextmanager
def feed(plant: Callable[[], Plant], clock: Clock, statuses: Mapping[str, AxisStatus]) -> Iterator[None]:
    """`plant` gives the one in force, and `statuses` holds the latest status of each axis.

    Nothing that InfluxDB does can hold up the caller.
    """
    if table := plant().influxdb:
        Database(plant(), table).close()  # a wrong setting is the caller's to tell
    worker = _Feed(plant, clock, statuses)
    thread = threading.Thread(target=worker.run, name="influx", daemon=True)
    thread.start()
    try:
        yield
    finally:
        worker.stop.set()
        thread.join(_PARTING_SECONDS)


class _Feed:
    _database: Database  # these two belong to the plant that is being followed
    _present: Present

    def __init__(self, plant: Callable[[], Plant], clock: Clock, statuses: Mapping[str, AxisStatus]) -> None:
        self.stop = threading.Event()
        self._plant = plant
        self._clock = clock
        self._statuses = statuses
        self._said: set[object] = set()  # the causes of the present outage
        self._pause = 0.0  # before the next try; 0 while all is well
        self._writing = False

    def run(self) -> None:
        while not self.stop.is_set():
            plant = self._plant()
            if not plant.influxdb:
                self.stop.wait(TICK_SECONDS)
                continue
            try:
                self._database = Database(plant, plant.influxdb)
                self._present = Present(self._database)
                with contextlib.closing(self._database), Ledger.write(plant.data, self._clock) as ledger:
                    self._follow(plant, ledger)
            except Exception as error:  # no fault may end the thread in silence
                self._wait_out(error)

    def _follow(self, plant: Plant, ledger: Ledger) -> None:
        """Until the gateway stops or another plant is in force."""
        progress = Progress.load(ledger, digest(self._database.identity))
        history = HistoryCopy(plant, ledger, self._database, progress)
        progress.save(ledger)  # a new rating is noted before any point is written under it
        saved = time.monotonic()
        while not self.stop.is_set() and self._plant() is plant:
            began = time.monotonic()
            try:
                more = self._round(ledger, history)
                if began - saved > _SAVE_SECONDS:
                    saved = began
                    progress.save(ledger)
            except (Unavailable, LedgerError) as error:
                self._wait_out(error)
            else:
                # A backlog takes at most half of the time, and leaves the rest to booking.
                self.stop.wait(min(time.monotonic() - began, TICK_SECONDS) if more else TICK_SECONDS)
        deadline = time.monotonic() + _PARTING_SECONDS / 2
        with contextlib.suppress(Unavailable):  # the next start catches up
            while (
                self.stop.is_set()
                and not self._pause
                and self._round(ledger, history)
                and time.monotonic() < deadline
            ):
                pass
        progress.save(ledger)

    def _round(self, ledger: Ledger, history: HistoryCopy) -> bool:
        """Returns whether a backlog is left."""
        now = ledger.now()
        if now < CLOCK_SET:  # the ledger will move these stamps once it learns the date
            raise Unavailable(
                f"{self._database} gets nothing while this computer's clock is not set", "clock"
            )
        if not self._writing:
            self._database.write([format_line()])
        self._present.write(list(self._statuses.values()), now)
        more = history.step()
        if not self._writing:
            log.info("Writing to %s", self._database)
        self._writing, self._pause = True, 0.0
        self._said.clear()
        return more

    def _wait_out(self, error: Exception) -> None:
        cause, wanted = (
            (error.cause, error.retry_after) if isinstance(error, Unavailable) else (type(error), 0.0)
        )
        if cause not in self._said:
            self._said.add(cause)
            expected = isinstance(error, Unavailable | UserError)
            log.warning("%s. InfluxDB will catch up from the ledger.", error, exc_info=not expected)
        self._writing, self._pause = False, min(max(2 * self._pause, TICK_SECONDS), _LONGEST_PAUSE)
        self.stop.wait(max(self._pause, wanted))

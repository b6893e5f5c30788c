"""Decides when an edited plant is taken up, and says why where it is not."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from dataclasses import replace

from axislife.broker.access import login
from axislife.broker.credentials import load_credentials
from axislife.errors import UserError
from axislife.gateway.plant_files import PlantFiles, Stamps, lost_its_end
from axislife.ledger import Damaged, Ledger, LedgerError
from axislife.plant import Plant
from axislife.plant.fields import Hidden, Table
from axislife.plant.gateway import Mqtt

log = logging.getLogger(__name__)

POLL_SECONDS = 0.5  # files must also have been still for this long
SHORTENED_SECONDS = 5.0  # for the rest of a file that has only lost its end
_FIXED = {
    "gateway": ("data", "listen", "site"),
    "mqtt": tuple(key for key in Mqtt.model_fields if key != "node_url"),
}

TakeUp = Callable[[Plant], Awaitable[None]]  # puts it in force, or raises UserError and changes nothing


class Reloader:
    """`warnings` is for any thread."""

    def __init__(self, files: PlantFiles, plant: Plant) -> None:
        self._files = files
        self._started = {"gateway": plant.gateway, "mqtt": plant.mqtt}
        self._text = files.text  # of the plant in force
        self._due = False
        self._refusal: list[str] = []
        self._notes = _without_login(plant)

    @property
    def warnings(self) -> list[str]:
        return self._refusal + self._notes

    async def run(self, ledger: Ledger, take_up: TakeUp) -> None:
        self._note(self._notes)
        before: Stamps = {}
        while True:
            await asyncio.sleep(POLL_SECONDS)
            stamps = self._files.stamps()
            if stamps == before and (self._due or self._files.edited):
                await self._try_reload(take_up)
            before = stamps

    async def _try_reload(self, take_up: TakeUp) -> None:
        self._due = False
        try:
            await self._reload(take_up)
        except Damaged:
            raise
        except LedgerError as error:
            self._due = True
            self._refuse(f"The edited plant file waits until the ledger can be written: {error}.")
        except UserError as error:
            self._refuse(f"The edited plant file is refused, and the old one stays in force: {error}")
        except Exception as error:
            log.exception("The plant file could not be taken up")
            self._refuse(
                f"The edited plant file could not be taken up ({type(error).__name__}): see the log."
            )

    async def _reload(self, take_up: TakeUp) -> None:
        files = self._files
        written = await asyncio.to_thread(files.load)
        if lost_its_end(files.text, self._text):
            deadline = time.monotonic() + SHORTENED_SECONDS
            while not files.edited and time.monotonic() < deadline:
                await asyncio.sleep(POLL_SECONDS)
        plant, held_back = self._with_fixed_settings(written)
        notes = held_back + await asyncio.to_thread(_without_login, plant)
        if files.edited:
            return  # it is read again once it is still
        await take_up(plant)
        self._text, self._refusal = files.text, []
        log.info(
            "Reloaded %s; it has %d %s", files.path, len(plant.axes), "axes" if plant.names[1:] else "axis"
        )
        self._note(notes)

    def _with_fixed_settings(self, plant: Plant) -> tuple[Plant, list[str]]:
        """The plant with the settings of the start where they cannot change, and the sentence that says so."""
        tables, changed = {}, []
        for name, keys in _FIXED.items():
            old, new = self._started[name], getattr(plant, name)
            changed += [f"{name}.{key}" for key in keys if _setting(old, key) != _setting(new, key)]
            tables[name] = new.model_copy(update={key: getattr(old, key) for key in keys})
        note = f"Restart the gateway for the change to {', '.join(changed)}. The rest of the plant file is in force."
        return replace(plant, gateway=tables["gateway"], mqtt=tables["mqtt"]), [note] if changed else []

    def _refuse(self, sentence: str) -> None:
        if self._refusal != [sentence]:
            log.error("%s", sentence)
        self._refusal = [sentence]

    def _note(self, notes: list[str]) -> None:
        for note in notes:
            log.warning("%s", note)
        self._notes = notes


def _setting(table: Table, key: str) -> object:
    value = getattr(table, key)
    return value.reveal() if isinstance(value, Hidden) else value


def _without_login(plant: Plant) -> list[str]:
    """The broker turns such a node away, and nothing else would show why it never reports."""
    credentials = None if plant.mqtt.username else load_credentials(plant)
    lacking = [name for name in plant.axes if credentials and login(plant, name) not in credentials.passwords]
    if not lacking:
        return []
    more = f" and {len(lacking) - 3} more" if lacking[3:] else ""
    return [
        f"There is no MQTT login for {', '.join(lacking[:3])}{more}: run `axislife credentials {plant.path}`."
    ]

"""The catalogue's ratings as the ledger first used them, so that a later catalogue re-rates nothing unannounced."""

from axislife.ledger.ledger import Ledger
from axislife.plant import Plant
from axislife.plant.catalogued import changed_ratings

_KEY = "pins"


def pinned(plant: Plant, ledger: Ledger) -> Plant:
    """The plant with the ledger's ratings. A writable ledger pins the models that it has not met."""
    pins = ledger.get(_KEY, {})
    if ledger.writable and plant.listed.keys() - pins.keys():
        with ledger.transaction():
            pins = {**plant.listed, **ledger.get(_KEY, {})}
            ledger.put(_KEY, pins)
    return plant.pinned(pins)


def adopt(plant: Plant, ledger: Ledger) -> list[str]:
    """Pins the present ratings of the plant's models, and says what that changes."""
    with ledger.transaction():
        pins = ledger.get(_KEY, {})
        ledger.put(_KEY, {**pins, **plant.listed})
    changes = {key: changed_ratings(pins.get(key, now), now) for key, now in plant.listed.items()}
    return [f"{key}: {change}" for key, change in changes.items() if change]

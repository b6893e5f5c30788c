"""Thins an axis's history without moving any of its figures."""

from axislife.ledger import Ledger, thin
from axislife.maintenance.status import rate_axes
from axislife.plant import Plant


def thin_history(plant: Plant, ledger: Ledger, name: str) -> None:
    """Spares each checkpoint that the status reads, for as long as it does. The axis may have left the plant."""
    with ledger.transaction():
        with ledger.history.noting_reads() as read:
            if name in plant.axes:
                rate_axes(plant, ledger, ledger.now(), [plant.axes[name]])
        thin(ledger, name, read)

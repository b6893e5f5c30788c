"""How much of the ledger InfluxDB has. It is stored in the ledger, so that a restore takes it back too."""

import hashlib
from dataclasses import dataclass, field
from typing import Self

from axislife.influx.lines import FORMAT
from axislife.ledger import Ledger

_KEY = "influx"


def digest(*things: object) -> str:
    return hashlib.sha256(repr(things).encode()).hexdigest()[:12]


@dataclass
class Progress:
    """Lagging behind the truth does no harm: a point that is written again replaces itself."""

    target: str = ""  # a digest of the server and the bucket
    format: int = FORMAT
    cursors: dict[str, int] = field(default_factory=dict)  # by log
    # By axis:
    ratings: dict[str, str] = field(default_factory=dict)  # a digest of all that its history was rated by
    newest: dict[str, float] = field(default_factory=dict)  # the time of the last checkpoint written
    pending: dict[str, float] = field(default_factory=dict)  # the time from which history is to be written

    @classmethod
    def load(cls, ledger: Ledger, target: str) -> Self:
        """For another bucket or format, everything is yet to be written."""
        stored = ledger.get(_KEY, {})
        return (
            cls(**stored) if (stored.get("target"), stored.get("format")) == (target, FORMAT) else cls(target)
        )

    def save(self, ledger: Ledger) -> None:
        if ledger.get(_KEY) != vars(self):
            ledger.put(_KEY, vars(self))

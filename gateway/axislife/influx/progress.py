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
    # Of renames:
    moves: list[str] = field(default_factory=list)  # the keys of those that are followed
    moved: list[str] = field(default_factory=list)  # the axes whose logs are being copied again
    moved_cursors: dict[str, int] = field(default_factory=dict)

    @classmethod
    def load(cls, ledger: Ledger, target: str) -> Self:
        """For another bucket or format, everything is yet to be written."""
        stored = ledger.get(_KEY, {})
        if (stored.get("target"), stored.get("format")) != (target, FORMAT):
            return cls(target)
        if "moves" not in stored:
            # The first release took other digests, so all is written again. Only a history that has changed may be
            # deleted for that: InfluxDB has points that the ledger has thinned out.
            records = ledger.axes.many(list(stored["newest"]))
            stored["newest"] = {
                name: time for name, time in stored["newest"].items() if records[name].corrected
            }
        return cls(**stored)

    def save(self, ledger: Ledger) -> None:
        if ledger.get(_KEY) != vars(self):
            ledger.put(_KEY, vars(self))

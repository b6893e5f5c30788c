"""When to write the totals to flash: often enough to bound the loss, seldom enough for the flash to last.

Time earns one save in each PERIOD_MS, and that is the most that is ever written on average. A short pause
may use only a full allowance, which leaves a reserve for the long standstill before a machine is switched off.
"""

PERIOD_MS = 240000
LATEST_MS = 270000  # after the first unsaved travel, whether or not the axis has stopped
IDLE_MS = 3600000  # with nothing new but time and loads at rest
_ALLOWANCE_MS = 3 * PERIOD_MS
_PAUSE_MS = 500
_STANDSTILL_MS = 5000


class Schedule:
    def __init__(self) -> None:
        self._earned_ms = _ALLOWANCE_MS
        self._since_save_ms = 0
        self._unsaved_ms = 0
        self._still_ms = 0

    def due(self, ms: int, unsaved: bool, moving: bool) -> bool:
        """Lets `ms` pass. `unsaved` is whether there is travel that flash lacks."""
        self._earned_ms = min(self._earned_ms + ms, _ALLOWANCE_MS)
        self._since_save_ms += ms
        self._still_ms = 0 if moving else min(self._still_ms + ms, _STANDSTILL_MS)
        if not unsaved:
            return self._since_save_ms >= IDLE_MS and not moving
        self._unsaved_ms += ms
        return (
            self._unsaved_ms >= LATEST_MS
            or (self._still_ms >= _PAUSE_MS and self._earned_ms >= _ALLOWANCE_MS)
            or (self._still_ms >= _STANDSTILL_MS and self._earned_ms >= PERIOD_MS)
        )

    def saved(self) -> None:
        self._earned_ms = max(0, self._earned_ms - PERIOD_MS)
        self._since_save_ms = self._unsaved_ms = 0

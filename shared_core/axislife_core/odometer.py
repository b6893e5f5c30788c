"""Travel and strokes, each behind its own hysteresis."""


class Hysteresis:
    """Follows a position from one turning point to the next, and ignores what stays within a band."""

    def __init__(self) -> None:
        self.direction = 0  # until the position first leaves the band
        self._above = self._below = 0  # the distances to the lowest and the highest place since it last led

    def follow(self, step: int, band: float) -> int:
        """The signed distance that counts. Leaving the band counts all the way from the turning point."""
        above, below = self._above + step, self._below - step
        if self.direction > 0:
            counted = -below if below < 0 or below > band else 0
        elif self.direction < 0:
            counted = above if above < 0 or above > band else 0
        else:
            counted = above if above > band else -below if below > band else 0
            above, below = max(0, above), max(0, below)
        if counted:
            self.direction = 1 if counted > 0 else -1
            above = below = 0
        self._above, self._below = above, below
        return counted

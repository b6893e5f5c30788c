"""Travel and strokes, each behind its own hysteresis."""


class Hysteresis:
    """Follows a position from one turning point to the next, and ignores what stays within a band."""

    def __init__(self) -> None:
        self.direction = 0  # until the position first leaves the band
        self._ahead = 0  # of the furthest place in that direction; before that, of the lowest place
        self._range = 0  # from the lowest place to the highest, until there is a direction

    def follow(self, step: int, band: float) -> int:
        """The signed distance that counts. Leaving the band counts all the way from the turning point."""
        direction = self.direction
        if direction:
            ahead = self._ahead + step * direction
            if -band <= ahead <= 0:
                self._ahead = ahead
                return 0
            if ahead < 0:
                self.direction = -direction
            self._ahead = 0
            return ahead * direction
        above = self._ahead + step
        counted = above if above > band else above - self._range if self._range - above > band else 0
        if counted:
            self.direction, self._ahead = 1 if counted > 0 else -1, 0
        else:
            self._ahead, self._range = max(0, above), max(self._range, above) - min(0, above)
        return counted

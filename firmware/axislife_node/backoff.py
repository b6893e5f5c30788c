"""Waiting without sleeping, on a millisecond clock that wraps."""

_MASK = 0x3FFFFFFF


def since(now: int, then: int) -> int:
    """The milliseconds from `then` to `now`, for spans under 12 days."""
    return (now - then) & _MASK


class Backoff:
    """Due at first. Each `wait` is twice as long as the last, up to `longest_ms`; without that, all are equal."""

    def __init__(self, first_ms: int, longest_ms: int = 0) -> None:
        self._first_ms = first_ms
        self._longest_ms = longest_ms or first_ms
        self._from = 0
        self._ms = 0

    def due(self, now: int) -> bool:
        return since(now, self._from) >= self._ms

    def wait(self, now: int) -> None:
        self._from = now
        self._ms = min(2 * self._ms or self._first_ms, self._longest_ms)

    def reset(self) -> None:
        self._ms = 0

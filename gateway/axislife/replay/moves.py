"""Which moves do the damage: like moves are pooled, and so are the phases of all moves."""

from dataclasses import dataclass, field, replace

from axislife.replay.stretches import Stretch, added

MOST_KINDS = 100
PAUSE_S = 0.05  # a shorter rest does not end a move
SETTLING = 20e-6  # m; a creep of less after a move is part of the rest
STEADY = 0.1  # m/s²; less than this is no speeding up or braking
PHASES = ("Speeding up", "Steady speed", "Braking")


@dataclass
class Moves:
    """One move from rest or reversal to the next, or several like it. SI units."""

    first: float = 0.0  # the time of the first
    direction: int = 0
    count: int = 0
    travel: float = 0.0
    speed: float = 0.0  # the highest
    acceleration: float = 0.0  # the highest
    damage: list[float] = field(default_factory=list)

    def join(self, other: "Moves") -> None:
        self.count += other.count
        self.travel += other.travel
        self.speed = max(self.speed, other.speed)
        self.acceleration = max(self.acceleration, other.acceleration)
        self.damage = added(self.damage, other.damage)

    def resembles(self, move: "Moves") -> bool:
        """The damage tells a hard or laden move from a gentle one of the same length."""
        return (
            self.direction == move.direction
            and _within(self.travel / self.count, move.travel, 1.1)
            and _within(self.speed, move.speed, 1.25)
            and _within(sum(self.damage) / self.count, sum(move.damage), 1.4)
        )


def _within(a: float, b: float, factor: float) -> bool:
    return max(a, b) <= factor * min(a, b)


class MoveLog:
    """A reversal of no more than `stroke` metres is part of the move around it."""

    def __init__(self, stroke: float) -> None:
        self.kinds: list[Moves] = []
        self.others = Moves()  # the most harmless kinds, once there are too many
        self.phases = {name: Moves() for name in PHASES}
        self._stroke = stroke
        self._open: Moves | None = None
        self._back: Moves | None = None  # a reversal that may yet become the next move
        self._ended = 0.0

    def add(self, stretch: Stretch) -> None:
        if not stretch.travel:
            return
        start, end = stretch.start, stretch.start + stretch.duration
        speed = max(abs(stretch.speed_at(start)), abs(stretch.speed_at(end)))
        piece = Moves(
            start,
            stretch.direction,
            0,
            abs(stretch.travel),
            speed,
            abs(stretch.acceleration),
            [*stretch.damage],
        )
        along = stretch.acceleration * stretch.direction
        self.phases[PHASES[0 if along > STEADY else 2 if along < -STEADY else 1]].join(piece)
        if self._open and piece.travel < SETTLING and speed < 0.02 * self._open.speed:
            self._open.join(piece)
            return
        if start - self._ended > PAUSE_S:
            self.finish()
        self._ended = end
        self._extend(piece)

    def _extend(self, piece: Moves) -> None:
        if not self._open:
            self._open = replace(piece, count=1)
            return
        if self._back:
            self._back.join(piece)
        back = self._back = self._back or piece
        if piece.direction == self._open.direction:
            self._open.join(back)
            self._back = None
        elif back.travel > min(self._stroke, self._open.travel):
            self._pool(self._open)
            self._open, self._back = replace(back, count=1), None

    def finish(self) -> None:
        """Ends the move under way."""
        if self._open:
            if self._back:
                self._open.join(self._back)
            self._pool(self._open)
        self._open = self._back = None

    def _pool(self, move: Moves) -> None:
        if kind := next((kind for kind in self.kinds if kind.resembles(move)), None):
            kind.join(move)
            return
        if len(self.kinds) == MOST_KINDS:
            least = min(range(MOST_KINDS), key=lambda index: sum(self.kinds[index].damage))
            self.others.join(self.kinds.pop(least))
        self.kinds.append(move)

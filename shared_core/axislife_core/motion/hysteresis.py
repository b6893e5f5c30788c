"""Travel and strokes, each behind its own hysteresis.

The odometer follows the fitted motion with this, and a board's sampling step follows every count with it. So the
state is an array of integers, in whatever unit of length the steps have.
"""

from ..native import kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

# A state has two hystereses, which begin at these indexes. The second one follows what the first one counts.
TRAVEL, STROKE = 0, 4
BAND = 0  # a reversal within this is ignored
DIRECTION = 1  # 0 until the position first leaves the band
AHEAD = 2  # of the furthest place in that direction, so never positive; before that, of the lowest place
RANGE = 3  # from the lowest place to the highest, until there is a direction
# The other fields. The caller takes the two counts away.
STROKE_LENGTH, SHORT_LENGTH, STROKES, SHORT_STROKES = 8, 9, 10, 11
FIELDS = 12

LONGEST = 1 << 28  # of a step, a band and a stroke


@kernel
def follow(state: "Ints", step: int) -> int:
    """The signed travel that a step adds. Leaving a band counts all the way from the turning point."""
    travel = turned = 0
    at = TRAVEL
    while at <= STROKE and step != 0:
        band = state[at + BAND]
        direction = state[at + DIRECTION]
        if direction != 0:
            ahead = state[at + AHEAD] + step * direction
            if ahead <= 0 and ahead >= 0 - band:
                step = 0
            else:
                step = ahead * direction
                ahead = 0
        else:
            ahead = state[at + AHEAD] + step
            width = state[at + RANGE]
            step = ahead if ahead > band else ahead - width if width - ahead > band else 0
            state[at + RANGE] = (width if width > ahead else ahead) - (ahead if ahead < 0 else 0)
            if step != 0 or ahead < 0:
                ahead = 0
        state[at + AHEAD] = ahead
        if step != 0 and step * direction <= 0:
            state[at + DIRECTION] = 1 if step > 0 else -1
            turned = at
        if at == TRAVEL:
            travel = step
        at += STROKE
    length = state[STROKE_LENGTH]
    if turned == STROKE:
        state[STROKES] += 1
        if length != 0 and length < state[SHORT_LENGTH]:
            state[SHORT_STROKES] += 1
        length = 0
    if length < LONGEST:
        state[STROKE_LENGTH] = length + (step if step > 0 else 0 - step)
    return travel

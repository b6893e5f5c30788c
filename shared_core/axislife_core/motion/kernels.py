"""The loops over a track's points, in 32-bit integers. `Track` and `spline` say what their results mean.

No speed is ever formed, since it would need more digits than there are. A step Δx that took Δt is stretched to
another time Δt' instead, as `scaled(Δx, Δt', Δt)`, and all comparisons are made between lengths.
"""

from ..native import kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

FAR = 1 << 28  # no place on a track, and no result of `scaled`, is further from zero

_HALF_WORD = 1 << 15
_DIGIT_BITS = 10  # long multiplication takes a time as two digits of this size
_TWO_DIGITS = 1 << 2 * _DIGIT_BITS
# Spans that differ by less than these powers of two weigh alike in a bend, and in a difference of two bends.
_EVEN_US, _VERY_EVEN_US = 64, 8
_LONG_RUN = 8  # points, from which a run is tried only at every third point until one misses


@kernel
def scaled(length: int, us: int, per_us: int) -> int:
    """length × us / per_us, rounded, and limited to ±FAR. Times over a second lose their last bits."""
    if length < _HALF_WORD and length > -_HALF_WORD and us < _HALF_WORD:
        length = (length * us + (per_us >> 1)) // per_us
    elif us != per_us:
        while (us | per_us) >= _TWO_DIGITS:
            us = (us + 1) >> 1
            per_us = (per_us + 1) >> 1
        whole = length // per_us
        most = 2 * FAR // us
        if whole > most or whole < 0 - most:
            return FAR if whole > 0 else -FAR
        rest = length - whole * per_us
        upper = rest * (us >> _DIGIT_BITS)
        carry = upper // per_us
        lower = ((upper - carry * per_us) << _DIGIT_BITS) + rest * (us & (1 << _DIGIT_BITS) - 1)
        length = whole * us + (carry << _DIGIT_BITS) + (lower + (per_us >> 1)) // per_us
    return FAR if length > FAR else -FAR if length < -FAR else length


@kernel
def run_end(times: "Ints", places: "Ints", first: int, end: int, tolerance: int) -> int:
    """The last point, up to `end`, that the parabola from `first` foretells. It is fitted anew as it grows.

    With the slopes s₁ from the first point to the middle one and s₂ from there to the last, Newton's form is
        x(t) = x_last + s₂·(t − t_last) + (s₂ − s₁)·(t − t_last)·(t − t_middle) / (t_last − t_first).
    """
    last = first + 2
    while last < end:
        middle = (first + last) >> 1
        t_first = times[first]
        t_middle = times[middle]
        t_last = times[last]
        x_last = places[last]
        early = places[middle] - places[first]
        late = x_last - places[middle]
        early_us, late_us = t_middle - t_first, t_last - t_middle
        near = 0  # µs ahead, within which a plain product does for `scaled` and stays under FAR
        if ((early + _HALF_WORD) | (late + _HALF_WORD)) >> 16 == 0 and early_us > 3 and late_us > 3:
            near = _HALF_WORD
        stop = last + middle - first
        if stop > end:
            stop = end
        stride = 3 if last - first > _LONG_RUN else 1
        while last < stop:
            k = last + stride if last + stride < stop else stop
            miss = places[k] - x_last
            if (early | late) != 0:
                ahead = times[k] - t_last
                if ahead < near:  # a call costs a board more than the arithmetic
                    straight = (late * ahead + (late_us >> 1)) // late_us
                    turn = straight - (early * ahead + (early_us >> 1)) // early_us
                else:
                    straight = int(scaled(late, ahead, late_us))
                    turn = straight - int(scaled(early, ahead, early_us))
                miss -= straight + int(scaled(turn, times[k] - t_middle, t_last - t_first))
            if miss <= tolerance and miss >= 0 - tolerance:
                last = k
            elif stride > 1:
                stride = 1
            else:
                return last
    return end


@kernel
def scatter(times: "Ints", places: "Ints", first: int, last: int) -> int:
    """The greatest noise in the points from `first` to `last`.

    It is read from half their third differences. A change of acceleration gives those one sign, and a short
    pulse gives two signs. Three that alternate are noise. So is a sudden step between two standstills.
    """
    span = times[first + 1] - times[first]
    step = places[first + 1] - places[first]
    earlier_span = span
    second = older = old = most = 0
    k = first + 2
    while k <= last:
        next_span = times[k] - times[k - 1]
        next_step = places[k] - places[k - 1]
        next_second = next_step - (step if next_span == span else int(scaled(step, next_span, span)))
        if (
            (next_span - span + _VERY_EVEN_US) | (earlier_span - span + _VERY_EVEN_US)
        ) & -2 * _VERY_EVEN_US == 0:
            new = (next_second >> 1) - (second >> 1)
        else:
            new = int(scaled(next_second, span, span + next_span))
            if span < next_span:
                new = int(scaled(new, span, next_span))
            new -= int(scaled(second, span if span < next_span else next_span, earlier_span + span))
        if k > first + 4 and ((old > 0 and new < 0 and older < 0) or (old < 0 and new > 0 and older > 0)):
            # The middle one counts as far as both its neighbours reach half its size.
            sign = 1 if old > 0 else -1
            size = old * sign
            flank = 0 - (new if new * sign > older * sign else older) * sign
            if flank < size >> 1:
                size = 2 * flank
            if size > most:
                most = size
        if next_step == 0 and step != 0 and k > 3:
            rested = places[k - 3]
            if rested == places[k - 2] or rested == places[k - 4]:
                size = places[k] - rested if places[k] > rested else rested - places[k]
                if size > most:
                    most = size
        earlier_span = span
        span = next_span
        step = next_step
        second = next_second
        older = old
        old = new
        k += 1
    return most


@kernel
def bends(times: "Ints", places: "Ints", first: int, stop: int, stride: int, us: int, found: "Ints") -> None:
    """Takes second differences over `stride` points, each as its acceleration × `us`².

    `found` gets the greatest, and the greatest change from one to the next.
    """
    most = change = old = 0
    k = first
    while k < stop:
        before = times[k] - times[k - stride]
        after = times[k + stride] - times[k]
        early = places[k] - places[k - stride]
        new = places[k + stride] - places[k]
        new -= early if before == after else int(scaled(early, after, before))
        if ((before - us + _EVEN_US) | (after - us + _EVEN_US)) & -2 * _EVEN_US != 0:
            new = int(scaled(scaled(new, 2 * us, before + after), us, after))
        if new > most or new < 0 - most:
            most = new if new > 0 else 0 - new
        if k > first and (new - old > change or old - new > change):
            change = new - old if new > old else old - new
        old = new
        k += stride if stride > 2 else 2
    found[0] = most
    found[1] = change


@kernel
def move_down(values: "Ints", first: int, stop: int, origin: int) -> None:
    """Moves `values[first:stop]` to the front, and measures them from `origin`."""
    k = first
    while k < stop:
        values[k - first] = values[k] - origin
        k += 1

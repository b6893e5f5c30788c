"""Programmed moves as a slow source reports them, and the lives that their true motion gives."""

import math
from bisect import bisect_right
from typing import NamedTuple

from axislife.mechanics.rating import rate
from axislife.recordings.notes import Notes
from axislife.recordings.stages import Stages
from axislife.replay import measure
from axislife_core.life import rated_life
from axislife_core.loads.model import LoadModel
from tests.recordings.reading import AXIS, axis_of


class Leg(NamedTuple):
    began: float
    duration: float
    position: float
    speed: float
    acceleration: float

    def at(self, time):
        into = min(time - self.began, self.duration)
        return self.position + into * (self.speed + into * self.acceleration / 2)


def axis_with_duty(up, down=None, more=""):
    """The duty's stroke and speed are far from those of any move."""
    rates = f'acceleration = "{up} m/s^2", deceleration = "{down or up} m/s^2"'
    return axis_of(f'{AXIS}drag = "15 N"\nduty = {{ stroke = "7 m", speed = "0.013 m/s", {rates} }}\n{more}')


def program(moves, up, down, start=0.5):
    """Each move is a signed length, a speed and the pause that follows it."""
    legs = [Leg(0.0, start, 0.0, 0.0, 0.0)]
    for length, speed, pause in moves:
        sign, reach = math.copysign(1, length), (1 / up + 1 / down) / 2
        speed = min(speed, math.sqrt(abs(length) / reach))
        cruise = max(0.0, abs(length) / speed - speed * reach)
        for duration, entry, change in (
            (speed / up, 0, up),
            (cruise, speed, 0),
            (speed / down, speed, -down),
            (pause, 0, 0),
        ):
            now = legs[-1].began + legs[-1].duration
            legs.append(Leg(now, duration, legs[-1].at(now), sign * entry, sign * change))
    return legs


def polled(legs, interval=0.1, late=lambda: 0.0):
    """Times, and the positions to 1 µm that were true `late` seconds earlier."""
    starts = [leg.began for leg in legs]
    times = [n * interval for n in range(int((starts[-1] + legs[-1].duration + 0.4) / interval))]
    moments = [max(0.0, time - late()) for time in times]
    return times, [round(legs[bisect_right(starts, moment) - 1].at(moment), 6) for moment in moments]


def exact_lives(axis, legs):
    """In metres, by part, from the load model alone."""
    model, sums, travel = LoadModel(axis.model), {}, 0.0
    for leg in legs:
        if step := leg.at(math.inf) - leg.position:
            travel += abs(step)
            loads = model.evaluate(1 if step > 0 else -1, leg.acceleration, 0.0, [])
            for (name, _, _), (corners, _) in zip(model.parts, loads, strict=True):
                before = sums.get(name, [0.0] * len(corners))
                sums[name] = [
                    total + load**3 * abs(step) for total, load in zip(before, corners, strict=True)
                ]
    return {
        part.name: rated_life(part.factor * part.C, axis.table.fw, 3, part.rated_distance)
        * travel
        / max(sums[part.name])
        for part in axis.parts
    }


def followed(axis, times, positions, batch=10**9):
    """The wear and the warnings, where the rows come `batch` at a time."""
    notes = Notes()
    stages = Stages(axis, notes)
    blocks = [
        block
        for at in range(0, len(times), batch)
        for block in stages.of(times[at : at + batch], [positions[at : at + batch]])
    ]
    return measure(axis, [*blocks, *stages.finish()]), list(notes.sentences().values())


def life_errors(axis, legs, wear):
    """Plus is too long."""
    exact = exact_lives(axis, legs)
    return [rate(axis, part, wear).life / exact[part.name] - 1 for part in axis.parts]


def random_moves(chance, up, down, pauses, count=12):
    """Moves of half a second or more, of any length and speed, some of them without a cruise."""
    moves = []
    for _ in range(count):
        duration, reach = (
            chance.choice([0.5, chance.uniform(0.5, 1), chance.uniform(1, 4)]),
            1 / up + 1 / down,
        )
        speed = min(chance.choice([0.05, chance.uniform(0.1, 2)]), duration / reach)
        moves.append(
            (chance.choice([-1, 1]) * speed * (duration - speed * reach / 2), speed, chance.choice(pauses))
        )
    return moves

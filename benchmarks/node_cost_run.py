"""The MicroPython side of node_cost.py. Reads the cases from a file, and prints their costs in µs a sample."""

import json
import sys
import time

from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter
from axislife_node.sensors.sampler import Sampler

DRAIN_EVERY = 50  # samples, about as a board's main loop does
TURN = 200  # samples that the node takes before the baseline has its turn
THINNED = 10  # the baseline's cost is the same for every sample, so one in ten will do
ROUNDS = 15


def node(model, ticks, counts):
    """All that a node does for its samples: the timer's step, the ring, the meter and the integer totals."""
    sampler, tick = Sampler([iter(counts[:1] + counts).__next__], (), lambda: 0), iter(ticks).__next__
    sampler.connect(0, model)
    meter, sample = Meter(model, model.new_totals()), sampler.sample
    for turn in range(len(ticks)):
        yield
        if turn % (1000 // TURN) == 0:
            meter.take_recent()
        for _ in range(TURN // DRAIN_EVERY):
            for _ in range(DRAIN_EVERY):
                sample(tick())
            sampler.drain(0, (), meter)


def baseline(model, ticks, counts):
    """A second difference and the same load model at every sample, into floats. No ring, strokes or jumps."""
    read_ticks, read_count = iter(ticks).__next__, iter(counts).__next__
    sums = [[0.0] * corners for _, _, corners in model.parts]
    peaks, exponents, resolution = [0.0] * len(sums), model.exponents, model.resolution
    before, was, old_speed = ticks[0] - 1000, counts[0], 0.0
    while True:
        yield
        for _ in range(TURN // THINNED):
            now, count = read_ticks(), read_count()
            seconds, step = (now - before) * 1e-6, (count - was) * resolution
            speed, distance = step / seconds, abs(step)
            parts = model.evaluate((step > 0) - (step < 0), (speed - old_speed) / seconds, 0.0, ())
            for index, (loads, peak) in enumerate(parts):
                if peak > peaks[index]:
                    peaks[index] = peak
                own, exponent = sums[index], exponents[index]
                for corner, load in enumerate(loads):
                    own[corner] += load**exponent * distance
            before, was, old_speed = now, count, speed


def costs(model, ticks, counts):
    """The two take short turns, so that a busy machine slows both alike. Of each turn the quickest counts."""
    turns = len(ticks) // TURN
    times = [[[] for _ in range(turns)] for _ in range(2)]
    for _ in range(ROUNDS):
        ways = node(model, ticks, counts), baseline(model, ticks[::THINNED], counts[::THINNED])
        for way in ways:
            next(way)
        for turn in range(turns):
            for index, way in enumerate(ways):
                start = time.ticks_us()
                next(way)
                times[index][turn].append(time.ticks_diff(time.ticks_us(), start))
    spent = [sum(min(turn) for turn in own) / (turns * TURN) for own in times]
    return spent[0], spent[1] * THINNED


with open(sys.argv[1]) as file:
    for line in file:
        spec, ticks, counts = json.loads(line)
        print(json.dumps(costs(LoadModel(spec), ticks, counts)))

import random

import pytest


@pytest.fixture
def counter_on(hardware):
    world, machine = hardware("world"), hardware("machine")

    def make(kind, index=0):
        shaft = world.Shaft(kind, (2 * index, 2 * index + 1))
        world.shafts.append(shaft)
        pins = [machine.Pin(number) for number in shaft.pins]
        return shaft, hardware("axislife_node.sensors.pcnt").PcntCounter(index, kind, *pins)

    return make


@pytest.mark.parametrize("kind", ["quadrature", "step-dir"])
def test_counts_follow_the_shaft_through_reversals_and_both_limits(counter_on, kind):
    shaft, counter = counter_on(kind, 3)
    moves = random.Random(1).choices((1, -1), k=100) + [3000] * 12 + [-3000] * 24 + [1, -1, -1]
    for move in moves:
        shaft.position += move
        assert counter.read() == shaft.position % 2**30


def test_many_overflows_during_one_stall_lose_no_count(counter_on):
    shaft, counter = counter_on("quadrature")
    for move in (16_000, -32_000, 31_000, -100_001, 480_000):
        shaft.position += move
        assert counter.read() == shaft.position % 2**30


def test_movement_between_reading_the_two_units_is_not_taken_for_an_overflow(counter_on):
    shaft, counter = counter_on("quadrature")
    vernier = counter._vernier.value
    for moves in ([150], [-150], [900, 0], [-5000, 700, 20], [0]):
        pending = list(moves)

        def late(pending=pending):
            shaft.position += pending.pop(0)
            return vernier()

        counter._vernier.value = late
        assert counter.read() == (shaft.position - moves[-1]) % 2**30

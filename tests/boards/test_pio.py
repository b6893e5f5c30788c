"""The PIO programs, cycle by cycle in rp2040-pio-emulator. GPIO 0 is the `in` pin and GPIO 7 the `jmp` pin."""

import itertools
import random
from dataclasses import replace

import pytest
from pioemu import State, emulate

PHASES = [(0, 0), (1, 0), (1, 1), (0, 1)]
WORD = 2**32
EDGE_CYCLES = 20  # the documented closest spacing of quadrature edges
PULSE_CYCLES = 5  # 0.5 µs
STARTS = [0, 2**30 - 4, 2**31 - 4, WORD - 4]


@pytest.fixture
def pio(hardware):
    return hardware("axislife_node.sensors.pio")


def run(program, signal, start=0, opcodes=None, state=None):
    """The state after each cycle. `signal` has both pins' levels for each; the other pins carry noise."""
    noise = random.Random(1)
    levels = [first | second << 7 | noise.getrandbits(32) & ~0x81 for first, second in signal]

    def pins(clock: int) -> int:
        return levels[clock]

    steps = emulate(
        opcodes or program.opcodes,
        stop_when=lambda _, state: state.clock >= len(levels),
        initial_state=state or State(x_register=start),
        input_source=pins,
        jmp_pin=7,
        auto_push=program.autopush,
        push_threshold=program.push_thresh,
        shift_isr_right=program.in_right,
        shift_osr_right=program.out_right,
        wrap_target=0 if opcodes else program.wrap_target,
        wrap_top=0 if opcodes else program.wrap_top,
    )
    return [after for _, after in steps]


def encoder(positions, cycles=EDGE_CYCLES):
    return [PHASES[position % 4] for position in positions for _ in range(cycles)]


def drive(directions):
    return [(step, int(way > 0)) for way in directions for step in (0, 1) for _ in range(PULSE_CYCLES)]


def counts(states):
    """The values that X takes, in order."""
    return [value for value, _ in itertools.groupby(state.x_register for state in states)]


def test_both_programs_fit_one_block(pio):
    assert len(pio.quadrature.opcodes) + len(pio.step_direction.opcodes) <= 32


@pytest.mark.parametrize("phase", range(4))
def test_every_transition_and_reversal_counts_whenever_it_falls(pio, phase):
    for delay, moves in itertools.product(range(12), itertools.product((1, -1), repeat=2)):
        path = list(itertools.accumulate(moves, initial=100 + phase))
        signal = encoder(path[:1], 30 + delay) + encoder(path[1:]) + encoder(path[-1:])
        assert counts(run(pio.quadrature, signal, path[0])[29:]) == path


@pytest.mark.parametrize("start", STARTS)
def test_quadrature_counts_through_a_wrap_and_back(pio, start):
    path = [start + offset for offset in (*range(9), *range(7, -9, -1))]
    states = run(pio.quadrature, encoder(path[:1]) + encoder(path) + encoder(path[-1:]), start)
    assert counts(states[30:]) == [position % WORD for position in path]


def test_a_random_walk_at_full_speed_loses_no_count(pio):
    moves = random.Random(2).choices((1, -1), (3, 2), k=500)
    path = list(itertools.accumulate(moves, initial=0))
    states = run(pio.quadrature, encoder([0, *path, path[-1]]))
    assert counts(states[30:]) == [position % WORD for position in path]


@pytest.mark.parametrize("way", [1, -1])
def test_bouncing_edges_leave_no_drift(pio, way):
    chance = random.Random(3)
    signal = encoder([0, 0])
    for position in range(0, 40 * way, way):
        for _ in range(chance.randrange(1, 6)):
            signal += encoder([position + way], chance.randrange(1, 15)) + encoder(
                [position], chance.randrange(1, 15)
            )
        signal += encoder([position + way], 2 * EDGE_CYCLES)
    assert run(pio.quadrature, signal)[-1].x_register == 40 * way % WORD


@pytest.mark.parametrize("phase", range(4))
def test_the_count_stands_still_from_any_phase_at_power_on(pio, phase):
    (count,) = counts(run(pio.quadrature, encoder([phase], 150))[50:])
    assert count % 4 == phase


@pytest.mark.parametrize("start", STARTS)
def test_steps_count_in_their_direction_through_a_wrap(pio, start):
    moves = [1] * 8 + [-1] * 16 + random.Random(4).choices((1, -1), k=60)
    states = run(pio.step_direction, drive(moves) + [(0, 0)] * 5, start)
    assert counts(states) == [value % WORD for value in itertools.accumulate(moves, initial=start)]


def test_direction_alone_a_held_step_and_ringing_add_nothing(pio):
    wagging = [(0, 0), (0, 1)] * 10
    ringing_step = [(1, 1), (0, 1), (1, 1), (0, 1)] + [(1, 1)] * 40
    signal = [(1, 1)] * 20 + wagging + ringing_step + [(1, 0)] * 9 + wagging
    assert counts(run(pio.step_direction, signal)) == [0, 1]


@pytest.mark.parametrize("name", ["quadrature", "step_direction"])
def test_a_reading_between_any_two_instructions_gives_the_count_and_changes_nothing(pio, name):
    program = getattr(pio, name)
    signal = encoder([0, 1, 2, 3, 4, 3, 2, 1, 0, -1, -2]) if name == "quadrature" else drive([1, -1, -1, -1])
    states = run(program, signal)
    assert {state.program_counter for state in states} == set(range(len(program.opcodes)))
    for state in states:
        before = replace(state, clock=0, program_counter=0)
        (after,) = run(program, [(0, 0)], opcodes=[pio._PUSH_COUNT], state=before)
        assert list(after.receive_fifo) == [state.x_register % 2**30]
        assert (
            replace(after, clock=0, receive_fifo=before.receive_fifo, pin_values=before.pin_values) == before
        )

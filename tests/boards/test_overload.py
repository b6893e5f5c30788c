"""Whole boards that have too much to do, on a clock that advances while they work."""

import re

import pytest

from axislife.plant import load_plant
from axislife_core.reporting.protocol import topic
from tests.boards.rig import axis, build
from tests.boards.simulated import WATCHDOG_US, SimulatedBoard
from tests.core.rig import mean_load, measured, path
from tests.support.brokers import write_plant

PINS = [(2, 3), (4, 5), (6, 7)]
MOVES = {"x": (50, -50) * 26, "y": (3, -3, 7, -7) * 25, "z": (300, -300) * 5}
GRIPPER = '{ mass = "9 kg", when = "gripper" }'


def counts(moves, pause=40):
    return [place // 5 for place in path(*moves, pause=pause)]


@pytest.fixture
def boot(hardware, monkeypatch, tmp_path):
    def booted(text, paths, board="pico-w"):
        plant = write_plant(tmp_path, text)
        assert build(plant, board, list(load_plant(plant).axes)) == 0
        return SimulatedBoard(hardware, monkeypatch, tmp_path / "board", paths)

    return booted


@pytest.mark.parametrize("call_us", [5, 500, 5000])
def test_at_any_overload_travel_and_strokes_are_whole_and_the_watchdog_is_fed(boot, call_us):
    paths = [("quadrature", pins, counts(moves)) for pins, moves in zip(PINS, MOVES.values(), strict=True)]
    node = boot(axis("x") + axis("y") + axis("z", loads=GRIPPER), paths)
    node.run(18.5, call_us)
    for totals, moves in zip(node.totals(), MOVES.values(), strict=True):
        assert totals.travel_um == pytest.approx(1000 * sum(map(abs, moves)), rel=0.001)
        assert totals.strokes == len(moves)
    assert node.unfed_us < WATCHDOG_US
    if call_us > 1000:
        return  # its first health message is still to come
    health = [node.line.messages(topic(name, "health"))[-1] for name in MOVES]
    overloaded = call_us > 5
    assert [bool(own["problems"]) for own in health] == [overloaded] * 3
    if overloaded:
        assert all("overloaded" in own["problems"][0] and own["cpu_load"] > 0.95 for own in health)
        assert len({own["sample_rate_hz"] for own in health}) == 1
        assert health[0]["sample_rate_hz"] < 400


def test_an_overload_does_not_make_the_life_long(boot):
    text = axis("x", 'screw = { C = "10 kN", lead = "10 mm" }')
    places = counts((50, -50) * 26)
    node = boot(text, [("quadrature", PINS[0], places)])
    node.run(18.5, 2500)
    (totals,) = node.totals()
    exact = measured(places, node.board._channels[0].meter.model).totals
    assert totals.unresolved_um > 0.3 * totals.travel_um
    assert (mean_load(exact, "screw") / mean_load(totals, "screw")) ** 3 == pytest.approx(1, abs=0.15)


def test_health_has_the_load_and_the_rate_of_a_board_that_keeps_up(boot):
    node = boot(axis("x"), [("quadrature", PINS[0], counts((50, -50) * 3))])
    node.run(3, 100)
    gauge = node.board._gauge
    assert gauge.sample_rate_hz == pytest.approx(1000, abs=2) and 0.05 < gauge.cpu_load < 0.5
    assert {"cpu_load", "sample_rate_hz"} <= node.line.messages(topic("x", "health"))[-1].keys()


def test_the_watchdog_starves_when_the_main_loop_hangs(boot):
    node = boot(axis("x"), [("quadrature", PINS[0], [0])])
    node.wait(40_000_000)
    assert node.unfed_us > WATCHDOG_US


def test_a_busy_esp32_takes_a_new_model_through_its_260_bytes(boot, tmp_path):
    paths = [("quadrature", (18, 19), [count // 20 for count in counts((50, -50) * 6)])]
    node = boot(axis("x", sensor='resolution = "100 um"'), paths, "esp32")
    edited = write_plant(tmp_path, axis("x", 'drag = "9 N"', 'resolution = "100 um"'))
    model = load_plant(edited).axes["x"].model
    node.line.outgoing += b"\n" * 2000  # so that it comes while the axis moves
    node.line.send(topic("x", "model"), model)
    node.run(4, 1000)
    assert node.board._sampler.dropped > 500
    assert (node.board._channels[0].meter.model.id, node.line.lost) == (model["id"], 0)


def test_a_board_follows_a_model_that_reverses_its_sensor(boot, tmp_path):
    node = boot(axis("x"), [("quadrature", PINS[0], [0] * 1500 + counts([50]))])
    edited = write_plant(tmp_path, axis("x", sensor='resolution = "5 um", reverse = true'))
    node.line.send(topic("x", "model"), load_plant(edited).axes["x"].model)
    node.run(2, 5)
    assert node.board._channels[0].meter.position == pytest.approx(-0.05)


def belted(name, motors, resolution="12.5 um"):
    return axis(name, sensor=f'kind = "step-dir", resolution = "{resolution}", motors = "{motors}"')


@pytest.mark.parametrize(
    ("a_mm", "b_mm", "x_mm", "y_mm"), [(40, 0, 20, 20), (30, 30, 30, 0), (-30, 30, 0, -30), (0, 10, 5, -5)]
)
def test_a_corexy_books_each_axis_from_both_motors(boot, a_mm, b_mm, x_mm, y_mm):
    steps = [[round(place * mm / 40 / 12.5) for place in path(40)] for mm in (b_mm, a_mm)]
    paths = [("step-dir", pins, own) for pins, own in zip(PINS, steps, strict=False)]
    node = boot(belted("y", "A-B") + belted("x", "A+B"), paths)
    node.run(0.6, 5)
    assert [totals.travel_um for totals in node.totals()] == [1000 * abs(y_mm), 1000 * abs(x_mm)]
    positions = [1000 * channel.meter.position for channel in node.board._channels]
    assert positions == pytest.approx([y_mm, x_mm])


def test_a_board_built_for_separate_motors_refuses_a_corexy_model(boot, tmp_path):
    node = boot(axis("x"), [("quadrature", PINS[0], [0])])
    edited = write_plant(tmp_path, belted("x", "A+B") + belted("y", "A-B"))
    node.line.send(topic("x", "model"), load_plant(edited).axes["x"].model)
    node.run(2.5, 5)
    assert "other `motors`" in node.line.messages(topic("x", "health"))[-1]["problems"][0]


@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        (belted("x", "A+B") + axis("y"), 2, 'one with "A-B" on the same board'),
        (belted("x", "A+B") + belted("y", "A+B"), 2, 'one with "A-B" on the same board'),
        (belted("x", "A+B") + belted("y", "A-B", "10 um"), 2, "12.5 um and 10 um"),
        ("".join(axis(name, sensor='kind = "step-dir"') for name in "xy"), 0, "On a CoreXY or an H-bot"),
    ],
)
def test_node_build_questions_what_cannot_be_a_corexy(tmp_path, capsys, text, status, words):
    assert bool(build(write_plant(tmp_path, text), axes="xy")) == bool(status)
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(("cycles", "warned"), [("10 /min", False), ("120 /min", True)])
def test_node_build_says_what_to_expect_and_warns_of_a_duty_beyond_it(tmp_path, capsys, cycles, warned):
    duty = f'duty = {{ stroke = "20 mm", speed = "0.3 m/s", acceleration = "5 m/s^2", cycles = "{cycles}" }}'
    plant, moves = write_plant(tmp_path, "".join(axis(name, duty) for name in "xyz")), []
    for axes in ("x", "xyz"):
        assert build(plant, axes=axes) == 0
        out, err = capsys.readouterr()
        moves.append(float(re.search(r"up to about ([0-9.]+) smooth moves", out)[1]))
    assert moves[0] > 3 * moves[1] and ("less exact" in err) == warned

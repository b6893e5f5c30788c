"""The Modbus source against a server that `mbpoll` reads alike."""

import contextlib
import operator
import re
import subprocess
import time

import pytest

from axislife.errors import UserError
from axislife.mechanics.duty import planned_wear
from axislife.sources.modbus import ModbusClient
from tests.sources.modbus_server import Server, words
from tests.sources.motion import AXES, GRIPPER, HOME, STROKE, Reading, Shuttle, plant_in
from tests.support.machine import program, wait_until

X = 'axis.x = { position = { holding = 100, type = "int32" }, unit = "1 um" }\n'
# Tenths of a millimetre, in a counter that wraps at 100 mm.
Y = 'axis.y = { position = { holding = 102, type = "uint16" }, unit = "0.1 mm" }\n'
CLOCK = 'clock = { holding = 103, type = "uint16" }\n'


def table(server, keys=X, serial=None):
    line = f'host = "127.0.0.1"\nport = {server.port}'
    if serial:
        line = f'serial = "{serial}"\nparity = "none"\ndevice = 7'
    return f'[source.plc]\nkind = "modbus"\n{line}\n{keys}'


def plc(shuttle):
    def memory():
        now = int(time.monotonic() * 1000)
        mm = shuttle.place(now / 1000)
        if time.monotonic() < server.booted:
            return {3: {100: [0] * 4}}
        position = [*words("i", round(mm * 1000)), (round(mm * 10) - 1000) % 65536, now % 65536]
        return {3: {100: position}, 4: {5: words("f", float("nan") if server.bad else mm)}, 1: {9: [1]}}

    server = Server(memory)
    server.booted, server.bad = 0, False
    return server


@pytest.mark.parametrize("rtu", [False, True], ids=["tcp", "rtu"])
@pytest.mark.parametrize(
    ("register", "order", "flags", "value"),
    [
        ('holding = 0, type = "int32"', "high-first", "-r 0 -t 4:int -B", 123456),
        ('holding = 0, type = "int32"', "low-first", "-r 0 -t 4:int", -499122175),
        ('input = 7, type = "float32"', "low-first", "-r 7 -t 3:float", -12.5),
        ('holding = 2, type = "uint16"', "high-first", "-r 2 -t 4", 65534),
        ("coil = 3", "high-first", "-r 3 -t 0", 1),
        ("discrete = 4", "high-first", "-r 4 -t 1", 0),
    ],
)
def test_mbpoll_reads_the_same_value(tmp_path, rtu, register, order, flags, value):
    memory = {3: {0: [*words("i", 123456), 65534]}, 4: {7: words("f", -12.5, True)}, 1: {3: [1]}, 2: {4: [0]}}
    server, link = Server(lambda: memory), tmp_path / "port"
    keys = f'word_order = "{order}"\n' + X.replace("100", "0").replace(
        'um" }', f'um", inputs.loaded = {{ {register} }} }}'
    )
    source = plant_in(tmp_path, table(server, keys, rtu and link), GRIPPER).sources["plc"]
    line = f"-m rtu -P none -a 7 {link}" if rtu else f"-p {server.port} -o 5 127.0.0.1"
    with server.rtu(link, 7) if rtu else server.tcp():
        theirs = subprocess.check_output([program("mbpoll"), *f"-0 -1 {flags} {line}".split()], text=True)
        client = ModbusClient(source)
        client.connect()
        ours = {reading.address: reading.value for reading in client.read()}
        client.close()
    assert ours[source.axis["x"].inputs["loaded"]] == float(re.search(r"\]:\s+(\S+)", theirs)[1]) == value


@pytest.mark.parametrize("keys", ["", 'rate = "100 Hz"\n' + CLOCK], ids=["10 Hz", "100 Hz with a clock"])
def test_a_stall_and_a_restart_cost_no_false_load_and_no_travel_twice(tmp_path, keys):
    server = plc(shuttle := Shuttle())
    with contextlib.ExitStack() as serving:
        serving.enter_context(server.tcp())
        with Reading(plant_in(tmp_path, table(server, keys + X + Y))) as reading:
            shuttle.start(1)
            shuttle.wait(0.7)
            server.running.clear()
            time.sleep(0.25)
            server.running.set()
            reading.reaches(HOME + STROKE)
            shuttle.wait()
            shuttle.start(1)
            shuttle.wait(0.7)
            serving.close()
            reading.says("No data from plc")
            assert server.connections == 1
            server.booted = time.monotonic() + 1.5  # until then it answers with zeros
            serving.enter_context(server.tcp())
            reading.reaches(HOME)
            shuttle.wait()
            shuttle.start(1)
            shuttle.wait()
    reading.check(3, "x")
    reading.check(3, "y")
    assert server.functions == {3}


def test_rtu_goes_on_after_a_value_that_is_no_number_and_a_damaged_answer(tmp_path):
    server, link = plc(shuttle := Shuttle()), tmp_path / "port"
    keys = (
        'axis.x = { position = { input = 5, type = "float32" }, unit = "mm", inputs.loaded = { coil = 9 } }'
    )
    with server.rtu(link, 7), Reading(plant_in(tmp_path, table(server, keys, link), GRIPPER)) as reading:
        for fault, warning in (("bad", "no good value for the position of x"), ("spoil", "No data from plc")):
            shuttle.start(1)
            shuttle.wait(0.7)
            setattr(server, fault, True)
            reading.says(warning)
            setattr(server, fault, False)
            reading.recovers()
            shuttle.wait()
        reading.reaches(HOME)
    assert reading.wear["x"].travel * 1000 == pytest.approx(2 * STROKE, rel=1e-3)
    heavy = plant_in(tmp_path, "", AXES.replace("] }]", '] }, { mass = "20 kg" }]')).axis("x")
    assert reading.wear["x"].peaks["screw"] <= 1.05 * planned_wear(heavy, heavy.table.duty).peaks["screw"]
    assert server.functions == {1, 4}


@pytest.mark.parametrize(
    ("signals", "sensor", "value"),
    [
        ('type = "uint16" }, unit = "0.01 deg"', "", lambda deg: round(deg * 100) % 36000),
        (
            'type = "int16" }, unit = "counts"',
            "sensor = { counts_per_turn = 3600 }",
            lambda deg: deg * 10 + 32000,
        ),
        ('type = "uint16" }, unit = "deg", wrap = 1000', "", lambda deg: (deg + 900) % 1000),
    ],
    ids=["an angle within a turn", "a counter that overflows", "a counter that starts again"],
)
def test_a_rotary_axis_is_followed_across_a_wrap(tmp_path, signals, sensor, value):
    angles = iter(range(300, 700, 8))
    server = Server(lambda: {3: {0: [value(next(angles, 700)) % 65536]}})
    axis = f'[axis.x]\nmotion = "rotary"\nmasses = [{{ mass = "200 kg" }}]\nring = {{ model = "RB25025" }}\n{sensor}\n'
    keys = f'rate = "20 Hz"\naxis.x = {{ position = {{ holding = 0, {signals} }}'
    with server.tcp(), Reading(plant_in(tmp_path, table(server, keys), axis)) as reading:
        wait_until(lambda: not operator.length_hint(angles), "the last angle")
        time.sleep(0.5)
    assert reading.wear["x"].travel == pytest.approx(400 / 360, rel=1e-3)


def test_the_rate_that_is_said_is_the_one_reached(tmp_path):
    server = Server(lambda: time.sleep(0.05) or {3: {100: [0, 1]}})
    with server.tcp(), Reading(plant_in(tmp_path, table(server, 'rate = "500 Hz"\n' + X))) as reading:
        assert reading.source.pace.rate <= 20 and "polls a second" in reading.source.pace.words


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (X.replace("100", "40101"), "refuses holding 40101 to 40102 .*40001 is holding = 0"),
        (CLOCK + X, "put the clock and all positions into neighbouring registers"),
    ],
)
def test_a_mistake_is_named(tmp_path, keys, cause):
    with plc(Shuttle()).tcp() as server, pytest.raises(UserError, match=cause):
        Reading(plant_in(tmp_path, table(server, keys)))

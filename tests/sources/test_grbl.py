"""The grbl source against a stand-in controller on a pseudo-terminal."""

import contextlib
import socket
import threading

import pytest

from axislife.errors import UserError
from axislife.recordings import Choices
from axislife.replay import measure
from axislife.sources import grbl
from axislife.sources.grbl_status import StatusReader
from axislife.sources.opening import grbl_source
from tests.recordings.controller import at, controller
from tests.sources.motion import AXES, HOME, Reading, Shuttle, plant_in
from tests.support.machine import wait_until

Y = Choices(position="Y", rate=50)
NO_DUTY = AXES.partition("duty")[0]


def opened(port, choices=Y, axes=NO_DUTY):
    """As `--grbl` does."""
    return contextlib.closing(
        grbl_source(str(port), 115200, choices, plant_in(port.parent, "", axes).axis("x"))
    )


def reach(source, mm):
    follower = source.axes[0].follower
    wait_until(lambda: follower.position == pytest.approx(mm / 1000), f"{mm} mm", 20)


def travel_mm(source):
    return measure(source.axes[0].axis, source.axes[0]).travel * 1000


@pytest.mark.parametrize(
    ("line", "mm"),
    [
        ("<Idle,MPos:5.529,0.560,7.000,WPos:1.529,-5.440,-0.000,Buf:0,RX:0>", [5.529, 0.56, 7]),
        ("<Hold:1|MPos:-10.000,2.500,0.000|Bf:15,128|FS:0,0|WCO:1.000,1.000,1.000>", [-10, 2.5, 0]),
        ("<Run|WPos:-10.000,2.500,0.000|FS:0,0|WCO:1.000,2.000,3.000>", [-9, 4.5, 3]),
        ("<Jog|MPos:1.0000,-0.5000,0.0000|FS:20.0,0>", [25.4, -12.7, 0]),
        (
            "<Run|MPos:1.000,2.000,3.000,90.000|Bf:35,1023|FS:9,0|WCS:G54|Sc:|MPG:0|H:1,7|FW:grblHAL>",
            [1, 2, 3, 90],
        ),
        ("<Run|MPos:1.000,2.000,3.000|FS:9,0|SD:12.50,/sd/a b.nc|Heap:120000>", [1, 2, 3]),
    ],
    ids=["grbl 0.9", "grbl 1.1", "work coordinates", "inches", "grblHAL", "FluidNC"],
)
def test_each_dialect_gives_machine_coordinates(line, mm):
    assert StatusReader(None).read(line).positions == pytest.approx([value / 1000 for value in mm])


@pytest.mark.parametrize(
    "line", ["ok", "ALARM:1", "[MSG:Pgm End]", "<Run|MPos:1.000,2.0", "<Run|MPos:1.000,2.\xff00|F:0>"]
)
def test_other_and_damaged_lines_give_nothing(line):
    assert StatusReader(None).read(line) is None


@pytest.mark.parametrize(
    ("fields", "travel"),
    [
        (["MPos:20.000,0.000|D:1", "MPos:30.000,0.000", "MPos:15.000,0.000|D:0", "MPos:16.000,0.000"], 6),
        (["MPos:10.000,0.000", "MPos:20.000,0.000|D:1", "MPos:30.000,0.000"], 5),
        (["MPos:20.000,0.000", "MPos:10.000,0.000|D:0", "MPos:15.000,0.000"], 5),
        (["MPos:20.000,0.000", "MPos:20.000,0.000|D:1", "MPos:30.000,0.000"], 5),
        (
            [
                "WPos:4.000,0.000|WCO:6.000,0.000",
                "WPos:8.000,0.000|WCO:12.000,0.000|D:1",
                "WPos:18.000,0.000",
            ],
            5,
        ),
    ],
    ids=["G7 and back", "G7 later", "G8 after a start in G7", "told late", "work coordinates"],
)
def test_a_diameter_counts_as_its_radius_and_a_change_of_mode_is_no_motion(tmp_path, fields, travel):
    answers = [f"<Run|{text}>" for text in [fields[0], *fields]]
    with (
        controller(tmp_path / "port", answers) as received,
        opened(tmp_path / "port", Choices("X", rate=50)) as source,
    ):
        wait_until(lambda: len(received) > len(answers), "the last answer")
    assert travel_mm(source) == pytest.approx(travel)


def test_it_sends_only_the_status_query_and_carries_the_warning(tmp_path):
    answers = ["\xff\0boot", at(0), at(0), "ok\r\n" + at(4), "[MSG:x]\r\n" + at(9), at(12, "Idle")]
    with (
        controller(tmp_path / "port", answers) as received,
        opened(tmp_path / "port", Choices("Y")) as source,
    ):
        reach(source, 12)
    assert travel_mm(source) == pytest.approx(12) and set(received) == {ord("?")}
    assert any("misses short moves" in line and "life is too long" in line for line in source.axes[0].news())
    assert source.axes[0].news() == []


@pytest.mark.parametrize(
    "answers",
    [
        [at(5, "Alarm"), at(-300, "Idle"), at(-298)],
        [at(5), at(0, "Home"), at(-40, "Home"), at(-300, "Idle"), at(-298)],
        [at(5), "Grbl 1.1h ['$' for help]\r\n" + at(0, "Idle"), at(2)],
        [
            "<Idle|WPos:0.000,5.000,0.000>",
            "<Idle|WPos:0.000,5.000,0.000|WCO:0.000,-80.000,0.000>",
            "<Idle|WPos:0.000,0.000,0.000|WCO:0.000,-75.000,0.000>",
            "<Run|WPos:0.000,2.000,0.000>",
        ],
    ],
    ids=["silent homing", "reported homing", "reset", "work offsets"],
)
def test_new_coordinates_are_no_motion(tmp_path, answers):
    with controller(tmp_path / "port", [answers[0], *answers]), opened(tmp_path / "port") as source:
        reach(source, 7)
    assert travel_mm(source) == pytest.approx(2)


def test_one_connection_serves_two_axes_through_silence_and_unplugging(tmp_path, monkeypatch):
    monkeypatch.setattr(grbl, "PATIENCE_S", 1.0)
    port, shuttle, silent = tmp_path / "port", Shuttle(), threading.Event()
    table = f'[source.cnc]\nkind = "grbl"\nserial = "{port}"\naxis.x.position = "X"\naxis.y.position = "y"'

    def answer():
        mm = shuttle.place()
        return "" if silent.is_set() else f"<Run|MPos:{2 * mm:.3f},{-mm:.3f},0.000|D:1>"

    with contextlib.ExitStack() as plugged:
        plugged.enter_context(controller(port, answer))
        with Reading(plant_in(tmp_path, table)) as reading:
            shuttle.start(1)
            shuttle.wait(0.7)
            silent.set()
            reading.says("stopped answering")
            silent.clear()
            reading.recovers()
            shuttle.start(1)
            shuttle.wait(0.7)
            port.unlink()
            plugged.close()
            reading.says("No data from cnc")
            plugged.enter_context(controller(port, answer))
            reading.reaches(HOME)
    reading.check(2, "x")
    reading.check(2, "y")


def test_another_axis_of_the_controller_serves_as_the_cross_carriage(tmp_path):
    toml = NO_DUTY.replace('"300 mm"] }', '"300 mm"], shift = { y = "cross" } }')
    toml += 'inputs.cross = { scale = "1 mm", column = "Z" }'
    with controller(tmp_path / "port", [at(1)]), opened(tmp_path / "port", axes=toml) as source:
        reach(source, 1)
    levels = [level for block in source.axes[0] if block.ticks for level in block.levels[0]]
    assert levels and levels == pytest.approx([-5] * len(levels))


@pytest.mark.parametrize(
    ("answer", "choices", "cause"),
    [
        (at(0), Choices(), r'give --position one of:\s+1  "X"\s+2  "Y"\s+3  "Z"'),
        (at(0), Choices(position="A"), "no axis A, but X, Y, Z"),
        ("<Idle|MPos:1.00,2.00,3.00>", Y, "give --unit"),
        ("\xfe\xfe\xfe", Y, "check --baud"),
        (at(0), Choices(position="Y", rate=500), "--rate up to 50"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cause(tmp_path, monkeypatch, answer, choices, cause):
    monkeypatch.setattr(grbl, "PATIENCE_S", 1.0)
    with controller(tmp_path / "port", [answer]), pytest.raises(UserError, match=cause):
        opened(tmp_path / "port", choices)


def test_a_missing_port_is_named(tmp_path):
    with pytest.raises(UserError, match=r"absent: cannot open"):
        opened(tmp_path / "absent")


def test_a_telnet_port_serves_as_well(tmp_path):
    def serve():
        with server.accept()[0] as client, contextlib.suppress(OSError):
            while client.recv(1):
                client.sendall(at(2).encode() + b"\r\n")

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        url, axis = f"socket://127.0.0.1:{server.getsockname()[1]}", plant_in(tmp_path, "").axis("x")
        with contextlib.closing(grbl_source(url, 115200, Y, axis)) as source:
            reach(source, 2)

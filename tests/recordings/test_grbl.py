"""The grbl source against a stand-in controller on a pseudo-terminal."""

import socket
import threading
import time

import pytest

from axislife.errors import UserError
from axislife.recordings import Choices
from axislife.sources import grbl
from axislife.sources.grbl import GrblRecording, StatusReader
from tests.recordings.controller import at, controller
from tests.recordings.reading import AXIS, axis_of, signed

Y = Choices(position="Y", rate=50)


def until(blocks, last):
    """The blocks with a sample, up to the one at `last` µm."""
    found, deadline = [], time.monotonic() + 20
    for block in blocks:
        found += [block] if block.counts else []
        if found and signed(found[-1].counts[0]) == last:
            return found
        assert time.monotonic() < deadline, [signed(block.counts[0]) for block in found]


def microns(blocks):
    return {signed(block.counts[0]) for block in blocks}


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


def test_it_sends_only_the_status_query_and_carries_the_warning(tmp_path):
    answers = ["\xff\0boot", at(0), at(0), "ok\r\n" + at(4), "[MSG:x]\r\n" + at(9), at(12, "Idle")]
    with controller(tmp_path / "port", answers) as received:
        source = GrblRecording(str(tmp_path / "port"), 115200, Y, axis_of())
        assert microns(until(source, 12_000)) == {0, 4000, 9000, 12_000}
    assert set(received) == {ord("?")}
    [warning] = source.news()
    assert "misses short moves" in warning and "life is too long" in warning
    assert source.news() == []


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
    with controller(tmp_path / "port", [answers[0], *answers]):
        source = GrblRecording(str(tmp_path / "port"), 115200, Y, axis_of())
        assert microns(until(source, 7000)) == {5000, 7000}


def test_it_goes_on_after_unplugging(tmp_path, monkeypatch):
    port = tmp_path / "port"
    with controller(port, [at(1)]):
        source = GrblRecording(str(port), 115200, Y, axis_of())
        blocks = iter(source)
        until(blocks, 1000)
        port.unlink()
    monkeypatch.setattr(grbl, "PATIENCE_S", 0.1)
    while len(source.warnings()) < 2:
        next(blocks)
    assert "stopped answering" in source.warnings()[1]
    with controller(port, [at(3)]):
        assert microns(until(blocks, 3000)) == {3000}
        blocks.close()


def test_another_axis_of_the_controller_serves_as_the_cross_carriage(tmp_path):
    toml = AXIS.replace('"300 mm"] }', '"300 mm"], shift = { y = "cross" } }')
    axis = axis_of(toml + 'inputs.cross = { scale = "1 mm", column = "Z" }')
    with controller(tmp_path / "port", [at(1)]):
        [block] = until(GrblRecording(str(tmp_path / "port"), 115200, Y, axis), 1000)
    assert block.levels == [[pytest.approx(-5)]]


@pytest.mark.parametrize(
    ("answer", "choices", "cause"),
    [
        (at(0), Choices(), r'give --position one of:\s+1  "X"\s+2  "Y"\s+3  "Z"'),
        (at(0), Choices(position="A"), 'nothing named "A"'),
        ("<Idle|MPos:1.00,2.00,3.00>", Y, "give --unit"),
        ("\xfe\xfe\xfe", Y, "check --baud"),
        (at(0), Choices(position="Y", rate=500), "--rate up to 50"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cause(tmp_path, monkeypatch, answer, choices, cause):
    monkeypatch.setattr(grbl, "PATIENCE_S", 1.0)
    with controller(tmp_path / "port", [answer]), pytest.raises(UserError, match=cause):
        GrblRecording(str(tmp_path / "port"), 115200, choices, axis_of())


def test_a_missing_port_is_named(tmp_path):
    with pytest.raises(UserError, match=r"cannot open .*absent"):
        GrblRecording(str(tmp_path / "absent"), 115200, Y, axis_of())


def test_a_telnet_port_serves_as_well():
    def serve():
        with server.accept()[0] as client:
            while client.recv(1):
                client.sendall(at(2).encode() + b"\r\n")

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        source = GrblRecording(f"socket://127.0.0.1:{server.getsockname()[1]}", 115200, Y, axis_of())
        assert microns(until(source, 2000)) == {2000}

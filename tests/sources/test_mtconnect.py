"""The MTConnect source against a stand-in agent."""

from datetime import datetime

import pytest

from axislife.errors import UserError
from axislife.recordings import Choices, TextRecording
from axislife.replay import measure
from axislife.sources.mtconnect import parse_streams
from tests.node.servers import status
from tests.sources.agent import Agent
from tests.sources.motion import AXES, HOME, STROKE, STROKE_S, Reading, node, place, plant_in
from tests.support.brokers import gateway, write_plant
from tests.support.machine import shared, wait_until

BOTH = 'axis.x.position = "Xabs"\naxis.y.position = "y2"'


def plant(folder, agent, keys=BOTH, device="mill", axes=AXES):
    url = f"{agent.url}/{device}"
    return plant_in(folder, f'[source.cnc]\nkind = "mtconnect"\nurl = "{url}"\n{keys}', axes)


def move(agent, first, last, rate=50, bad=lambda seconds: False):
    """These strokes, as an adapter sends them: only what has changed."""
    sent = None
    for step in range(round(first * STROKE_S * rate), round(last * STROKE_S * rate) + 1):
        value = "UNAVAILABLE" if bad(step / rate) else f"{place(step / rate):.3f}"
        if value != sent:
            for item in ("x2", "y2"):
                agent.add(item, step / rate, sent := value)


def test_unavailable_a_stall_and_a_restart_cost_no_false_load_and_no_travel_twice(tmp_path):
    agent = Agent()
    move(agent, 0, 2)  # before the node's time, and perhaps booked by an earlier run
    with agent.serving(), Reading(plant(tmp_path, agent)) as reading:
        assert reading.source.pace.rate == pytest.approx(50, rel=0.05)
        move(agent, 2, 3, bad=lambda seconds: 3.2 < seconds < 3.4)
        reading.says('no good value for the position of x ("UNAVAILABLE")')
        reading.reaches(HOME + STROKE)
        agent.running.clear()
        move(agent, 3, 6)
        reading.says("No data from cnc")
        agent.running.set()
        reading.reaches(HOME)
        agent.restart()
        move(agent, 5, 7)  # its adapter sends the last stroke again
        reading.reaches(HOME + STROKE)
    reading.check(5, "x")
    reading.check(5, "y")


def test_the_gateway_books_the_travel_and_hears_of_a_position_that_stays_unavailable(tmp_path):
    def warned():
        return [name for name, axis in status(path).items() if "UNAVAILABLE" in str(axis["alerts"])]

    agent = Agent()
    path = write_plant(tmp_path, f'{AXES}[source.cnc]\nkind = "mtconnect"\nurl = "{agent.url}/mill"\n{BOTH}')
    with agent.serving(), gateway(path), node(path):
        wait_until(lambda: warned() == ["x", "y"], "the warnings")
        move(agent, 0, 2)
        wait_until(lambda: not warned(), "the warnings to end")
    for axis in status(path).values():
        assert axis["travel_km"] * 1e6 == pytest.approx(2 * STROKE, rel=1e-3)


def test_where_the_buffer_has_moved_on_it_says_so_and_goes_on(tmp_path):
    agent = Agent(size=20)
    move(agent, 0, 0)
    with agent.serving(), Reading(plant(tmp_path, agent)) as reading:
        agent.running.clear()
        move(agent, 0, 1)
        agent.running.set()
        reading.says("buffer has moved on")
        reading.reaches(HOME + STROKE)
    reading.check(1)


def test_a_real_lathes_values_give_what_replay_gives_for_its_log(tmp_path):
    log, agent = shared("traces/nist_mazak_lathe_mtconnect.txt"), Agent(size=100_000)
    rows = [line.split("|") for line in log.read_text().splitlines() if "|Zabs|" in line]
    lathe = plant(tmp_path, agent, 'axis.x.position = "Xabs"')
    with agent.serving(), Reading(lathe) as reading:
        for row in rows:
            value = row[row.index("Zabs") + 1]
            agent.add("x2", datetime.fromisoformat(row[0]).timestamp() - 1.8e9, value)
        reading.reaches(float(value))
    replayed = measure(lathe.axis("x"), TextRecording(str(log), Choices("Zabs", "mm"), lathe.axis("x")))
    assert reading.wear["x"].travel == pytest.approx(replayed.travel, rel=1e-3) and replayed.travel > 0.1


@pytest.mark.parametrize(
    ("keys", "device", "cause"),
    [
        ('axis.x.position = "Xab"', "mill", 'no data item "Xab"; did you mean "Xabs"'),
        (BOTH, "lathe", "Could not find the device"),
    ],
)
def test_a_mistake_is_named(tmp_path, keys, device, cause):
    with Agent().serving() as agent, pytest.raises(UserError, match=cause):
        Reading(plant(tmp_path, agent, keys, device))


@pytest.mark.parametrize(
    "body",
    [b"", b"<html/>", b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', b'<?xml version="1.0" encoding="x"?><a/>'],
)
def test_another_answer_is_refused(body):
    with pytest.raises(UserError, match="no MTConnect stream"):
        parse_streams(body)

import itertools

import pytest
from hypothesis import given, settings, strategies as st

from axislife.ledger.reports import parse_report
from axislife.plant import load_plant
from axislife_core import VERSION
from axislife_core.motion.meter import Meter
from axislife_core.reporting.protocol import encode, report
from axislife_node.loop.models import checked_model
from axislife_node.storage.saving import PERIOD_MS, Schedule
from axislife_node.storage.store import Store
from tests.node.plants import AXIS, HEAVIER, JUNK, WITH_INPUT, model, spoilt
from tests.node.rig import SPEED_UM_S, Books, Rig
from tests.support.machine import ROOT

LIGHT, HEAVY = model(AXIS), model(HEAVIER)


@pytest.fixture
def store(tmp_path):
    return Store(str(tmp_path / "state"))


def test_reports_come_each_second_in_motion_and_each_minute_at_rest(store):
    rig = Rig(store, LIGHT).online().run(5)
    assert len(rig.link.reports) == 1
    assert 59 <= len(rig.run(60, True).link.reports) - 1 <= 61
    rig.run(10)
    assert rig.link.reports[-1]["totals"]["travel_um"] == 60 * SPEED_UM_S
    assert rig.link.reports[-1]["speed_um_s"] == 0
    rig.link.reports.clear()
    assert len(rig.run(600).link.reports) == 10


def test_each_new_connection_gets_a_report_and_the_health(store):
    rig = Rig(store, LIGHT).online().run(5)
    rig.link.connected = False
    assert rig.run(1).node.status == "offline"
    rig.slide.dropped = 7
    assert rig.online().run(3).node.status == "waiting"
    assert len(rig.link.reports) == 2
    assert rig.link.health[1] == {
        **{"v": 1, "axis": "x", "node": rig.link.reports[0]["node"], "firmware": VERSION, "uptime_s": 6},
        **{"dropped_samples": 7, "sensor_faults": 0, "free_heap": None, "rssi": -61, "problems": []},
    }
    rig.link.deliver("model", LIGHT)
    assert rig.run(1).node.status == "online"


def test_sensor_faults_count_from_the_boot_across_epochs(store):
    rig = Rig(store, LIGHT).online().run(2)
    for spec in (HEAVY, LIGHT):
        rig.slide.travel_um += 50_000_000
        rig.run(5).link.deliver("model", spec)
    assert rig.run(61).link.health[-1]["sensor_faults"] == 2


def test_three_axes_keep_their_own_totals_and_models(store):
    books = Books()
    rig = Rig(store, LIGHT, books, "xyz").online()
    rig.link.deliver("model", HEAVY, "y")
    rig.run(10, True).run(10)
    assert [books.travel_um(axis) for axis in "xyz"] == [10 * SPEED_UM_S] * 3
    latest = {report["axis"]: report["model"] for report in rig.link.reports}
    assert latest == {"x": LIGHT["id"], "y": HEAVY["id"], "z": LIGHT["id"]}


def test_a_new_model_closes_the_epoch_and_loses_no_travel(store):
    books = Books()
    rig = Rig(store, LIGHT, books).online().run(10, True)
    rig.link.deliver("model", HEAVY)
    rig.run(10, True).run(10)
    old, new = books.epochs.values()
    assert (old["model"], old["closed"], new["model"], new["closed"]) == (
        LIGHT["id"],
        True,
        HEAVY["id"],
        False,
    )
    assert new["start_um"] == old["totals"]["travel_um"]
    assert books.travel_um() == 20 * SPEED_UM_S


def test_the_gateways_model_outlasts_a_boot_but_not_a_new_build(store):
    rig = Rig(store, LIGHT).online()
    rig.link.deliver("model", HEAVY)
    rig.run(1)
    assert {report["model"] for report in rig.link.reports} == {HEAVY["id"]}
    assert Rig(store, LIGHT).channel.meter.model.id == HEAVY["id"]
    rebuilt = model(AXIS.replace("80 kg", "90 kg"))
    assert Rig(store, rebuilt).channel.meter.model.id == rebuilt["id"]
    assert Rig(store, LIGHT).channel.meter.model.id == LIGHT["id"]


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        (model(WITH_INPUT), "no input is wired"),
        (HEAVY | {"v": 99}, "version"),
        (HEAVY | {"resolution": 0}, "malformed"),
        (HEAVY | {"drag": float("nan")}, "malformed"),
        (HEAVY | {"guide": None, "thrust_parts": []}, "malformed"),
        ({"v": 1}, "malformed"),
        (b"\xff{", "malformed"),
        (b"[1]", "malformed"),
    ],
)
def test_an_unusable_model_is_told_and_counting_goes_on_under_the_old(store, message, reason):
    books = Books()
    rig = Rig(store, LIGHT, books).online().run(5, True)
    rig.link.deliver("model", message)
    rig.run(5, True).run(10)
    assert [(r["model"], r["totals"]["travel_um"]) for r in books.epochs.values()] == [
        (LIGHT["id"], 10 * SPEED_UM_S)
    ]
    assert reason in rig.link.health[-1]["problems"][0]
    rig.link.deliver("model", LIGHT)
    assert rig.run(2).link.health[-1]["problems"] == []


def test_a_model_spoilt_in_any_one_place_is_refused_or_counts_without_a_crash():
    ticks = list(range(0, 60000, 1000))
    counts = [5 * (step - 30) ** 2 for step in range(60)]
    refused = 0
    for spec in spoilt(model(WITH_INPUT), JUNK):
        try:
            checked = checked_model(spec)
        except ValueError:
            refused += 1
            continue
        meter = Meter(checked, checked.new_totals())
        meter.feed(ticks, counts, [[step % 20 // 10 for step in range(60)]] * len(checked.inputs), 0, 60)
        meter.flush()
        assert parse_report(encode(report("node", "epoch", 1, checked.id, 0, meter.totals)))
    assert refused > 500


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_passes_the_nodes_check_of_its_model(example):
    for axis in load_plant(example).axes.values():
        assert checked_model(axis.model).id == axis.model["id"]


def test_a_node_keeps_the_id_that_it_has_reported_though_it_never_moved(store):
    first, second = (Rig(store, LIGHT).online().run(3).link.reports[-1] for _ in range(2))
    assert first["node"] == second["node"]


def test_a_standstill_saves_without_any_network(store):
    Rig(store, LIGHT).run(10, True).run(8).run(10, True).run(8)
    assert Rig(store, LIGHT).channel.meter.totals.travel_um == 20 * SPEED_UM_S


@settings(max_examples=30)
@given(st.lists(st.tuples(st.sampled_from([1, 3, 30, 400]), st.sampled_from([0, 1, 6, 300])), min_size=1))
def test_saves_bound_the_loss_and_the_wear_under_any_duty(duty):
    seconds = itertools.cycle([moving for go, stand in duty for moving in [True] * go + [False] * stand])
    schedule, unsaved_s, saves = Schedule(), 0, 0
    for moving in itertools.islice(seconds, 4 * 3600):
        unsaved_s += bool(moving or unsaved_s)
        assert unsaved_s <= 270
        if schedule.due(1000, unsaved_s > 0, moving):
            schedule.saved()
            unsaved_s, saves = 0, saves + 1
    assert saves <= 4 * 3600_000 / PERIOD_MS + 3


@pytest.mark.parametrize("raises", [False, True])
def test_the_totals_go_out_although_there_is_no_room_for_the_spectrum(store, raises):
    rig = Rig(store, LIGHT).online().run(5)
    send = rig.link.send

    def send_small(topic, payload):
        if b"spectrum" in payload and raises:
            raise MemoryError
        return b"spectrum" not in payload and send(topic, payload)

    rig.link.send = send_small
    assert rig.run(10, True).run(6).link.reports[-1]["totals"]["travel_um"] == 10 * SPEED_UM_S
    rig.link.send = send
    assert any("spectrum" in report["totals"] for report in rig.run(3, True).link.reports[-3:])

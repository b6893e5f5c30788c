"""Trends in the ledger, from sampled motion that a Meter reports."""

import functools

import pytest

from axislife.ledger import Ledger, note_models, void_epoch
from axislife.maintenance import axis_status, record_service
from axislife.maintenance.condition import ConditionTrend
from axislife.plant import parse_plant
from axislife_core.loads.model import LoadModel
from tests.condition.rig import MOTOR, Rig, chatter, cycles, make_axis
from tests.motion.profiles import AXIS, measure
from tests.support.reports import Counting, deliver

USUAL = (0.5, 0.3, 2)
HEALTHY, DRY = Rig(), Rig(dry=45, viscous=250)


@functools.cache
def totals_of(rig, move=USUAL, shaking=0.0):
    motion = cycles(move, seconds=7)
    motion = chatter(motion, shaking, 70) if shaking else motion
    return measure(LoadModel(make_axis(**MOTOR).model), *rig.sample(motion, 333, 0.005, 3))


class Site:
    def __init__(self, folder):
        self.now, self._folder = 1.7e9, folder
        self.ledger = Ledger.write(folder, lambda: self.now)
        self.describe()

    def describe(self, **keys):
        over = {"over": "6 m"}
        tables = {"axis": {"x": AXIS | MOTOR | keys}, "alerts": {"friction": over, "vibration": over}}
        self.plant = parse_plant(tables, self._folder / "plant.toml")
        self.axis = self.plant.axes["x"]
        note_models(self.ledger, [self.axis])
        self.node = self.node.next_epoch(self.axis) if hasattr(self, "node") else Counting(self.axis)

    def run(self, *duty, times=4, pause=10):
        """Each time is about 2 m."""
        totals, sums = totals_of(*duty), self.node.totals.condition
        for _ in range(times):
            self.now += pause
            for name, total in totals.condition.items():
                sums[name] = sums.get(name, 0) + total
            deliver(self.ledger, self.axis, self.node.run(10, totals.travel_um / 1e6, 200, 4))
        self.now += 1
        return self.status()

    def serve(self, action, **keys):
        record_service(self.ledger, self.axis, action, self.now, **keys)

    def status(self):
        return axis_status(self.plant, self.ledger, self.axis, self.now)

    def history(self):
        return ConditionTrend(
            self.ledger, self.axis, self.plant.alerts, self.ledger.axes.get("x"), self.now
        ).history()


@pytest.fixture
def site(tmp_path):
    site = Site(tmp_path)
    with site.ledger:
        yield site


def levels(status):
    return {alert["kind"]: alert["level"] for alert in status["alerts"]}


def test_dry_running_raises_friction_and_a_greasing_is_said_to_have_helped(site):
    assert levels(site.run(HEALTHY)) == {}
    status = site.run(DRY)
    assert levels(status).keys() == {"friction"}
    assert status["condition"]["friction_rise"] == pytest.approx(0.51, abs=0.04)
    assert not [each for each in status["warnings"] if "drag =" in each]
    site.serve("lubricated")
    assert site.run(HEALTHY, times=1)["condition"]["greasing"]["helped"] is None
    status = site.run(HEALTHY)
    assert (levels(status), status["condition"]["greasing"]["helped"]) == ({}, True)
    history = site.history()
    forces = [point["running_force_N"] for point in history["points"]]
    assert (forces[0], max(forces), forces[-1]) == pytest.approx((78, 118, 78), rel=0.04)
    assert [each["helped"] for each in history["greasings"]] == [True]


def test_a_greasing_that_changes_nothing_is_said_not_to_have_helped(site):
    site.run(HEALTHY)
    site.run(DRY)
    site.serve("lubricated")
    status = site.run(DRY)
    assert status["condition"]["greasing"]["helped"] is False
    assert "did not lower it" in status["alerts"][0]["message"]


@pytest.mark.parametrize(
    "duty",
    [
        (Rig(mass=190, dry=40),),
        (HEALTHY, (0.5, 0.8, 4)),
        (Rig(mass=160, dry=33), (0.5, 0.7, 3)),
        (HEALTHY, (0.5, 0.1, 2)),
    ],
    ids=["heavier", "faster", "both", "slower"],
)
def test_another_job_does_not_pass_for_dry_running(site, duty):
    site.run(HEALTHY)
    status = site.run(*duty, times=7)
    assert "friction" not in levels(status)
    assert status["condition"]["friction_rise"] < 0.1


def test_dry_running_shows_under_a_faster_job_too(site):
    site.run(HEALTHY)
    assert "friction" in levels(site.run(Rig(dry=70, viscous=280), (0.5, 0.5, 3)))


def test_a_new_part_or_a_new_scale_begins_a_new_baseline_and_a_corrected_drag_does_not(site):
    site.run(HEALTHY)
    site.describe(drag="19 N")
    assert "friction" in levels(site.run(DRY))
    site.serve("replaced", part="screw")
    assert site.run(DRY)["condition"]["friction_rise"] == pytest.approx(0, abs=0.01)
    site.describe(inputs={"drive": {"scale": "2 Nm"}})
    assert site.run(Rig(mass=190, dry=90, viscous=500))["condition"]["friction_rise"] == pytest.approx(
        0, abs=0.01
    )


def test_an_input_that_dies_raises_sensor_and_ends_no_friction_alert(site):
    site.run(HEALTHY)
    site.run(DRY)
    dead = type("Dead", (Rig,), {"sample": lambda self, *how: (*HEALTHY.sample(*how)[:2], [[0.0] * 9999])})
    status = site.run(dead(mass=0))
    assert levels(status).keys() == {"friction", "sensor"}
    assert any('"drive"' in each for each in status["warnings"])


def test_a_lasting_vibration_raises_its_alert_and_a_brief_one_does_not(site):
    site.run(HEALTHY)
    assert "vibration" not in levels(site.run(HEALTHY, USUAL, 3.5e-6, times=1))
    status = site.run(HEALTHY, USUAL, 3.5e-6)
    assert levels(status)["vibration"] == "critical"
    assert status["condition"]["vibration_g"] == pytest.approx(0.049, rel=0.2)


def test_a_long_history_stays_small_and_keeps_its_baseline(site):
    site.run(HEALTHY)
    rise = site.run(DRY)["condition"]["friction_rise"]
    with site.ledger.transaction():
        status = site.run(DRY, times=1200, pause=600)
    assert status["condition"]["friction_rise"] == pytest.approx(rise, abs=0.01)
    spans = site.ledger.condition.between(site.axis, 0, site.now)
    assert len(spans) < 250
    assert sum(span.sums["fit_nn"] for span in spans) == site.node.totals.condition["fit_nn"]


def test_a_void_epoch_leaves_the_trend(site):
    site.run(HEALTHY)
    site.node = site.node.next_epoch()
    assert "friction" in levels(site.run(DRY))
    void_epoch(site.ledger, site.ledger.epochs.get("x", site.node.epoch))
    assert "friction" not in levels(site.status())

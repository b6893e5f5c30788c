import math

from axislife_core.motion.meter import Meter
from tests.core.rig import G, feed, mean_load, measured, model, near, path

CRUISE = [100 * ms for ms in range(2000)]
TABLE = {"mass": 80.0, "at": [0.0, 0.0, 0.3]}


def with_input(load=None, scale=1.0, offset=0.0, **changes):
    inputs = [{"name": "in", "kind": "analog", "scale": scale, "offset": offset}]
    return model(inputs=inputs, loads=[TABLE, load] if load else [TABLE], **changes)


def pressed(**changes):
    return with_input({"input": 0, "force": [0.0, 0.0, -1.0], "at": [0.0, 0.0, 0.0]}, **changes)


def cubic_mean(loads):
    return (sum(load**3 for load in loads) / len(loads)) ** (1 / 3)


def test_a_force_that_swings_within_a_cruise_counts_by_its_cube():
    for hertz in (0.5, 7, 130):
        forces = [2000 + 2000 * math.sin(2 * math.pi * hertz * ms / 1000) for ms in range(len(CRUISE))]
        totals = measured(CRUISE, pressed(), levels=[forces]).totals
        assert near(mean_load(totals, "A1"), cubic_mean([(80 * G + force) / 4 for force in forces]), 0.005)
        assert near(totals.parts["A1"].peak_mN, 250 * (80 * G + max(forces)))


def test_a_gripper_that_closes_in_mid_move_loads_the_rest_of_it():
    axis = with_input({"mass": 240.0, "at": [0.0, 0.0, 0.0], "switch": 0})
    closed = [int(ms > 1537) for ms in range(len(CRUISE))]
    totals = measured(CRUISE, axis, levels=[closed]).totals
    assert near(mean_load(totals, "B2"), cubic_mean([(20 + 60 * on) * G for on in closed]))


def test_a_blow_at_standstill_is_the_peak_and_does_no_damage():
    totals = measured([0] * 500, pressed(), levels=[[8000 * (ms == 222) for ms in range(500)]]).totals
    assert near(totals.parts["A1"].peak_mN, 250 * (80 * G + 8000))
    assert totals.parts["A1"].sums == [0]


def test_a_level_is_scaled_by_its_unit_and_its_scale():
    axis = pressed(scale=500.0, offset=-200.0)
    meter = Meter(axis, axis.new_totals(), units=[0.001])
    feed(meter, CRUISE, [[2000] * len(CRUISE)])
    meter.flush()
    assert near(mean_load(meter.totals, "A1"), (80 * G + 800) / 4)


def test_a_level_that_is_no_number_is_passed_over():
    forces = [1000.0] * len(CRUISE)
    forces[37], forces[500], forces[900] = float("nan"), float("-inf"), 9.9e37
    totals = measured(CRUISE, pressed(), levels=[forces]).totals
    assert near(mean_load(totals, "A1"), (80 * G + 1000) / 4)
    assert near(totals.parts["A1"].peak_mN, 250 * (80 * G + 1000))


def test_a_cross_carriage_shifts_load_between_the_rails():
    axis = with_input({"mass": 40.0, "at": [0.0, 0.0, 0.0], "shifts": [[0, 0, 1, 0]]})
    across = [0.1 * ms / len(CRUISE) for ms in range(len(CRUISE))]
    totals = measured(CRUISE, axis, levels=[across]).totals
    assert near(mean_load(totals, "A1"), cubic_mean([(30 + 100 * y) * G for y in across]))
    assert near(mean_load(totals, "B1"), cubic_mean([(30 - 100 * y) * G for y in across]))


def test_motor_torque_gives_the_thrust_less_what_spins_the_rotor_up():
    motor = {"input": 0, "gain": 100.0, "mass": 200.0, "efficiency": 1.0, "signed": True}
    places = path(100)
    ramps = [4.0 * ((100 <= ms < 150) - (600 <= ms < 650)) for ms in range(len(places))]
    totals = measured(places, with_input(motor=motor), levels=[[(500 + 200 * a) / 100 for a in ramps]]).totals
    assert near(mean_load(totals, "screw"), 500, 0.005)
    assert near(totals.parts["screw"].peak_mN, 500000, 0.03)

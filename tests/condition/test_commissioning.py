import tomllib

import pytest

from axislife.cli import main
from axislife.errors import UserError
from axislife.mechanics.condition import condition_caveats, judge_move
from tests.condition.rig import cycles, make_axis, wear_of

DUTY = {"stroke": "300 mm", "speed": "0.5 m/s", "acceleration": "5 m/s^2"}


@pytest.mark.parametrize(
    "sensor",
    [
        {},
        {"resolution": "5 um", "reverse": True, "pins": [4, 5], "kind": "step-dir"},
        {"lines_per_turn": 1000, "ratio": 2},
        {"step_angle": "1.8 deg", "microsteps": 16, "lead": "8 mm"},
    ],
)
@pytest.mark.parametrize(("measured", "factor"), [(0.0251, 4), (-0.1004, -1), (-0.2, -0.5), (0.07, 1 / 0.7)])
def test_the_line_that_it_gives_puts_scale_and_direction_right_and_keeps_the_rest(sensor, measured, factor):
    axis = make_axis(sensor=sensor)
    verdict = judge_move(axis, measured, 0.1)
    assert (verdict["scale_ok"], verdict["direction_ok"]) == (abs(factor) == 1, factor > 0)
    mended, old = make_axis(**tomllib.loads(verdict["line"])).table.sensor, axis.table.sensor
    assert mended.resolution == pytest.approx(old.resolution * abs(factor), rel=1e-5)
    assert mended.reverse == (old.reverse != (factor < 0))
    assert (mended.pins, mended.kind, mended.ratio) == (old.pins, old.kind, old.ratio)


def test_a_right_sensor_needs_no_line_and_a_still_one_gets_no_verdict_on_its_scale():
    right = judge_move(make_axis(), -0.1008, -0.1)
    assert (right["scale_ok"], right["direction_ok"], right["line"]) == (True, True, None)
    still = judge_move(make_axis(), 1e-6, 0.1)
    assert (still["scale_ok"], still["line"]) == (False, None)
    assert "power" in still["sentences"][-1]
    with pytest.raises(UserError, match="other than zero"):
        judge_move(make_axis(), 0.1, 0.0)


@pytest.mark.parametrize("keys", [{"duty": DUTY}, {"max_speed": "0.6 m/s"}])
def test_a_stroke_or_speed_far_from_the_description_is_questioned(keys):
    samples = cycles((0.3, 0.5, 5), seconds=1).sample(5e-6)
    wrong, right = make_axis(1e-6, **keys), make_axis(5e-6, **keys)
    (doubt,) = condition_caveats(wrong, wear_of(wrong, *samples))
    assert "sensor.resolution" in doubt and "axislife check" in doubt
    assert condition_caveats(right, wear_of(right, *samples)) == []


def test_the_command_judges_a_move_without_a_node_and_names_what_is_missing(tmp_path, capsys):
    plant = tmp_path / "plant.toml"
    plant.write_text(
        '[axis.t]\nmotion = "rotary"\nmasses = [{ mass = "20 kg" }]\nring = { model = "RB25025" }\n'
    )
    assert main(["check", str(plant), "--distance", "90 deg", "--counted", "45 deg"]) == 1
    assert "2 times too fine" in capsys.readouterr().out
    for flags, message in [
        ([], "never reported"),
        (["--counted", "9 deg"], "needs --distance"),
        (["--distance", "0 deg"], "other than zero"),
        (["--distance", "9 kg"], "--distance"),
    ]:
        assert main(["check", str(plant), *flags]) == 2
        assert message in capsys.readouterr().err

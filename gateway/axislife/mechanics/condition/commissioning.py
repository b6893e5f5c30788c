"""Checks a sensor's scale and direction: against a move of known length, and against the planned duty."""

import json
import math

from axislife import formatting
from axislife.errors import UserError
from axislife.mechanics.condition.calibration import correct_command
from axislife.mechanics.condition.wording import length_words
from axislife.mechanics.duty import top_speed
from axislife.mechanics.wear import Wear
from axislife.plant import Axis
from axislife.status.caveats import Caveat
from axislife.status.condition import SensorVerdict

_CLOSE = 0.02  # as near as a ruler tells, and 8 % of a screw's life
_FEWEST_COUNTS = 50
# What a resolution is usually wrong by: lines for edges, microsteps, a neighbouring model of scale, inches.
_USUAL_FACTORS = (1.25, 2, 2.5, 4, 5, 8, 10, 12.5, 16, 20, 25, 32, 40, 50, 64, 100, 128, 256, 1000)
_FAR, _BOTH_FAR, _SLOW = 3.0, 1.7, 0.3


def judge_move(axis: Axis, measured: float, known: float) -> SensorVerdict:
    """The sensor counted `measured` metres under the present plant file, while the axis truly went `known` forward."""
    if not (known and math.isfinite(known) and math.isfinite(measured)):
        raise UserError('the known distance needs a length other than zero, such as "100 mm"')
    sensor, counts = axis.table.sensor, abs(measured) / axis.model["resolution"]
    told = (
        f"The axis went {length_words(axis, known)}, and the sensor counted {length_words(axis, measured)}."
    )
    verdict: SensorVerdict = {
        "measured_mm": measured * 1000,
        "known_mm": known * 1000,
        "scale_ok": False,
        "direction_ok": False,
        "line": None,
        "sentences": [told],
    }
    sentences = verdict["sentences"]
    if counts < _FEWEST_COUNTS:
        sentences.append(
            "That is too few counts to judge. Move the axis further; if the position stays as it is, check the "
            "sensor's power, both of its signals, `sensor.kind` and `sensor.pins`."
        )
        return verdict
    factor = abs(known / measured)
    verdict["scale_ok"] = scale_ok = abs(factor - 1) <= _CLOSE
    verdict["direction_ok"] = direction_ok = measured * known > 0
    usual = [each for size in _USUAL_FACTORS for each in (size, 1 / size) if abs(factor / each - 1) <= _CLOSE]
    factor = 1.0 if scale_ok else min(usual, key=lambda each: abs(each - factor), default=factor)
    way = f"{factor:.4g} times too fine" if factor > 1 else f"{1 / factor:.4g} times too coarse"
    sentences.append(
        "The scale is right." if scale_ok else f"The scale is wrong: the resolution is entered {way}."
    )
    sentences.append(
        "The direction is right." if direction_ok else "The direction is wrong: the sensor counts backwards."
    )
    if scale_ok and direction_ok:
        return verdict
    verdict["line"] = _sensor_line(axis, factor, sensor.reverse == direction_ok)
    sentences.append(
        f"Write `{verdict['line']}` in [axis.{axis.name}], in place of its present `sensor`. Then run "
        f"{correct_command(axis)} to put right what has been booked, and check again."
    )
    return verdict


def _sensor_line(axis: Axis, factor: float, reverse: bool) -> str:
    """The axis's `sensor` with all its keys, and with `factor` times the travel for a count."""
    sensor = axis.table.sensor
    keys = sensor.model_dump(include=sensor.model_fields_set - {"resolution", "reverse"})
    for key in keys.keys() & {"counts_per_turn", "lines_per_turn", "steps_per_turn"}:
        count = float(f"{keys[key] / factor:.6g}")
        keys[key] = int(count) if count.is_integer() else count
    if sensor.step_angle:
        keys["step_angle"] = f"{math.degrees(sensor.step_angle) * factor:.6g} deg"
    if sensor.lead:
        keys["lead"] = f"{sensor.lead * 1000:.9g} mm"
    if not sensor.per_turn:
        size = sensor.resolution * factor
        keys["resolution"] = f"{size * 360:.6g} deg" if axis.rotary else f"{size * 1e6:.6g} um"
    if reverse:
        keys["reverse"] = True
    return "sensor = { " + ", ".join(f"{key} = {json.dumps(value)}" for key, value in keys.items()) + " }"


def duty_caveats(axis: Axis, wear: Wear, in_counts: bool) -> list[Caveat]:
    """A wrong scale moves stroke and speed alike. Where the scale is not axislife's, only both together count."""
    strokes, speed, table = wear.counters["strokes"], wear.peaks.get("speed", 0) / 1e6, axis.table
    if strokes < 2 or not speed:
        return []
    rotary, stroke = axis.rotary, wear.travel / strokes
    top = f"The top speed is {_speed(speed, rotary)}"
    if duty := table.duty:
        speeds = speed / top_speed(duty)
        lengths = speeds if duty.one_way else stroke / duty.stroke
        low, high = sorted((speeds, lengths))
        both = high < 1 / _BOTH_FAR or low > _BOTH_FAR
        if not (both or (in_counts and (low < 1 / _FAR or high > _FAR))):
            return []
        fact = (
            f"{top} and the mean stroke {formatting.distance(stroke / 1000, rotary)}, far from the `duty`'s "
            f"{_speed(top_speed(duty), rotary)} and {formatting.distance(duty.stroke / 1000, rotary)}."
        )
    elif in_counts and table.max_speed and speed < _SLOW * table.max_speed:
        fact = f"{top}, far below the `max_speed` of {_speed(table.max_speed, rotary)}."
    else:
        return []
    check = (
        f"`sensor.resolution` with `axislife check PLANT --axis {axis.name}`"
        if in_counts
        else "the position's unit"
    )
    advice = f"Unless the axis really runs so, check {check}: a scale that is too fine makes the life far too long."
    return [Caveat("description", f"{fact} {advice}")]


def _speed(speed: float, rotary: bool) -> str:
    return formatting.speed(speed, True) if rotary else f"{formatting.figure(speed, 2)} m/s"

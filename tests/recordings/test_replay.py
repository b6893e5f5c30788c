"""The `replay` command as a whole."""

import os
import re
import sys

import pytest

from axislife.cli import main, replay as command
from tests.recordings.moves import EXAMPLE, sampled, table
from tests.recordings.reading import AXIS, axis_of
from tests.support.machine import ROOT

WORDS = ["replay", str(ROOT / "examples/table.toml"), str(ROOT / "examples/table.csv")]
STROKE = sampled([(0.3, 0.5, 4.0)])


def test_the_example_is_the_motion_that_it_claims_and_says_what_was_read(capsys):
    assert (ROOT / "examples/table.csv").read_text().partition("\n")[2] == table(sampled(EXAMPLE, 500, 0.1))
    assert main(WORDS) == 0
    out, err = capsys.readouterr()
    assert 'position from "Position (mm)" in mm, time from "Time (s)"' in out
    assert "1.00 m of travel, 6 strokes" in out
    assert "Warning" not in out and err == ""


def test_it_books_nothing(replay, tmp_path):
    replay(AXIS, table(STROKE))
    assert sorted(os.listdir(tmp_path)) == ["plant.toml", "trace.csv"]


def test_a_long_replay_shows_its_progress_on_a_terminal(monkeypatch, capsys):
    monkeypatch.setattr(command, "_QUIET_S", -1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert main(WORDS) == 0
    out, err = capsys.readouterr()
    assert "Replaying" in err and "1.00 m of travel" in out


def test_a_pause_longer_than_the_ticks_can_count_only_lengthens_the_hours(replay):
    def hours_and_life(pause):
        later = [
            sample._replace(time=sample.time + pause, position=0.3 - sample.position) for sample in STROKE
        ]
        screw = replay(AXIS, table(STROKE + later))["parts"]["screw"]
        return screw["remaining_h"], screw["life_km"]

    for pause in (2, 3 * 86400):
        hours, km = hours_and_life(pause)
        assert hours == pytest.approx(km / 0.0006 * (pause + STROKE[-1].time) / 3600, rel=1e-3)
        assert km == pytest.approx(hours_and_life(2)[1], rel=0.01)


def test_a_moving_rail_is_loaded_where_the_recording_puts_it(replay):
    toml = AXIS.replace("guide = {", 'guide = { moving = "rail",')
    result = replay(toml, table([sample._replace(position=0.5 + sample.time / 1000) for sample in STROKE]))
    # 80 kg at 0.5 m ahead of blocks that are 0.2 m apart: each front block takes W/4 + W × 0.5 / 0.4.
    assert result["parts"]["A2"]["mean_load_N"] == pytest.approx(1.5 * 80 * 9.80665, rel=0.01)


def test_the_manuals_axis_with_every_input_is_valid():
    [toml] = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/recordings.md").read_text("utf-8"), re.S)
    assert len(axis_of(toml).model["inputs"]) == 5

"""Samples from a pipe, as LinuxCNC's halsampler writes them."""

import json
import os

import pytest

from axislife.recordings import Choices, TextRecording
from tests.recordings.moves import sampled
from tests.recordings.reading import AXIS, axis_of, read, signed
from tests.support.machine import axislife

MOTION = sampled([(0.3, 0.3, 2.0), (0.0, 0.3, 2.0)])
FLAGS = ["--unit", "mm", "--rate", "1000"]


def halsampler(numbered, lost=()):
    lines = []
    for number, sample in enumerate(MOTION):
        if number not in lost:
            lines += ["overrun"] * (number - 1 in lost)
            lines.append(f"{number + 4711} " * numbered + f"{sample.position * 1000:f} 1 ")
    return "\n".join(lines) + "\n"


def test_standard_input_gives_the_result_of_the_file(replay, tmp_path):
    from_file = replay(AXIS, halsampler(True), "--position", 2, *FLAGS)
    piped = axislife(
        "replay", tmp_path / "plant.toml", "-", "--json", "--position", 2, *FLAGS, input=halsampler(True)
    )
    assert json.loads(piped.stdout)["axes"][0]["parts"] == list(from_file["parts"].values())


@pytest.mark.parametrize("numbered", [True, False], ids=["with -t", "without -t"])
def test_an_overrun_costs_no_travel_and_makes_no_peak(replay, numbered):
    flags = ["--position", 1 + numbered, *FLAGS]
    toml = AXIS + 'max_speed = "0.4 m/s"'
    whole = replay(toml, halsampler(numbered), *flags)
    broken = replay(toml, halsampler(numbered, lost=range(600, 680)), *flags)
    assert broken["travel_km"] == pytest.approx(whole["travel_km"], rel=1e-4)
    assert broken["parts"]["screw"]["peak_load_N"] < 1.1 * whole["parts"]["screw"]["peak_load_N"]
    assert any("halsampler lost samples" in warning for warning in broken["warnings"])


def test_a_garbled_row_keeps_its_place_in_time(tmp_path):
    found = read(tmp_path, "1.0 1\n2.0 1\n3.0\n4.0 1\n5.0 1\n6.0 1\n", position="1", unit="mm", rate=1000)
    assert found[:2] == ([0, 1000, 3000, 4000, 5000], [1000, 2000, 4000, 5000, 6000])


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_samples_come_while_the_pipe_is_open_and_silence_does_not_block(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(tmp_path / "pipe", "r+b", buffering=0) as pipe:
        pipe.write("".join(f"{n} {n / 100:f} \n" for n in range(100)).encode() + b"100 1.00")
        source = TextRecording(str(tmp_path / "pipe"), Choices("2", "mm", rate=1000), axis_of())
        blocks, counts = iter(source), []
        while len(counts) < 98:
            counts += next(blocks).counts
        assert source.live and next(blocks).counts == []
        pipe.write(b"5000 \n")
    counts += [count for block in blocks for count in block.counts]
    assert list(map(signed, counts)) == [*range(0, 1000, 10), 1005]

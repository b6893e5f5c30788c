"""The machines that `init --example` writes, and the manual's examples of descriptions."""

import itertools
import re

import pytest

from axislife.cli import main
from axislife.cli.init import EXAMPLES
from axislife.host.simulator import simulate
from axislife.mechanics.duty import moving_time, pace
from axislife.mechanics.predict import predict
from axislife.mechanics.rating import rate
from axislife.mechanics.wear import Wear
from axislife.plant import load_plant
from axislife_core.motion.meter import Meter
from axislife_node.loop.models import checked_model
from tests.support.machine import ROOT
from tests.support.predicting import plant_of


def written(name, folder):
    assert main(["init", str(folder), "--example", name]) in (0, None)
    return load_plant(folder / "plant.toml")


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_predicts_what_a_node_counts_of_its_duty(name, tmp_path):
    for axis in written(name, tmp_path).select(None):
        prediction, duty = predict(axis), axis.table.duty
        assert not [each for each in prediction["warnings"] if each.kind in ("limit", "description")]
        model = checked_model(axis.model)
        meter = Meter(model, model.new_totals())
        cycle = len(duty.directions) * duty.stroke / pace(duty)
        assert cycle >= moving_time(duty)
        for block in itertools.takewhile(
            lambda block, end=cycle + 0.04: block.ticks[0] < end * 1e6, simulate(axis, duty)
        ):
            meter.feed(block.ticks, block.counts, block.levels, 0, len(block.ticks))
        meter.flush()
        wear = Wear.of(meter.totals)
        lives = [rate(axis, part, wear).life / 1000 for part in axis.parts]
        assert lives == pytest.approx([part["life_km"] for part in prediction["parts"]], rel=0.05), axis.name


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_asks_other_computers_for_a_login(name, tmp_path):
    assert written(name, tmp_path).gateway.login_to_read


@pytest.mark.parametrize("name", ["router", "corexy", "gantry", "rotary-table"])
def test_an_example_builds_for_a_board(name, tmp_path):
    plant = written(name, tmp_path)
    words = ["node", "build", str(plant.path), "--axis", plant.names[0], "--board", "pico-w"]
    assert main([*words, "--out", str(tmp_path / "board")]) in (0, None)
    assert {path.name for path in (tmp_path / "board").rglob("*.mpy")} >= {
        "rotary.mpy",
        "drives.mpy",
        "rotation.mpy",
    }


def test_the_checkouts_examples_are_the_installed_ones():
    for path in (ROOT / "examples").glob("*.toml"):
        assert path.read_bytes() == EXAMPLES[path.stem].read_bytes()


@pytest.mark.parametrize(
    "page", ["plant-file.md", "rotary-and-sliding.md", "guides/describe-your-machine.md"]
)
def test_each_description_in_the_manual_predicts(page):
    examples = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.S)
    for axis in plant_of("\n".join(examples)).select(None):
        assert all(part["life_km"] for part in predict(axis)["parts"]), axis.name

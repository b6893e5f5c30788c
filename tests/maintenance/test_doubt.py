"""What keeps the figures honest where a clock or a node is out of step."""

import pickle

import pytest

from tests.support.servicing import AXIS, DAY, Shop


def test_a_node_under_another_load_model_is_warned_of(tmp_path):
    shop = Shop(tmp_path)
    shop.run(60, 10)
    assert not [text for text in shop.status()["warnings"] if text.kind == "description"]
    shop.describe(AXIS.replace("100 kg", "400 kg"))
    (warning,) = [text for text in shop.status()["warnings"] if "other masses or geometry" in text]
    assert pickle.loads(pickle.dumps(warning)).kind == "description"


def test_lubrication_goes_by_the_nodes_clock_where_the_gateways_stands_still(tmp_path):
    shop = Shop(tmp_path, 'lubrication = { time = "10 day" }')
    shop.run(60, 1)
    shop.service("lubricated")
    shop.wall_error -= 5 * DAY - 60
    shop.run(5 * DAY, 1)
    assert shop.status()["lubrication"]["used"] == pytest.approx(0.5, abs=0.001)

"""The fuzz targets without atheris: their seeds, and a few seeded changes of each."""

import random

import pytest

from tests.fuzz import targets


@pytest.mark.parametrize("name", targets.NAMES)
def test_a_target_passes_its_seeds_and_changes_of_them(tmp_path, name):
    target, chance = targets.load(name), random.Random(1)
    changed = [target.mutate(chance.choice(target.SEEDS), chance) for _ in range(50)]
    assert set(changed) - set(target.SEEDS)
    for data in (*target.SEEDS, *changed):
        target.check(data, tmp_path)

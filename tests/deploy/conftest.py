import shutil

import pytest

from tests.support.machine import ROOT


@pytest.fixture
def clone(tmp_path):
    """The stack's files as in a fresh clone, with the plant file copied as the docs say."""
    for name in ("deploy", "dashboards"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("docker-compose.yml", "Dockerfile"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "stack").mkdir()
    shutil.copy(ROOT / "deploy/plant.toml", tmp_path / "stack")
    return tmp_path

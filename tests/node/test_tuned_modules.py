"""The cache of rewritten modules never gives old code, and never stops a node."""

import pytest

from axislife.host import viper
from axislife.host.tuned_modules import tuned_modules


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "core").mkdir()
    (tmp_path / "core" / "loops.py").write_text("@kernel\ndef twice(n: int) -> int:\n    return 2 * n\n")
    return tmp_path / "core"


def test_modules_are_rewritten_once_and_again_after_an_upgrade(package, monkeypatch):
    first = tuned_modules([package])
    with monkeypatch.context() as patch:
        patch.delattr(viper, "rewritten")
        assert tuned_modules([package]) == first
    source = package / "loops.py"
    source.write_text(source.read_text().replace("2 * n", "n + n"))
    assert "n + n" in tuned_modules([package])["core/loops_viper.py"]


@pytest.mark.parametrize("damage", [b"", b"[1]", b'{"a', b"\xff"])
def test_a_damaged_cache_is_passed_over(package, damage):
    first = tuned_modules([package])
    (cache,) = (package.parent / "cache" / "axislife").iterdir()
    cache.write_bytes(damage)
    assert tuned_modules([package]) == first


def test_a_cache_that_cannot_be_written_is_done_without(package):
    (package.parent / "cache").write_text("no folder")
    assert "micropython.viper" in tuned_modules([package])["core/loops_viper.py"]

import tempfile

import pytest

from axislife.errors import UserError
from axislife.recordings import Block, spool

BLOCKS = [Block(list(range(n, n + 500)), [n] * 500, [[0.5] * 500], n, 0.25) for n in range(9)]


@pytest.fixture(autouse=True)
def little_memory(monkeypatch):
    monkeypatch.setattr(spool, "_IN_MEMORY", 1000)


def test_all_is_read_before_any_is_given_out():
    source = iter(BLOCKS)
    blocks = spool.spooled(source)
    assert list(source) == []
    assert [block._replace(ticks=list(block.ticks), counts=list(block.counts)) for block in blocks] == BLOCKS


def test_a_temporary_folder_that_cannot_be_written_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(UserError, match=r"gone: No such file.*TMPDIR"):
        spool.spooled(BLOCKS)

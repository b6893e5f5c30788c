import pytest

from axislife.ledger import Ledger
from tests.ledger.plants import Wall, table


@pytest.fixture
def wall():
    return Wall()


@pytest.fixture
def axis():
    return table()


@pytest.fixture
def ledger(tmp_path, wall):
    with Ledger.write(tmp_path, wall) as opened:
        opened.db.rows("PRAGMA synchronous = OFF")  # these tests cut no power
        yield opened

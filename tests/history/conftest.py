import pytest

from tests.history.bench import Bench


@pytest.fixture(params=[True, False], ids=["gateway running", "gateway stopped"])
def bench(tmp_path, request):
    return Bench(tmp_path, watched=request.param)

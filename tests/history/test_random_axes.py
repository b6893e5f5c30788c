"""A corrected history against one that was booked rightly. `python -m benchmarks.corrections` runs many more."""

import pytest

from tests.history.random_axes import MISTAKES, SIGNALS, corrected


@pytest.mark.parametrize("signal", SIGNALS)
@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_is_put_right(tmp_path, mistake, signal):
    bench, errors, travel = corrected(tmp_path, 100, mistake, signal, moves=5)
    assert abs(travel) < 0.001
    if signal in ("none", "digital"):
        assert max(map(abs, errors.values())) < 0.03
        assert "approximate" not in bench.warnings()
    else:
        assert min(errors.values()) > -0.1
        assert "approximate" in bench.warnings()

"""What fuzzing has found."""

import pytest

from tests.recordings.reading import read


@pytest.mark.parametrize(
    "stamp", ["1" * 5000 + ":00:02", "1" * 400 + ":00:02", "10:00:02." + "0" * 5000], ids=len
)
def test_a_clock_time_with_endless_digits_is_a_bad_row(tmp_path, stamp):
    rows = [f"10:00:{second:02},{second}" for second in range(20)]
    rows[2] = f"{stamp},2"
    found = read(tmp_path, "\n".join(["Time,Position (mm)", *rows, ""]))
    assert found.microns == [1000 * second for second in range(20) if second != 2]
    assert "line 4" in " ".join(found.warnings)

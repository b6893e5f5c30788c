import json

import pytest

from axislife.cli import main


@pytest.fixture
def replay(tmp_path, capsys):
    """Runs `replay --json` on a plant file's text and a recording's text or path. Parts come by name."""

    def run(toml, trace, *flags):
        (tmp_path / "plant.toml").write_text(toml, "utf-8")
        if isinstance(trace, str):
            (tmp_path / "trace.csv").write_text(trace, "utf-8")
            trace = tmp_path / "trace.csv"
        status = main(["replay", str(tmp_path / "plant.toml"), str(trace), "--json", *map(str, flags)])
        out, err = capsys.readouterr()
        assert status == 0, err
        [axis] = json.loads(out)["axes"]
        return axis | {"parts": {part["part"]: part for part in axis["parts"]}}

    return run

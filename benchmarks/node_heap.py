"""A board's heap over a simulated day, in 32-bit terms: python -m benchmarks.node_heap [HOURS]

What is held is read under 32-bit MicroPython (WebAssembly). That interpreter cannot collect in mid-step, so
the room to work in is tried under the 64-bit unix port: with its heap cut to the budget, scaled by how much more
it holds, the node must do all that it does with plenty.
"""

import json
import math
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from axislife.boards.build import build
from axislife.boards.models import BOARDS
from axislife.plant import load_plant
from tests.boards.rig import STANDINS
from tests.node.plants import AXIS, HEAVIER, model
from tests.support import wasm
from tests.support.machine import program

BUDGET = 150 * 1024  # a Pico W has 195 KB, of which TLS takes about 27
TIGHT_HOURS = 2  # collecting all the time is slow, and these hold every kind of event
PLANT = '[node]\nwifi_ssid = "plant"\n' + AXIS + '[axis.y]\nlike = "x"\n[axis.z]\nlike = "x"\n'
SCENE = {"wifi": ["plant", ""], "shafts": [("quadrature", pins) for pins in BOARDS["pico-w"].counters[:3]]}
COUNTS = [round(100_000 * (1 - math.cos(min(ms, 1400) / 700 * math.pi))) for ms in range(1500)]


def day(hours: int, bits: int, limit: int = 0) -> dict:
    """Builds a board and runs it. `held` has the most bytes alive in each hour."""
    with tempfile.TemporaryDirectory() as scratch:
        plant, flash = Path(scratch, "plant.toml"), Path(scratch, "flash")
        plant.write_text(PLANT)
        build(load_plant(plant), list("xyz"), BOARDS["pico-w"], flash)
        shutil.copytree(STANDINS, flash, dirs_exist_ok=True)
        shutil.copy(Path(__file__).with_name("node_heap_day.py"), flash)
        models = [json.dumps(model(text), separators=(",", ":")) for text in (AXIS, HEAVIER)]
        orders = {"hours": hours, "limit": limit, "counts": COUNTS, "models": models}
        (flash / "day.json").write_text(json.dumps(orders))
        code = (
            f"import os, sys; sys.path[0] = {'/input' if bits == 32 else str(flash)!r}; "
            f"os.putenv('SCENE', {json.dumps(SCENE)!r}); import node_heap_day; node_heap_day.run()"
        )
        if bits == 32:
            return json.loads(wasm.run(code, flash))
        done = subprocess.run([program("micropython"), "-c", code], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)


def main() -> None:
    hours = int(sys.argv[1]) if len(sys.argv) > 1 else 24
    narrow, wide = day(hours, 32), day(TIGHT_HOURS, 64)
    held = narrow.pop("held")
    print(f"{hours} h, three axes: " + ", ".join(f"{count:,} {name}" for name, count in narrow.items()))
    print(
        f"Held, 32-bit: {held[0]:,} B in the first hour, {held[-1]:,} B in the last, {max(held):,} B at most"
    )
    scale = max(wide.pop("held")) / max(held)
    tight = day(TIGHT_HOURS, 64, round(BUDGET * scale))
    del tight["held"]
    print(f"64-bit, in a heap of {scale:.2f} x {BUDGET:,} B: {'the same work' if tight == wide else tight}")
    sys.exit(0 if tight == wide and max(held) <= BUDGET else 1)


if __name__ == "__main__":
    main()

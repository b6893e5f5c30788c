"""Time and memory of exporting a log full of pump cycles: python -m benchmarks.service_export [--years N]"""

import argparse
import resource
import tempfile
import time
from pathlib import Path

import httpx

from axislife.ledger import Ledger, ServiceEntry
from axislife.plant import Plant, load_plant
from axislife.web import serve
from benchmarks.plan import HEALTH
from tests.support.machine import free_port
from tests.support.servicing import AXIS

AXES = 10
CYCLE_SECONDS = 1800
ROUTES = ["service.csv?pump=false", "axes/x/pumps", "service.csv?axis=x", "service.csv"]


def fill(plant: Plant, years: float) -> None:
    now = time.time()
    with Ledger.write(plant.data) as ledger, ledger.transaction():
        for cycle in reversed(range(round(years * 365 * 86400 / CYCLE_SECONDS))):
            at = now - cycle * CYCLE_SECONDS
            for name in plant.axes:
                ledger.service.add(
                    ServiceEntry(
                        0, 0, name, "lubricated", "", at, at, "pump", None, str(cycle), None, None, []
                    )
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=float, default=5)
    years = parser.parse_args().years
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.toml"
        others = "".join(f'[axis.x{number}]\nlike = "x"\n' for number in range(1, AXES))
        path.write_text(f'[gateway]\nlisten = "127.0.0.1:{free_port()}"\n{AXIS}{others}')
        plant = load_plant(path)
        fill(plant, years)
        with (
            serve(plant, time.time, {}, lambda: HEALTH) as address,
            httpx.Client(base_url=f"http://{address}/api/v1/", trust_env=False, timeout=600) as client,
        ):
            client.get("service")
            for route in ROUTES:
                start = time.process_time()
                with client.stream("GET", route) as answer:
                    size = sum(map(len, answer.raise_for_status().iter_bytes()))
                peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
                print(
                    f"{route}: {size / 1e6:.1f} MB in {time.process_time() - start:.2f} s, peak {peak:.0f} MB"
                )


if __name__ == "__main__":
    main()

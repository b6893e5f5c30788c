"""How long the plan and /metrics take on a large plant: python -m benchmarks.plan [--axes N]"""

import argparse
import tempfile
import time
from pathlib import Path

import httpx

from axislife.ledger import Ledger
from axislife.maintenance import plant_status
from axislife.plant import load_plant
from axislife.web import serve
from benchmarks.status import build
from tests.support.machine import free_port

ROUTES = ["/api/v1/plan", "/api/v1/plan.ics", "/api/v1/plan.csv", "/api/v1/round?days=92", "/metrics"]
ROUTES += ["/api/v1/axes"]  # for comparison
HEALTH = {"connected": True, "writable": True, "booked": 0, "refused": 0}


def cost(client: httpx.Client, route: str) -> str:
    """The slowest of three requests. The CPU time is of the server and the client together."""
    taken = []
    for _ in range(3):
        start, spent = time.monotonic(), time.process_time()
        answer = client.get(route).raise_for_status()
        taken.append((time.monotonic() - start, time.process_time() - spent))
    seconds, cpu = max(taken)
    return f"{seconds:.2f} s on the clock, {cpu:.2f} s of CPU, {len(answer.content) / 1e6:.1f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--axes", type=int, default=2000)
    count = parser.parse_args().axes
    with tempfile.TemporaryDirectory() as folder:
        path = build(Path(folder), count)
        path.write_text(f'[gateway]\nlisten = "127.0.0.1:{free_port()}"\n{path.read_text()}')
        plant = load_plant(path)
        with Ledger.read(plant.data) as ledger:
            statuses = {status["axis"]: status for status in plant_status(plant, ledger, ledger.now())}
        with (
            serve(plant, time.time, statuses, lambda: HEALTH) as address,
            httpx.Client(base_url=f"http://{address}", trust_env=False, timeout=600) as client,
        ):
            jobs = sum(len(stop["jobs"]) for stop in client.get(ROUTES[0]).json()["stops"])
            print(f"{count} axes with {jobs} jobs due")
            for route in ROUTES:
                print(f"{route}: {cost(client, route)}")


if __name__ == "__main__":
    main()

"""Lives from Klipper's real host program, through the node and the gateway, against those of its moves.

    python -m benchmarks.klipper PYTHON KLIPPY DICTIONARY [--record]

PYTHON has Klipper's libraries, KLIPPY is its klippy.py, and DICTIONARY is the klipper.dict of its "Linux process"
board. No board runs: Klipper writes its steps to a file. --record renews the tests' copies of what it sent.
"""

import argparse
import contextlib
import json
import socket
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from axislife.mechanics.summary import steady_summary
from axislife.plant import load_plant
from tests.node.servers import status
from tests.sources.motion import node
from tests.sources.printer import AXES, FOLDER, commanded
from tests.support.brokers import gateway, write_plant
from tests.support.machine import running, wait_until


class Api:
    """A second client, which sends the G-code and keeps the moves."""

    def __init__(self, path: Path) -> None:
        self.moves: list[bytes] = []
        self._answers: dict[int, dict[str, object]] = {}
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.connect(str(path))
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        rest = b""
        while data := self._socket.recv(1 << 20):
            *messages, rest = (rest + data).split(b"\x03")
            for message in messages:
                if "id" in (parsed := json.loads(message)):
                    self._answers[parsed["id"]] = parsed
                else:
                    self.moves.append(message)

    def call(self, method: str, **params: object) -> str:
        number = len(self._answers) + 1
        self._socket.sendall(
            json.dumps({"id": number, "method": method, "params": params}).encode() + b"\x03"
        )
        answer = wait_until(lambda: self._answers.get(number), method)
        assert "error" not in answer, answer
        return json.dumps(answer)


@contextlib.contextmanager
def klippy(args: argparse.Namespace, folder: Path) -> Iterator[Api]:
    path = folder / "klippy.sock"
    files = {"-a": path, "-I": folder / "tty", "-o": folder / "steps", "-l": folder / "klippy.log"}
    flags = [word for pair in files.items() for word in pair]
    command = [args.python, args.klippy, FOLDER / "printer.cfg", "-d", args.dictionary, *flags]
    with running(command, stdout=subprocess.DEVNULL):
        wait_until(path.exists, "Klipper's socket", 300)
        api = Api(path)
        wait_until(lambda: '"ready"' in api.call("info"), "Klipper", 300)
        yield api


def run_job(args: argparse.Namespace, job: str, folder: Path) -> None:
    plant = write_plant(folder, AXES)
    with gateway(plant), klippy(args, folder) as api, node(plant) as process:
        api.call("motion_report/dump_trapq", name="toolhead", response_template={"key": "moves"})
        lines = (FOLDER / f"{job}.gcode").read_text().splitlines()
        for start in range(0, len(lines), 20):  # with no board to wait for, it would outrun its own history
            api.call("gcode/script", script="\n".join(lines[start : start + 20]))
            time.sleep(0.2)
        api.call("gcode/script", script="M400")
        time.sleep(2)
    print(f"{job}: {process.log.read_text().splitlines()[0]}")
    if args.record:
        (FOLDER / f"{job}.jsonl").write_bytes(b"\n".join(api.moves) + b"\n")
    for name, booked in status(plant).items():
        axis = load_plant(plant).axis(name)
        if (wear := commanded(axis, api.moves)).travel:
            pairs = zip(booked["parts"], steady_summary(axis, wear, None)["parts"], strict=True)
            errors = [exact["life_used"] / ours["life_used"] - 1 for ours, exact in pairs]
            travel = f"{booked['travel_km'] * 1e6:.2f} mm of {wear.travel * 1000:.2f} mm"
            print(f"  {name}: {travel}; worst life {max(errors, key=abs):+.3%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("python", "klippy", "dictionary"):
        parser.add_argument(name)
    parser.add_argument("--record", action="store_true")
    args = parser.parse_args()
    for job in ("part", "diagonal"):
        with tempfile.TemporaryDirectory() as folder:
            run_job(args, job, Path(folder))


if __name__ == "__main__":
    main()

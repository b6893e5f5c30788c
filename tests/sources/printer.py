"""What Klipper's host program sent for our G-code, a socket that sends it again, and the wear of its moves."""

import contextlib
import json
import math
import socket
import threading
from pathlib import Path

from axislife.mechanics.wear import Wear
from axislife_core.loads.damage import DamageSum
from axislife_core.loads.model import LoadModel

FOLDER = Path(__file__).with_name("klipper")
AXES = """
[axis.x]
masses = [{ mass = "0.6 kg", at = ["0 mm", "25 mm", "20 mm"] }]
guide = { model = "SRS12M", rails = 1, blocks_per_rail = 1 }
duty = { stroke = "120 mm", speed = "180 mm/s", acceleration = "3 m/s^2" }

[axis.y]
masses = [{ mass = "1.1 kg", at = ["0 mm", "0 mm", "30 mm"] }, { mass = "0.6 kg", shift = { y = "carriage" } }]
guide = { model = "SRS12M", rails = 2, blocks_per_rail = 1, rail_span = "400 mm" }
inputs.carriage = { scale = "1 mm", offset = "-125 mm" }
duty = { stroke = "160 mm", speed = "240 mm/s", acceleration = "4 m/s^2" }

[axis.z]
mounting = "vertical"
masses = [{ mass = "4 kg", at = ["0 mm", "0 mm", "150 mm"] }]
guide = { model = "SRS12M", rails = 2, blocks_per_rail = 1, rail_span = "300 mm" }

[source.printer]
kind = "klipper"
socket = "klippy.sock"
axis.x.position = "X"
axis.y = { position = "Y", inputs.carriage = "X" }
axis.z.position = "Z"
"""


def recorded(job):
    return (FOLDER / f"{job}.jsonl").read_bytes().splitlines()


def commanded(axis, messages):
    """The wear of the moves, in steps of 0.1 mm with the load model alone."""
    model, index = LoadModel(axis.model), "xyz".index(axis.name)
    damage = DamageSum(model, model.new_totals())
    for message in messages:
        for _, duration, speed, acceleration, start, direction in json.loads(message)["params"]["data"]:
            length = duration * (speed + acceleration * duration / 2)
            steps, share = math.ceil(length / 0.1), direction[index]
            for step in range(steps if share else 0):
                here = [
                    (x + way * length * (step + 0.5) / steps) / 1000
                    for x, way in zip(start, direction, strict=True)
                ]
                um = abs(share) * length / steps * 1000
                values = [here[0] - 0.125] * len(model.inputs)
                damage.load(1 if share > 0 else -1, share * acceleration / 1000, here[index], um, values)
                damage.totals.travel_um += um
    return Wear.of(damage.totals)


class Printer:
    """Answers as klippy does. `send` passes messages on to the client that has subscribed."""

    def __init__(self, folder, kinematics="corexy"):
        self.path, self.kinematics, self.methods = folder / "klippy.sock", kinematics, set()
        self.print_time, self.ready, self.stalled = 0.0, True, False
        self.subscribed, self._lock = threading.Event(), threading.Lock()

    def send(self, messages):
        assert self.subscribed.wait(30)
        with self._lock:
            self._client.sendall(b"".join(message + b"\x03" for message in messages))
        for message in messages:
            self.print_time = sum(json.loads(message)["params"]["data"][-1][:2])

    def _answer(self, request):
        self.methods.add(request["method"])
        if request["method"] == "info":
            return {"result": {"state": "ready", "process_id": 1}}
        if request["method"] == "objects/query":
            known = {
                "toolhead": {"position": [0.0] * 4, "print_time": self.print_time},
                "configfile": {"settings": {"printer": {"kinematics": self.kinematics}}},
            }
            return {"result": {"status": {name: known[name] for name in request["params"]["objects"]}}}
        if not self.ready:
            return {
                "error": {"error": "WebRequestError", "message": "webhooks: No registered callback for path"}
            }
        self.subscribed.set()
        return {"result": {"header": ["time", "duration"]}}

    def _serve(self, server):
        with contextlib.suppress(OSError):
            while True:
                self._client, rest = server.accept()[0], b""
                with self._client, contextlib.suppress(OSError):
                    while data := self._client.recv(4096):
                        *requests, rest = (rest + data).split(b"\x03")
                        for request in map(json.loads, [] if self.stalled else requests):
                            with self._lock:
                                answer = {"id": request["id"]} | self._answer(request)
                                self._client.sendall(json.dumps(answer).encode() + b"\x03")
                self.subscribed.clear()

    def hang_up(self):
        self.subscribed.clear()
        self._client.shutdown(socket.SHUT_RDWR)

    @contextlib.contextmanager
    def serving(self):
        with socket.create_server(str(self.path), family=socket.AF_UNIX) as server:
            threading.Thread(target=self._serve, args=[server], daemon=True).start()
            yield self
            server.shutdown(socket.SHUT_RDWR)

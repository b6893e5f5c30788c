"""An axis whose plant file a test edits, with a real meter, a real ledger and a clock that the test moves."""

import contextlib
import io
import json
import secrets

from axislife.cli import main
from axislife.history.settling import settle_all
from axislife.ledger import Ledger, note_models, pinned
from axislife.maintenance import axis_status, record_service
from axislife.maintenance.corrections import decide
from axislife.mechanics.rating import rate
from axislife.mechanics.wear import Wear
from axislife.plant import load_plant
from axislife_core.loads.model import LoadModel
from axislife_core.reporting import protocol
from tests.motion.profiles import MASK, Motion, measure, out_and_back
from tests.support.reports import deliver

HOUR, DAY = 3600, 86400
AXIS = """
[axis.x]
load_factor = 1.5
standstill = false
lubrication = { distance = "100 km", time = "100 year" }
sensor = { resolution = "1 um" }
masses = [{ mass = "100 kg", at = ["40 mm", "20 mm", "200 mm"] }]
guide = { C = "10 kN", C0 = "17 kN", block_span = "300 mm", rail_span = "250 mm" }
screw = { C = "9 kN", C0 = "25 kN", lead = "10 mm" }
bearing = { C = "7 kN", C0 = "20 kN" }
"""
# Two metres of it, in counts of 1 µm.
SAMPLES = Motion([*out_and_back(0.6, 0.8, 5.0), *out_and_back(0.4, 0.5, 2.0)]).sample(rate=500)


_counted = {}


def counted(model, samples=SAMPLES):
    """The totals that a node counts under a load model."""
    if samples is not SAMPLES:
        return _count(model, samples)
    if model["id"] not in _counted:
        _counted[model["id"]] = _count(model, samples)
    return _counted[model["id"]]


def _count(model, samples):
    ticks, counts, *levels = samples
    if model["reverse"]:
        counts = [-count & MASK for count in counts]
    return measure(LoadModel(model), ticks, counts, levels)


def repeated(totals, times):
    """A report's totals, with their spectrum, as if the motion had been made so many times."""
    data = totals.to_dict(True)
    data.pop("condition", None)
    for name in ("elapsed_ms", "moving_ms", "travel_um", "unresolved_um", "strokes", "short_strokes"):
        data[name] *= times
    for part in data["parts"].values():
        part["sums"] = [total * times for total in part["sums"]]
    for row in data["spectrum"]["classes"]:
        row[1:4] = [total * times for total in row[1:4]]
    return data


class Bench:
    """With `watched`, a gateway sees each edit at once."""

    def __init__(self, folder, text=AXIS, watched=True, start=1_780_000_000.0):
        folder.mkdir(exist_ok=True)
        self.path, self.time, self.watched = folder / "plant.toml", start, watched
        self.ledger = Ledger.write(folder / "data", lambda: self.time)
        self.ledger.db.rows("PRAGMA synchronous = OFF")
        self.start_um, self.said = 0, []
        self.write(text)

    def write(self, text):
        self.path.write_text(text)
        self.plant = pinned(load_plant(self.path), self.ledger)
        self.axis = next(iter(self.plant.axes.values()))
        self.time += 1
        if self.watched:
            note_models(self.ledger, [self.axis])
            self.said += settle_all(self.ledger, [self.axis])

    def edit(self, old, new):
        assert old in self.path.read_text()
        self.write(self.path.read_text().replace(old, new))

    def run(self, times=1, samples=SAMPLES, model=None, spectrum=True, **more):
        """Books one closed epoch, in the time that it takes. Returns its id."""
        model = model or self.axis.model
        totals = counted(model, samples)
        report = protocol.report(
            "node", secrets.token_hex(8), 1, model["id"], self.start_um, totals, True, 0, None
        )
        report["totals"] = repeated(totals, times)
        if not spectrum:
            del report["totals"]["spectrum"]
        self.start_um += report["totals"]["travel_um"]
        self.time += report["totals"]["elapsed_ms"] / 1000
        deliver(self.ledger, self.axis, report | more)
        self.time += 1
        return report["epoch"]

    def history(self, action, **details):
        self.time += 1
        return decide(self.plant, self.ledger, self.axis.name, action, **details)

    def service(self, action="replaced", **details):
        self.time += 1
        return record_service(self.ledger, self.axis, action, self.ledger.now(), **details)

    def status(self):
        return axis_status(self.plant, self.ledger, self.axis, self.ledger.now())

    def used(self):
        return {part["part"]: part["life_used"] for part in self.status()["parts"]}

    def right(self, times=1, samples=SAMPLES):
        """The life that so much motion uses when it is booked under the present description."""
        wear = Wear.of_totals(repeated(counted(self.axis.model, samples), times))
        return {part.name: rate(self.axis, part, wear).used for part in self.axis.parts}

    def alerts(self):
        """Without the one for a node that has yet to take up an edit."""
        return {
            (alert["kind"], alert["level"]) for alert in self.status()["alerts"] if alert["kind"] != "node"
        }

    def warnings(self):
        return " ".join(self.status()["warnings"])

    def stored(self):
        """All that the figures come from."""
        points = [
            (point.time, point.wear, point.peaks) for point in self.ledger.history.between(self.axis.name)
        ]
        record = self.ledger.axes.get(self.axis.name)
        return record.wear, points, self.ledger.history.peaks_since(record, 0)


def added(*shares):
    return {name: sum(share[name] for share in shares) for name in shares[0]}


def command(*words):
    """What a command prints, parsed where it is JSON."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([str(word) for word in words]) == 0
    return json.loads(output.getvalue()) if "--json" in words else output.getvalue()

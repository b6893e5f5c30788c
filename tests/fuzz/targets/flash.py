"""A node's files, with good checksums or as they are: it must boot, count, report and save whatever they hold."""

import functools
import json
import shutil
import tempfile
from pathlib import Path

from axislife.ledger.reports import parse_health, parse_report
from axislife_node.storage.epochs import read_state
from axislife_node.storage.store import Store
from tests.fuzz.json_lines import line, mutate, parts
from tests.node.plants import HEAVIER, model
from tests.node.rig import Rig

__all__ = ["SEEDS", "check", "mutate"]

SPEC = model()


def _seeds():
    with tempfile.TemporaryDirectory() as folder:
        store = Store(folder)
        rig = Rig(store, SPEC).run(3, moving=True)
        rig.node.save()
        unsent, whole = store.read("x.state"), Path(folder, "x.state").read_bytes()
        rig.channel.take_model(json.dumps(model(HEAVIER)).encode())
        rig.channel.epochs.open.sent = True
        rig.run(3, moving=True).node.save()
        kept = b"kept " + rig.channel.epochs.closed_report()
        return [
            b"state " + unsent,
            b"state " + store.read("x.state") + b"\n" + kept,
            line("model", model(HEAVIER)),
            *(b"raw." + name + b" " + whole.replace(b"\n", b"|") for name in (b"state", b"kept", b"model")),
        ]


SEEDS = _seeds()


def _lay_out(data, store):
    for word, body in parts(data)[:4]:
        name = {b"kept": "x.kept", b"model": "x.model"}.get(word.removeprefix(b"raw."), "x.state")
        if word.startswith(b"raw."):
            Path(store.path(name)).write_bytes(body.replace(b"|", b"\n"))
        elif name == "x.model":
            store.write(name, SPEC["id"].encode() + b"\n" + body)
        else:
            store.write(name, body + b"\n")


def _gateway(report):
    return {"v": 1, "epoch": report["epoch"], "seq": report["seq"], "resend": not report["closed"]}


def check(data, folder):
    flash = folder / "flash"
    shutil.rmtree(flash, ignore_errors=True)
    flash.mkdir()
    store = Store(str(flash))
    _lay_out(data, store)
    found = [path.read_bytes() for path in flash.glob("x.state")]
    rig = Rig(store, SPEC, _gateway).online()
    rig.link.send = functools.partial(_send, rig, rig.link.send)
    if "state" in rig.channel.problems:
        assert found[0] in [path.read_bytes() for path in flash.iterdir()], "an unusable state was not kept"
    rig.run(10, moving=True, step_ms=1000)
    if rig.node.save():
        assert read_state(store, "x")[1][-1].totals.to_dict() == rig.channel.meter.totals.to_dict()


def _send(rig, send, topic, payload):
    """A report that the gateway refuses is never confirmed, and all later travel would wait behind it."""
    if topic.endswith("/health"):
        parse_health(payload)
    elif rig.node.reporters[0]._resending is None:
        parse_report(payload)
    else:
        return True  # a second copy, which nothing waits for
    return send(topic, payload)

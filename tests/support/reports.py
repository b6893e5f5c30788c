"""Reports as a node would send them, from steady loads instead of sampled motion."""

import secrets

from axislife.ledger.booking import book
from axislife.ledger.reports import parse_report
from axislife_core.life import EXPONENT
from axislife_core.loads.model import LoadModel
from axislife_core.reporting import protocol


class Counting:
    """One epoch on `axis`. `run` adds to it and returns the next report."""

    def __init__(self, axis, node="node1", start_um=0, epoch=None):
        self.axis, self.node, self.start_um = axis, node, start_um
        self.epoch = epoch or secrets.token_hex(8)
        self.totals = LoadModel(axis.model).new_totals()
        self.seq = 0

    def run(self, seconds, metres=0.0, load=1000.0, strokes=0, closed=False):
        """`load` is in N, on every part."""
        totals, um = self.totals, round(metres * 1e6)
        speed = round(um / seconds) if seconds else 0
        totals.elapsed_ms += round(seconds * 1000)
        totals.moving_ms += round(seconds * 1000) if um else 0
        totals.travel_um += um
        totals.strokes += strokes
        totals.peak_speed_um_s = max(totals.peak_speed_um_s, speed)
        for part in totals.parts.values():
            part.sums = [total + round(load ** EXPONENT[part.element] * um) for total in part.sums]
            part.peak_mN = max(part.peak_mN, round(load * 1000))
        self.seq += 1
        loads = dict.fromkeys(totals.parts, round(load * 1000))
        model = self.axis.model["id"]
        return protocol.report(
            self.node, self.epoch, self.seq, model, self.start_um, totals, closed, speed, loads
        )

    def next_epoch(self, axis=None):
        return Counting(axis or self.axis, self.node, self.start_um + self.totals.travel_um)


def deliver(ledger, axis, *reports):
    """Books reports as the gateway does, at the ledger's time. Returns the acks."""
    return book(ledger, axis, [parse_report(protocol.encode(report)) for report in reports])

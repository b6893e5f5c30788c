"""Puts a node together on this computer and runs it."""

import contextlib
import itertools
import threading
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from axislife.broker.connection import Connection
from axislife.errors import UserError
from axislife.host import micropython as unix_port
from axislife.host.feed import Feed
from axislife.host.simulator import simulate
from axislife.host.state_folder import claimed, notices
from axislife.plant import Axis
from axislife.recordings import Block
from axislife_node.hosted.session import CONFIRMED, UNSAVED, Session
from axislife_node.storage.epochs import COUNTS, LENGTH, SIMULATED


def clock() -> int:
    return time.monotonic_ns() // 1_000_000


def run_node(
    axis: Axis,
    broker: Connection,
    state: Path,
    *,
    stop: threading.Event,
    speed: float | None = 1.0,
    trace: Iterable[Block] | None = None,
    live: bool = False,
    in_counts: bool = True,
    micropython: bool = False,
    say: Callable[[str], None] = lambda line: None,
    problem: Callable[[], str | None] = lambda: None,
    lock: int | None = None,
) -> bool:
    """Counts `trace`, or else the axis's duty. True once the gateway has confirmed the end; False after `stop`.

    `speed` is a multiple of real time, and None for no waiting. A `live` trace sets its own pace.
    `in_counts` is whether the axis's `sensor` has given the trace its scale and its direction.
    `problem` tells what is wrong with a live trace at present. `lock` is for a caller that has claimed `state`.
    """
    if trace is None and not axis.table.duty:
        raise UserError(
            f"axis.{axis.name} has no duty to simulate: add one, or give a recording with --trace"
        )
    child = (unix_port.find_interpreter(), unix_port.link_settings(broker)) if micropython else None
    blocks = simulate(axis, axis.table.duty) if trace is None and axis.table.duty else iter(trace or ())
    signal = SIMULATED if trace is None else COUNTS if in_counts else LENGTH
    if signal == LENGTH and axis.table.sensor.reverse:
        blocks = map(Block.mirrored, blocks)
    with contextlib.ExitStack() as claim:
        if lock is None:
            lock = claim.enter_context(claimed(state, axis.name))
            for notice in notices(state, [axis.name], signal):
                say(notice)
        # The first sample says where the axis stands. Where no load depends on that, a problem is told without it.
        starts = (
            b for b in blocks if b.ticks or stop.is_set() or (problem() and not axis.model["moving_rail"])
        )
        first = list(itertools.islice(starts, 1))
        job = {
            "axis": axis.name,
            "model": axis.model,
            "state": str(state.absolute()),
            "position": first[0].origin if first else 0.0,
            "signal": signal,
            "broker": str(broker),
            "wait_for_model": trace is not None,
            "live": live,
        }
        feed = Feed(itertools.chain(first, blocks), None if live else speed, live, stop, problem)
        with contextlib.closing(feed):
            if child:
                outcome = unix_port.run_child(child[0], job, child[1], feed, lock)
            else:
                from axislife.host.paho_link import PahoLink  # slow to import

                outcome = Session(job, PahoLink(broker), clock, say).run(feed.take)
    if outcome == UNSAVED:
        raise UserError(f"the totals could not be saved in {state}: check its free space and permissions")
    if feed.error:
        raise feed.error
    return outcome == CONFIRMED

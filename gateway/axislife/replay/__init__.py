"""Life from a recording, through the same Meter that a node runs."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain

from axislife.mechanics.condition import condition_caveats
from axislife.mechanics.limits import margins
from axislife.mechanics.summary import steady_summary
from axislife.mechanics.wear import Wear
from axislife.plant import Axis
from axislife.recordings import Block, Recording
from axislife.replay.stretches import Stretch, watch
from axislife.status.caveats import Caveat
from axislife.status.summary import Prediction
from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter

_WORTH_COMPILING = 10_000  # samples; fewer are metered in less time than it takes to load machine code


def measure(
    axis: Axis,
    blocks: Iterable[Block],
    receive: Callable[[Stretch], None] | None = None,
    in_counts: bool = False,
) -> Wear:
    """What a node would count from these samples. `receive` gets each stretch as it is booked.

    Samples `in_counts` are the sensor's own, so its `reverse` applies to them.
    """
    if in_counts and axis.table.sensor.reverse:
        blocks = map(Block.mirrored, blocks)
    model = LoadModel(axis.model)
    totals = model.new_totals()
    blocks = filter(lambda block: block.ticks, blocks)
    ahead, is_long = _looked_ahead(blocks)
    meter = Meter(model, totals, ahead[0].origin if ahead else 0.0)
    if receive:
        watch(meter, receive)
    with ExitStack() as machine_code:
        if is_long:
            from axislife.jit import compiled_kernels

            machine_code.enter_context(compiled_kernels())
        for block in chain(ahead, blocks):
            if block.skip_ms:
                meter.skip(block.skip_ms)
            if block.accelerations:
                meter.follow(block.ticks, block.counts, block.levels, block.accelerations, block.assumed)
            else:
                meter.feed(block.ticks, block.counts, block.levels, 0, len(block.ticks))
    if ahead:
        meter.flush()
    return Wear.of(totals)


def _looked_ahead(blocks: Iterator[Block]) -> tuple[list[Block], bool]:
    """The first blocks, and whether they hold enough samples to be worth machine code."""
    ahead, samples = [], 0
    while samples <= _WORTH_COMPILING and (block := next(blocks, None)):
        ahead.append(block)
        samples += len(block.ticks)
    return ahead, samples > _WORTH_COMPILING


def summarise(axis: Axis, wear: Wear, recording: Recording) -> Prediction:
    """New parts after the recording. The hours left suppose that it repeats without a break."""
    seconds = wear.counters["elapsed_ms"] / 1000
    summary = steady_summary(axis, wear, wear.travel / seconds if seconds else None)
    summary["warnings"] += [
        Caveat("signal", said) for said in recording.warnings() if said not in summary["warnings"]
    ]
    summary["warnings"] += condition_caveats(axis, wear, recording.in_counts)
    if not wear.travel:
        summary["warnings"].append(
            Caveat("signal", "The axis does not move in this recording: check the column and its unit.")
        )
    return {**summary, "limits": margins(axis, wear)}

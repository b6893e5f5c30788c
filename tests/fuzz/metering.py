"""What must hold of any samples that a reader lets through."""

import json

from axislife.jit import compiled_kernels
from axislife.mechanics.summary import steady_summary
from axislife.replay import measure


def check_blocks(axis, blocks):
    blocks = list(blocks)
    wear = measure(axis, blocks)
    with compiled_kernels():
        assert measure(axis, blocks) == wear
    assert min(wear.counters.values()) >= 0
    assert all(total >= 0 for sums in wear.damage.values() for total in sums)
    json.dumps(steady_summary(axis, wear, None), allow_nan=False)
    return wear

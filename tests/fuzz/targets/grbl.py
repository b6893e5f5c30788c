"""The lines of a grbl, grblHAL or FluidNC controller, as positions."""

import math

from axislife.errors import UserError
from axislife.sources.grbl_status import StatusReader
from tests.fuzz.text_changes import mutator

SEEDS = [
    b"Grbl 1.1h ['$' for help]\n<Idle|MPos:1.000,-2.000,0.000|FS:0,0|WCO:0.000,0.000,5.000>\nok\n"
    b"<Home|MPos:0.000,0.000,0.000>\n",
    b"<Run|WPos:1.0000,2.0000,3.0000|D:1>\n<Alarm|WPos:2.0000,2.0000,3.0000|WCO:1.0000,0.0000,0.0000|D:0>\n",
    b"<Idle,MPos:5.529,0.560,7.000,WPos:1.529,-5.440,-0.000>\n<Hold:0|MPos:1.00,2.00>\n",
]
mutate = mutator(SEEDS)


def check(data, folder):
    for reader in (StatusReader(None), StatusReader(0.001)):
        for line in data.decode("ascii", "replace").split("\n"):
            try:
                status = reader.read(line)
            except UserError:
                continue
            assert not status or (status.positions and all(map(math.isfinite, status.positions)))

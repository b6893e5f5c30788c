"""Modbus registers of any type, through the follower that OPC UA shares and the repairs, to the meter.

The first line names the type. Each other has the milliseconds since the one before, and two values as words.
"""

import re

from axislife.sources.client import Reading
from axislife.sources.modbus import decode
from tests.fuzz.following import check_readings, source_of
from tests.fuzz.text_changes import mutator
from tests.recordings.faults import logged

_TYPES = ("int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64")
SOURCES = {
    name.encode(): source_of(
        f'kind = "modbus"\nhost = "127.0.0.1"\naxis.x.unit = "10 um"\n'
        f'axis.x.position = {{ holding = 0, type = "{name}" }}\n'
        f'axis.x.inputs.force = {{ holding = 8, type = "{name}" }}'
    )
    for name in _TYPES
}
SEEDS = [
    (
        f"{name}\n"
        + "".join(f"{ms} {round(100 * x)} 0 0 0 7\n" for _, x in logged(ms / 1000)[300 // ms :][:45])
    ).encode()
    for name, ms in zip(_TYPES, (100, 10, 100, 2, 20, 10, 100, 5), strict=True)
]
mutate = mutator(SEEDS)


def check(data, folder):
    name, *lines = data.split(b"\n")
    source = SOURCES.get(name, SOURCES[b"int32"])
    signals, stamp, readings = source[1].axis["x"], 0.0, []
    for line in lines:
        ms, *words = [int(number) for number in re.findall(rb"-?\d{1,12}", line)] + [0] * 9
        stamp += ms / 1000
        for register, at in ((signals.inputs["force"], 4), (signals.position, 0)):
            value = decode(register, [word % 65536 for word in words[at : at + register.size]], True)
            readings.append(
                Reading(register, stamp, value, None if b"float" in name else 65536**register.size)
            )
    check_readings(source, readings)

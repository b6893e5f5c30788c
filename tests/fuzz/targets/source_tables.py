"""A plant file's [source.NAME] table, of each kind."""

import contextlib
import tomllib
from pathlib import Path

from axislife.errors import UserError
from axislife.plant import parse_plant
from tests.fuzz.following import FORCE
from tests.fuzz.text_changes import mutator
from tests.recordings.reading import AXIS

SEEDS = [
    b'kind = "opcua"\nurl = "opc.tcp://127.0.0.1:4840"\nrate = "200 Hz"\nusername = "a"\npassword = "b"\n'
    b'axis.x.position = "ns=2;s=X"\naxis.x.unit = "5 um"\naxis.x.wrap = 65536\naxis.x.inputs.force = "ns=3;i=1001"\n',
    b'kind = "modbus"\nhost = "127.0.0.1"\nport = 502\nword_order = "low-first"\n'
    b'clock = { input = 4, type = "uint32" }\n'
    b'axis.x.unit = "counts"\naxis.x.position = { holding = 100, type = "int32" }\n'
    b"axis.x.inputs.force = { holding = 7, bit = 3 }\n",
    b'kind = "modbus"\nserial = "port"\nbaud = 9600\nparity = "none"\naxis.x.unit = "mm"\n'
    b'axis.x.position = { input = 1, type = "float32" }\naxis.x.inputs.force = { input = 3, type = "int16" }\n',
    b'kind = "mtconnect"\nurl = "http://[::1]:5000/mill"\naxis.x.position = "Xabs"\naxis.x.inputs.force = "Xload"\n',
    b'kind = "klipper"\nsocket = "klippy.sock"\naxis.x.position = "X"\n',
    b'kind = "grbl"\nserial = "port"\nrate = "10 Hz"\nunit = "in"\naxis.x.position = "Y"\n',
]
mutate = mutator(SEEDS)


def check(data, folder):
    try:
        table = tomllib.loads(data.decode())
    except (ValueError, RecursionError):
        return
    for axis in (AXIS, AXIS + FORCE):
        with contextlib.suppress(UserError):
            parse_plant(tomllib.loads(axis) | {"source": {"one": table}}, Path("plant.toml"))

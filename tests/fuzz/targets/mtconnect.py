"""An MTConnect agent's answer, through its readings to the meter."""

from axislife.errors import UserError
from axislife.sources.mtconnect import OutOfRange, parse_streams, reading_of
from tests.fuzz.following import check_readings, source_of
from tests.fuzz.text_changes import mutator
from tests.recordings.faults import logged

_TABLE = 'kind = "mtconnect"\nurl = "http://127.0.0.1:5000"\naxis.x = { position = "x", inputs.force = "f" }'
SOURCE = source_of(_TABLE)


def _seed(values, header='<Header instanceId="7" firstSequence="1" nextSequence="99" bufferSize="64"/>'):
    samples = "".join(
        f'<Position dataItemId="{item}" sequence="{n}" timestamp="2025-03-04T10:00:{time:09.6f}Z">{value}</Position>\n'
        for n, (item, time, value) in enumerate(values)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<MTConnectStreams xmlns="urn:mtconnect.org:MTConnectStreams:2.0">\n'
        f"{header}\n<Streams><Samples>\n{samples}</Samples></Streams>\n</MTConnectStreams>\n"
    ).encode()


SEEDS = [
    _seed([("x", time, x) for time, x in logged(0.1)[:20]]),
    _seed([("x", 0, 1.5), ("f", 0.5, 12), ("x", 1, "UNAVAILABLE"), ("f", 2, "CLOSED"), ("x", 3, -4)]),
    _seed([], '<Errors><Error errorCode="OUT_OF_RANGE">from</Error></Errors>'),
    b'<!DOCTYPE a [\n<!ENTITY b "1">\n]>\n<a>&b;</a>\n',
]
mutate = mutator(SEEDS)


def check(data, folder):
    try:
        streams = parse_streams(data)
    except (UserError, OutOfRange):
        return
    check_readings(SOURCE, [reading_of(each.attrib["dataItemId"], each) for each in streams.observations])

import json
import random
import zlib

from hypothesis import given, strategies as st

from axislife_node.links import frames
from axislife_node.links.serial_link import HELLO_MS, SerialLink

MESSAGE = ("axislife/v1/x/report", b'{"v": 1, "seq": 7}')
MODEL = "axislife/v1/x/model"


def decoded(*chunks):
    lines = frames.Lines()
    return [frame for chunk in chunks for line in lines.feed(chunk) if (frame := frames.decode(line))]


def test_the_format_is_as_documented():
    assert frames.encode("ready", b"[]") == b"\n#AL1 ready [] %08x\n" % zlib.crc32(b"ready []")


@given(st.binary(), st.binary(), st.integers(1, 70))
def test_frames_survive_noise_any_chunking_and_crlf(before, between, size):
    frame = frames.encode(*MESSAGE)
    stream = before + frame[:20] + frame + between + frame.replace(b"\n", b"\r\n")
    assert decoded(*(stream[at : at + size] for at in range(0, len(stream), size))) == [MESSAGE] * 2


def test_no_flipped_bit_or_lost_byte_gives_another_message():
    frame = frames.encode(*MESSAGE)
    for at in range(1, len(frame) - 1):
        assert decoded(frame[:at] + frame[at + 1 :]) == []
        for bit in range(8):
            assert decoded(frame[:at] + bytes([frame[at] ^ 1 << bit]) + frame[at + 1 :]) == []


def test_an_endless_line_is_dropped_and_the_next_frame_arrives():
    too_long = frames.encode("t", b"1" * frames.MAX_FRAME)
    noise = random.Random(1).randbytes(1000).replace(b"\n", b"")
    assert decoded(too_long, *[noise] * 100, frames.encode(*MESSAGE)) == [MESSAGE]


class Cable:
    """A Console, with the clock and the link that use it."""

    def __init__(self):
        self.now, self.incoming, self.written, self.blocked = 0, b"", b"", False
        self.link = SerialLink(self, ["x"], lambda: self.now)
        self.link.start("0123abcd", [MODEL])

    def read(self):
        data, self.incoming = self.incoming, b""
        return data

    def write(self, data):
        self.written += b"" if self.blocked else data
        return 0 if self.blocked else len(data)

    def poll(self, *frame, after=0):
        self.now = (self.now + after) % 2**30
        self.incoming = frames.encode(*frame) if frame else b""
        return self.link.poll()


def test_the_link_is_up_while_the_bridge_answers_and_blinks_for_a_new_session():
    cable = Cable()
    states = []
    for session in (None, b"1", b"1", b"2", b"2", None, None, None, None):
        cable.poll(*(("ready", session) if session else ()), after=HELLO_MS)
        states.append(cable.link.connected)
    assert states == [False, True, True, False, True, True, True, True, False]
    assert not cable.link.send(*MESSAGE)


def test_the_hello_names_the_model_that_arrived_and_other_topics_are_ignored():
    cable = Cable()
    assert cable.poll("axislife/v1/y/model", b"{}") == []
    assert cable.poll(MODEL, b"{}", after=HELLO_MS) == [(MODEL, b"{}")]
    assert json.loads(decoded(cable.written)[-1][1]) == {"axes": ["x"], "models": {MODEL: zlib.crc32(b"{}")}}


def test_a_host_that_stops_reading_costs_bounded_memory():
    cable = Cable()
    cable.poll("ready", b"1")
    cable.blocked = True
    for _ in range(5000):
        cable.link.send(*MESSAGE)
        cable.poll("ready", b"1", after=HELLO_MS)
    cable.blocked = False
    cable.poll()
    assert len(cable.written) < 9000

"""The boards' MQTT session on a stream that splits, stalls and garbles. test_mqtt_link.py has real brokers."""

import contextlib
import itertools

import pytest
from hypothesis import given, settings, strategies as st

from axislife_node.links.mqtt import DEADLINE_MS, LARGEST, UNREADABLE, Session

ACCEPTED = b"\x20\x02\x00\x00\x90\x03\x00\x01\x00"
SIZES = st.lists(st.sampled_from([0, 1, 2, 7, 300]), max_size=5).map(lambda sizes: [*sizes, 100])
LENGTHS = {0: b"\x05", 122: b"\x7f", 123: b"\x80\x01", LARGEST - 5: b"\x80\x80\x01", LARGEST: b"\x85\x80\x01"}


class Stream:
    """Moves so many bytes at a time as `sizes` says in turn."""

    def __init__(self, incoming, sizes=(1000,)):
        self.incoming, self.written = incoming, b""
        self._writes, self._reads = itertools.cycle(sizes), itertools.cycle(sizes)
        self.session = Session(self, "id", {"username": "ü", "password": "p"}, ["a/b"], 0)

    def write(self, data):
        taken = data[: next(self._writes)]
        self.written += taken
        return len(taken)

    def readinto(self, buffer):
        count = min(next(self._reads), len(buffer), len(self.incoming))
        buffer[:count], self.incoming = self.incoming[:count], self.incoming[count:]
        return count

    def drain(self):
        messages = []
        while self.incoming:
            messages += self.session.poll(0)
        return messages


@given(st.lists(st.sampled_from(sorted(LENGTHS)), max_size=4), SIZES)
def test_messages_arrive_whole_however_the_stream_is_cut(lengths, sizes):
    packets = [b"\x31" + LENGTHS[length] + b"\x00\x03a/b" + b"\x30" * length for length in lengths]
    messages = Stream(ACCEPTED + b"\xd0\x00".join(packets), sizes).drain()
    assert messages == [("a/b", b"\x30" * length if length < LARGEST else UNREADABLE) for length in lengths]


@given(SIZES)
def test_packets_leave_whole_and_in_order_however_little_is_taken(sizes):
    stream = Stream(ACCEPTED, sizes)
    stream.drain()
    assert stream.session.publish("t", b"x" * 125)
    for _ in range(100):
        stream.session.poll(10_000)
    login = b"\x10\x15\x00\x04MQTT\x04\xc2\x00\x28\x00\x02id\x00\x02\xc3\xbc\x00\x01p"
    subscription = b"\x82\x08\x00\x01\x00\x03a/b\x00"
    assert stream.written == login + subscription + b"\x30\x80\x01\x00\x01t" + b"x" * 125 + b"\xc0\x00"


def test_a_broker_that_takes_nothing_costs_bounded_memory_and_is_given_up():
    stream = Stream(ACCEPTED)
    stream.drain()
    stream.write = lambda data: 0
    assert sum(stream.session.publish("t", b"") for _ in range(100)) <= 6
    stream.session.poll(DEADLINE_MS)
    with pytest.raises(OSError, match="does not answer"):
        stream.session.poll(DEADLINE_MS + 1)


@pytest.mark.parametrize(
    ("incoming", "reason"),
    [
        (b"\x20\x02\x00\x03", "refuses this node: code 3"),
        (ACCEPTED[:-1] + b"\x80", "does not let this login read"),
        (b"HTTP/1.1 400 Bad Request\r\n" * 4, "does not speak MQTT"),
        (b"\xff" * 5, "does not speak MQTT"),
    ],
)
def test_a_refusal_is_named(incoming, reason):
    with pytest.raises(OSError, match=reason):
        Stream(incoming).drain()


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from([ACCEPTED, b"\x30", b"\x20", b"\x90", b"\x00", b"\x01"]) | st.binary()), SIZES
)
def test_noise_gives_at_worst_an_os_error_and_never_another_topic(pieces, sizes):
    with contextlib.suppress(OSError):
        assert {topic for topic, _ in Stream(b"".join(pieces), sizes).drain()} <= {"a/b"}

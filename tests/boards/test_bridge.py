"""The bridge between a real broker and a pseudo-terminal, on which the test plays the node."""

import contextlib
import json
import os
import threading
import zlib

import pytest

from axislife.boards.bridge import Bridge
from axislife.plant import load_plant
from axislife_core.reporting.protocol import topic
from axislife_node.links import frames
from tests.boards.rig import axis, usb_port
from tests.support.brokers import Client, mosquitto, write_plant
from tests.support.machine import free_port, wait_until


class Player:
    def __init__(self, console):
        os.set_blocking(console, False)
        self.console, self.raw, self.held = console, b"", {}

    def say(self, name, message):
        os.write(self.console, frames.encode(name, json.dumps(message).encode()))

    def heard(self, name):
        with contextlib.suppress(BlockingIOError):
            self.raw += os.read(self.console, 1 << 16)
        decoded = filter(None, map(frames.decode, self.raw.split(b"\n")[:-1]))
        return [payload for found, payload in decoded if found == name]

    def greet_until(self, name, count=1):
        def answered():
            self.say("hello", {"axes": ["x", "stranger"], "models": self.held})
            return len(self.heard(name)) >= count

        wait_until(answered, name)
        return self.heard(name)


@pytest.fixture
def bridged(tmp_path):
    """Yields the broker's port, on which nothing listens yet, and the node."""
    broker, stop = free_port(), threading.Event()
    plant = load_plant(write_plant(tmp_path, axis("x") + axis("y"), broker))
    thread = threading.Thread(target=Bridge(plant, str(tmp_path / "tty")).run, args=[stop])
    with usb_port(tmp_path / "tty") as console:
        thread.start()
        try:
            yield broker, Player(console)
        finally:
            stop.set()
            thread.join()


def test_a_node_may_publish_only_the_reports_and_health_of_its_own_axes(bridged, tmp_path):
    port, node = bridged
    with mosquitto(tmp_path, port), Client(port) as client:
        client.subscribe("#")
        node.greet_until("ready")
        for hello in ([], {"axes": [[]], "models": {}}, {"axes": 5}):
            node.say("hello", hello)
        forbidden = [topic("x", kind) for kind in ("model", "ack", "service", "state", "#", "report/more")]
        for name in (*forbidden, topic("y", "report"), topic("stranger", "report"), "plant/stop"):
            node.say(name, {})
        node.say(topic("x", "health"), 1)
        node.say(topic("x", "report"), 2)
        wait_until(lambda: client.messages(topic("x", "report")), "the report")
        assert client.received == [(topic("x", "health"), b"1"), (topic("x", "report"), b"2")]


def test_a_model_is_repeated_until_the_node_has_it_and_no_control_key_gets_through(bridged, tmp_path):
    port, node = bridged
    with mosquitto(tmp_path, port), Client(port) as client:
        client.publish(topic("x", "model"), '{\n "id": "ü"\n}'.encode(), retain=True, qos=1)
        model = node.greet_until(topic("x", "model"), 2)[0]
        assert json.loads(model) == {"id": "ü"}
        node.held = {topic("x", "model"): zlib.crc32(model)}
        for payload in (b"\x03\x04", b"[" * 5000, b'{"seq": 1}'):
            client.publish(topic("x", "ack"), payload)
        assert node.greet_until(topic("x", "ack")) == [b'{"seq":1}']
        assert b"\x03" not in node.raw
        node.greet_until("ready", len(node.heard("ready")) + 3)
        node.raw = b""
        node.greet_until("ready", 3)
        assert not node.heard(topic("x", "model"))


def test_a_restarted_broker_shows_as_a_new_session(bridged, tmp_path):
    port, node = bridged
    with mosquitto(tmp_path, port):
        first = node.greet_until("ready")[0]
    with mosquitto(tmp_path, port):
        assert wait_until(lambda: node.greet_until("ready")[-1] != first, "a new session")

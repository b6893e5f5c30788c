"""The far end of the emulated board's link. Each gives `messages(topic)` and `publish(topic, message)`."""

import contextlib
import json
import ssl

from axislife_node.links import frames
from benchmarks.emulator.chip import BROKER
from tests.node.servers import certify
from tests.support.brokers import Client, mosquitto


class Usb:
    """Answers a serial node as `axislife bridge` does."""

    port, tables, chip = None, "", None

    def __init__(self):
        self._lines, self._read, self._frames = frames.Lines(), 0, []

    def poll(self):
        data, self._read = bytes(self.chip.console[self._read :]), len(self.chip.console)
        for frame in filter(None, map(frames.decode, self._lines.feed(data))):
            self._frames.append(frame)
            if frame[0] == frames.HELLO:
                self.publish(frames.READY, "emulator")

    def publish(self, topic, message):
        self.chip.type(frames.encode(topic, json.dumps(message).encode()))

    def messages(self, topic):
        return [json.loads(payload) for name, payload in self._frames if name == topic]


@contextlib.contextmanager
def usb(_folder):
    yield Usb()


@contextlib.contextmanager
def wifi_with_tls(folder):
    certify(folder, subject=f"IP:{BROKER},IP:127.0.0.1")
    settings = f"allow_anonymous true\ncertfile {folder}/broker.pem\nkeyfile {folder}/broker.key"
    trust = ssl.create_default_context(cafile=folder / "broker-ca.pem")
    with mosquitto(folder, settings=settings) as port, Client(port, tls=trust) as client:
        client.subscribe("#")
        client.port, client.poll = port, lambda: None
        client.tables = (
            f'[mqtt]\nurl = "mqtts://127.0.0.1:{port}"\nnode_url = "mqtts://{BROKER}:{port}"\n'
            'ca = "broker-ca.pem"\n[node]\nwifi_ssid = "emulator"\n'
        )
        yield client

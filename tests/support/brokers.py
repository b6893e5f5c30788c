"""Real brokers, the real gateway process and an MQTT client, on loopback and on free ports."""

import contextlib
import getpass
import json
import subprocess
import threading
from pathlib import Path

import paho.mqtt.client as mqtt

from axislife.broker.embedded import EmbeddedBroker
from axislife.plant import load_plant
from tests.support.machine import AXISLIFE, free_port, listening, program, running, wait_until


def write_plant(folder, axes, broker_port=None, mqtt_keys=""):
    """Writes folder/plant.toml around the TOML text `axes`. Without a port it uses the embedded broker."""
    broker = (
        f'url = "mqtt://127.0.0.1:{broker_port}"' if broker_port else f'listen = "127.0.0.1:{free_port()}"'
    )
    path = Path(folder) / "plant.toml"
    path.write_text(
        f'[gateway]\nlisten = "127.0.0.1:{free_port()}"\n\n[mqtt]\n{broker}\n{mqtt_keys}\n\n{axes}', "utf-8"
    )
    return path


@contextlib.contextmanager
def mosquitto(folder, port=None, settings="allow_anonymous true"):
    """Yields the port. `settings` are further lines of mosquitto.conf."""
    port = port or free_port()
    config = Path(folder) / f"mosquitto-{port}.conf"
    config.write_text(f"user {getpass.getuser()}\nlistener {port} 127.0.0.1\n{settings}\n")
    with (
        config.with_suffix(".log").open("ab") as log,
        running([program("mosquitto"), "-c", config], stdout=log, stderr=log) as process,
    ):
        wait_until(lambda: listening(port) or process.poll() is not None, "Mosquitto")
        assert process.poll() is None, config.with_suffix(".log").read_text()
        yield port


@contextlib.contextmanager
def embedded_broker(plant_path):
    """The plant's embedded broker without a gateway. Yields the port."""
    plant = load_plant(plant_path)
    broker = EmbeddedBroker(plant)
    broker.start()
    try:
        yield plant.mqtt.listen.port
    finally:
        broker.stop()


@contextlib.contextmanager
def gateway(plant_path, patience=60, **options):
    """`axislife gateway`, once it has subscribed. Yields the process; `process.log` is the path of its output."""
    path = Path(plant_path).with_name("gateway.log")
    with (
        path.open("wb") as log,
        running(
            [*AXISLIFE, "gateway", plant_path], stdout=log, stderr=subprocess.STDOUT, **options
        ) as process,
    ):
        process.log = path
        wait_until(
            lambda: "Connected to" in path.read_text() or process.poll() is not None, "the gateway", patience
        )
        assert process.poll() is None, path.read_text()
        yield process


class Client:
    """A connected MQTT client, for `with`. Raises ConnectionRefusedError if the broker refuses the login."""

    def __init__(self, port, username=None, password=None, tls=None, will=None):
        self.received = []  # (topic, payload), oldest first
        self._answers = []
        self._answered = threading.Semaphore(0)
        self.paho = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2, reconnect_on_failure=False)
        self.paho.on_connect = self.paho.on_subscribe = self._on_answer
        self.paho.on_message = lambda _, __, message: self.received.append((message.topic, message.payload))
        if username:
            self.paho.username_pw_set(username, password)
        if tls:
            self.paho.tls_set_context(tls)
        if will:
            self.paho.will_set(*will)
        self.paho.connect("127.0.0.1", port)
        self.paho.loop_start()
        if self._answer().is_failure:
            self.paho.loop_stop()
            raise ConnectionRefusedError("the broker refused the login")

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.paho.disconnect()
        self.paho.loop_stop()

    def _on_answer(self, client, userdata, flags, code, properties):
        self._answers.append(code)
        self._answered.release()

    def _answer(self):
        assert self._answered.acquire(timeout=60), "the broker did not answer"
        return self._answers.pop(0)

    def subscribe(self, topic, qos=0):
        """Returns whether the broker granted it."""
        self.paho.subscribe(topic, qos)
        return not self._answer()[0].is_failure

    def publish(self, topic, message, retain=False, qos=0):
        """`message` is bytes, or anything for JSON."""
        payload = message if isinstance(message, bytes) else json.dumps(message)
        self.paho.publish(topic, payload, qos, retain).wait_for_publish(60)

    def messages(self, topic):
        """The JSON received on one topic so far."""
        return [json.loads(payload) for name, payload in list(self.received) if name == topic and payload]

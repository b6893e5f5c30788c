"""Run by MicroPython: the boards' MQTT link on a clock of its own, under orders from standard input.

The first line holds the link's settings. Each further line is answered with one line of JSON.
"""

import json
import sys
import time

from axislife_node.links.mqtt_link import MqttLink

now = (1 << 30) - 20000  # so that it wraps
link = MqttLink(json.loads(sys.stdin.readline()), lambda: now)
link.start("0123", ["axislife/v1/x/model"])


def turns(ms, pause_ms):
    global now
    while True:
        now = (now + ms) % (1 << 30)
        yield link.poll()
        time.sleep_ms(pause_ms)


def connect(pace=20):
    """The first outcome: true, or the problem. `pace` is the milliseconds of each turn."""
    link.problem = None
    for _ in turns(int(pace), 2):
        if link.connected or link.problem:
            return link.connected or link.problem


def receive():
    for messages in turns(20, 2):
        if messages:
            return len(messages[0][1])


def echo():
    """The topic of the first message, after which a report goes out."""
    for messages in turns(20, 2):
        if messages:
            link.send("axislife/v1/x/report", b"{}")
            link.poll()
            return messages[0][0]


def lose():
    """Sends until the link gives the connection up; returns the seconds that took, and the problem."""
    for turn, _ in enumerate(turns(100, 0)):
        link.send("axislife/v1/x/report", bytes(800))
        if not link.connected:
            return turn / 10, link.problem


def flood():
    """Sends with no poll in between, until a send fails; returns whether the link is still up."""
    while link.send("axislife/v1/x/report", b"{}"):
        time.sleep_ms(2)
    return link.connected


while order := sys.stdin.readline().split():
    print(json.dumps(globals()[order[0]](*order[1:])))

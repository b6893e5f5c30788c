"""Who may publish and read which topics. Both brokers' rules are written from this one table."""

from typing import NamedTuple

from axislife.plant import Plant
from axislife_core.reporting.protocol import topic

# A dot cannot be part of an axis's name, so these never meet a node's user name.
GATEWAY_USER = "axislife.gateway"
VIEWER_USER = "axislife.viewer"
GATEWAY_READS = ("report", "health", "service")
# No broker of ours passes a larger packet.
MAX_PACKET_BYTES = 65_536


class Rights(NamedTuple):
    """Topic filters."""

    write: list[str]
    read: list[str]


def rights(plant: Plant) -> dict[str, Rights]:
    """By user name."""

    def topics(axis: str, *kinds: str) -> list[str]:
        return [topic(axis, kind) for kind in kinds]

    users = {
        GATEWAY_USER: Rights(topics("+", "model", "ack", "state"), topics("+", *GATEWAY_READS)),
        VIEWER_USER: Rights([], topics("+", "state")),
    }
    for axis in plant.axes:
        users[axis] = Rights(topics(axis, "report", "health"), topics(axis, "model", "ack", "state"))
        users[f"{axis}.pump"] = Rights(topics(axis, "service"), topics(axis, "state"))
    for name, guest in plant.axes.items():
        host = guest.table.sensor.node
        if host != name and host in plant.axes:  # one board counts both, under the host's login
            users[host].write.extend(topics(name, "report", "health"))
            users[host].read.extend(topics(name, "model", "ack", "state"))
    return users

"""Who may publish and read which topics. Both brokers' rules are written from this one table."""

from typing import NamedTuple

from axislife.broker.topics import Topics
from axislife.plant import Plant

# A dot cannot be part of an axis's name, so these never meet a node's user name.
GATEWAY_USER = "axislife.gateway"
VIEWER_USER = "axislife.viewer"
HOME_ASSISTANT_USER = "axislife.homeassistant"
GATEWAY_READS = ("report", "health", "service")
# No broker of ours passes a larger packet.
MAX_PACKET_BYTES = 65_536


class Rights(NamedTuple):
    """Topic filters."""

    write: list[str]
    read: list[str]


def login(plant: Plant, user: str) -> str:
    """The name under which an axis's node, or another of the plant's users, is known to the broker."""
    return f"{user}@{plant.gateway.site}" if plant.gateway.site else user


def site_of(login: str) -> str | None:
    return login.partition("@")[2] or None


def rights(plant: Plant) -> dict[str, Rights]:
    """By login."""
    site = Topics.of(plant)

    def topics(axis: str, *kinds: str) -> list[str]:
        return [site.axis(axis, kind) for kind in kinds]

    own, shown = [site.status, site.claim], [*topics("+", "state"), site.status]
    users = {
        GATEWAY_USER: Rights(topics("+", "model", "ack", "state") + own, topics("+", *GATEWAY_READS) + own),
        VIEWER_USER: Rights([], shown),
    }
    if plant.mqtt.home_assistant:
        prefix = site.discovery_prefix
        users[GATEWAY_USER].write.append(site.discovery("+"))
        users[HOME_ASSISTANT_USER] = Rights([f"{prefix}/status"], [*shown, f"{prefix}/#"])
    for axis in plant.axes:
        users[axis] = Rights(topics(axis, "report", "health"), topics(axis, "model", "ack", "state"))
        users[f"{axis}.pump"] = Rights(topics(axis, "service"), topics(axis, "state"))
    for name, guest in plant.axes.items():
        host = guest.table.sensor.node
        if host != name and host in plant.axes:  # one board counts both, under the host's login
            users[host].write.extend(topics(name, "report", "health"))
            users[host].read.extend(topics(name, "model", "ack", "state"))
    return {login(plant, user): may for user, may in users.items()}

"""The running gateway: MQTT in, the ledger, and the tasks that watch it, put together."""

from axislife.gateway.daemon import GatewayDaemon

Service = GatewayDaemon  # its public name; everywhere else, service means greasing or replacement

__all__ = ["Service"]

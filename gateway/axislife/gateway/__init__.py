"""The running service: MQTT in, the ledger, and the tasks that watch it, put together."""

from axislife.gateway.service import Service

__all__ = ["Service"]

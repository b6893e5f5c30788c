"""The HTTP API and the page."""

from axislife.web.server import serve

__all__ = ["serve"]

"""The typed status, defined once: the JSON, the OpenAPI description, the tables and InfluxDB's lines come from it.

Each object is a TypedDict, so it is its own JSON. Unknown or unbounded is None.
"""

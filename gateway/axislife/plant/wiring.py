"""How an axis's signals reach a node: its `sensor`, the pins of its inputs, and the [node] table."""

from axislife.plant.fields import Length, Table


class Sensor(Table):
    resolution: Length = 1e-6


class InputWiring(Table):
    column: str | int | None = None  # in a recording; the input's own name by default


class Node(Table):
    pass
